import { bufferOf } from '../../engine/bytes';
import { type Codec, type OnMalformed, TextBuilder, within } from './codec';
import { eucJp, iso2022Jp, shiftJis } from './japanese';
import { encodingName } from './labels';
import { big5, eucKr, gb18030, singleByte } from './legacy';
import { quoteKey, typeName } from '../describe';

/** What becomes of malformed bytes: an error, U+FFFD, or nothing. */
export type DecodeErrors = 'strict' | 'replace' | 'ignore';

/** An encoding of the WHATWG Encoding standard. */
export interface Charset {
  /** Its canonical name in lower case, such as `utf-8`. */
  readonly name: string;
  /** Decodes with U+FFFD for malformed bytes, keeping a byte-order mark as text. */
  decode(bytes: Uint8Array): string;
  /** Encodes text; `undefined` if the encoding lacks one of its characters. */
  encode(text: string): Uint8Array | undefined;
}

const replace: OnMalformed = () => '\ufffd';

function decodeUtf8(bytes: Uint8Array, onMalformed: OnMalformed): string {
  const buffer = bufferOf(bytes);
  const text = buffer.toString();
  if (onMalformed === replace || !text.includes('\ufffd')) return text;
  // A U+FFFD that the bytes spell out is text, not a fault.
  return buffer
    .toString('latin1')
    .split('\xef\xbf\xbd')
    .map((run) => Buffer.from(run, 'latin1').toString().replaceAll('\ufffd', onMalformed))
    .join('\ufffd');
}

function decodeUtf16(bytes: Uint8Array, bigEndian: boolean, onMalformed: OnMalformed): string {
  const out = new TextBuilder(bytes, onMalformed);
  const high = bigEndian ? 0 : 1;
  const unitAt = (at: number): number => (bytes[at + high] << 8) | bytes[at + 1 - high];
  for (let at = 0; at < bytes.length; at += 2) {
    const unit = unitAt(at);
    const isLead = within(unit, 0xd800, 0xdbff);
    if (at + (isLead ? 4 : 2) > bytes.length) {
      out.fail();
      break;
    }
    if (isLead && within(unitAt(at + 2), 0xdc00, 0xdfff)) {
      out.add(unit);
      out.add(unitAt((at += 2)));
    } else if (within(unit, 0xd800, 0xdfff)) {
      out.fail();
    } else {
      out.add(unit);
    }
  }
  return out.toString();
}

function createCodec(name: string): Codec | undefined {
  switch (name) {
    case 'utf-8':
      return { decode: decodeUtf8, encode: (text) => Buffer.from(text) };
    case 'gbk':
    case 'gb18030':
      return gb18030(name === 'gbk');
    case 'big5':
      return big5();
    case 'euc-kr':
      return eucKr();
    case 'shift_jis':
      return shiftJis();
    case 'euc-jp':
      return eucJp();
    case 'iso-2022-jp':
      return iso2022Jp();
    default:
      return singleByte(name);
  }
}

function unusable(method: string, label: string, cause: string): RangeError {
  const message = `${method}: the encoding ${quoteKey(label)} ${cause}`;
  return Object.assign(new RangeError(message), { code: 'ERR_MULTIDICT_ENCODING' });
}

function nameOf(method: string, label: unknown): string {
  if (typeof label !== 'string') {
    throw new TypeError(`${method}: an encoding must be a string, not ${typeName(label)}`);
  }
  const name = encodingName(label);
  if (name === undefined) throw unusable(method, label, 'is not a WHATWG label');
  if (name === 'replacement') throw unusable(method, label, 'is barred by the WHATWG standard');
  return name;
}

/** By name, never by label: a client can spell a label in endless ways. */
const loaded = new Map<string, { codec: Codec; charset: Charset }>();

function load(method: string, label: string, name: string): { codec: Codec; charset: Charset } {
  let entry = loaded.get(name);
  if (entry === undefined) {
    const codec = createCodec(name);
    if (codec === undefined) {
      throw unusable(method, label, 'needs a table that this runtime lacks; use one with full ICU');
    }
    const decode = (bytes: Uint8Array): string => codec.decode(bytes, replace);
    entry = { codec, charset: { name, decode, encode: codec.encode } };
    loaded.set(name, entry);
  }
  return entry;
}

/**
 * The encoding that a WHATWG label names, for a query or a form. Throws a `RangeError` unless it
 * can be served exactly. UTF-16 is refused: `&` and `=` are not single bytes in it.
 */
export function charsetFor(method: string, label: string): Charset {
  const name = nameOf(method, label);
  if (name.startsWith('utf-16')) throw unusable(method, label, 'cannot carry a query or a form');
  return load(method, label, name).charset;
}

function malformedHandler(method: string, name: string, errors: DecodeErrors): OnMalformed {
  if (errors === 'replace') return replace;
  if (errors === 'ignore') return () => '';
  if (errors !== 'strict') {
    throw new TypeError(`${method}: errors must be 'strict', 'replace' or 'ignore'`);
  }
  return () => {
    const error = new TypeError(`${method}: the bytes are not valid ${name}`);
    throw Object.assign(error, { code: 'ERR_MULTIDICT_MALFORMED_TEXT' });
  };
}

/** Decodes bytes by a WHATWG label, UTF-16 included. A byte-order mark is kept as text. */
export function decodeText(
  method: string,
  bytes: Uint8Array,
  label = 'utf-8',
  errors: DecodeErrors = 'strict',
): string {
  const name = nameOf(method, label);
  const onMalformed = malformedHandler(method, name, errors);
  if (name.startsWith('utf-16')) return decodeUtf16(bytes, name === 'utf-16be', onMalformed);
  return load(method, label, name).codec.decode(bytes, onMalformed);
}
