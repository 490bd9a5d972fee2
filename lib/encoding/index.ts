import { bufferOf } from '../engine/bytes';
import { quoteKey, typeName } from '../support/describe';
import { encodingName } from './labels';
import { library } from './library';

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

const REPLACEMENT = '\ufffd';
const MULTI_BYTE = /^(gb|big5|euc-|shift_jis|iso-2022-jp)/;

/** How the encodings that have U+FFFD spell it, and how they spell U+FFFC. */
const SPELLINGS: Readonly<Record<string, readonly [string, string] | undefined>> = {
  'utf-8': ['\xef\xbf\xbd', '\xef\xbf\xbc'],
  'utf-16le': ['\xfd\xff', '\xfc\xff'],
  'utf-16be': ['\xff\xfd', '\xff\xfc'],
  gbk: ['\x84\x31\xa4\x37', '\x84\x31\xa4\x36'],
  gb18030: ['\x84\x31\xa4\x37', '\x84\x31\xa4\x36'],
};

/** The one encoding that needs no library. */
export const UTF8: Charset = {
  name: 'utf-8',
  decode: (bytes) => bufferOf(bytes).toString(),
  encode: (text) => Buffer.from(text),
};

function fromLibrary(name: string): Charset {
  const { createMultibyteEncoder, createSinglebyteEncoder, TextDecoder } = library();
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  const createEncoder = MULTI_BYTE.test(name) ? createMultibyteEncoder : createSinglebyteEncoder;
  let encoder: ((text: string) => Uint8Array) | undefined;
  return {
    name,
    decode: (bytes) => decoder.decode(bytes),
    encode(text) {
      encoder ??= createEncoder(name);
      const whole = text.replace(/\p{Surrogate}/gu, REPLACEMENT);
      try {
        return encoder(whole);
      } catch {
        // Its only way to say that a character is lacking.
        return undefined;
      }
    },
  };
}

/** By name, never by label: a client can spell a label in endless ways. */
const charsets = new Map([[UTF8.name, UTF8]]);

function unusable(method: string, label: string, cause: string): RangeError {
  const message = `${method}: the encoding ${quoteKey(label)} ${cause}`;
  return Object.assign(new RangeError(message), { code: 'ERR_MULTIDICT_ENCODING' });
}

function anyCharset(method: string, label: unknown): Charset {
  if (typeof label !== 'string') {
    throw new TypeError(`${method}: an encoding must be a string, not ${typeName(label)}`);
  }
  const name = encodingName(label);
  if (name === undefined) throw unusable(method, label, 'is not a WHATWG label');
  if (name === 'replacement') throw unusable(method, label, 'is barred by the WHATWG standard');
  let charset = charsets.get(name);
  if (charset === undefined) charsets.set(name, (charset = fromLibrary(name)));
  return charset;
}

/**
 * The encoding that a label names, for a query or a form. Throws a `RangeError` for an unknown one,
 * and for UTF-16, in which `&` and `=` are not single bytes.
 */
export function charsetFor(method: string, label: string): Charset {
  const charset = anyCharset(method, label);
  if (!charset.name.startsWith('utf-16')) return charset;
  throw unusable(method, label, 'cannot carry a query or a form');
}

/**
 * `text` with U+FFFD only where `bytes` are malformed. One that they spell out is text, so it is
 * respelt as its neighbour, which changes neither the length nor what else is malformed.
 */
function faultsOf(charset: Charset, bytes: Uint8Array, text: string): string {
  const spellings = SPELLINGS[charset.name];
  if (spellings === undefined) return text;
  const respelt = bufferOf(bytes)
    .toString('latin1')
    .replaceAll(...spellings);
  return charset.decode(Buffer.from(respelt, 'latin1'));
}

/** Decodes bytes by a label, UTF-16 included. A byte-order mark is kept as text. */
export function decodeText(
  method: string,
  bytes: Uint8Array,
  label = 'utf-8',
  errors: DecodeErrors = 'strict',
): string {
  const charset = anyCharset(method, label);
  if (errors !== 'strict' && errors !== 'replace' && errors !== 'ignore') {
    throw new TypeError(`${method}: errors must be 'strict', 'replace' or 'ignore'`);
  }
  const text = charset.decode(bytes);
  if (errors === 'replace' || !text.includes(REPLACEMENT)) return text;
  const faults = faultsOf(charset, bytes, text);
  if (errors === 'ignore') {
    return text.replaceAll(REPLACEMENT, (kept, at: number) => (faults[at] === kept ? '' : kept));
  }
  if (!faults.includes(REPLACEMENT)) return text;
  const error = new TypeError(`${method}: the bytes are not valid ${charset.name}`);
  throw Object.assign(error, { code: 'ERR_MULTIDICT_MALFORMED_TEXT' });
}
