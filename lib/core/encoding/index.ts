import { bufferOf } from '../../engine/bytes';
import { quoteKey, typeName } from '../../support/describe';
import { encodingName } from './labels';
import { loadCodecs } from './library';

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

/** The bytes of U+FFFD and of U+FFFC, in each encoding that can represent them. */
const REPLACEMENT_BYTES: Readonly<Record<string, readonly [string, string] | undefined>> = {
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

function createCharset(name: string): Charset {
  const { createMultibyteEncoder, createSinglebyteEncoder, TextDecoder } = loadCodecs();
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  const createEncoder = MULTI_BYTE.test(name) ? createMultibyteEncoder : createSinglebyteEncoder;
  let encoder: ((text: string) => Uint8Array) | undefined;
  return {
    name,
    decode: (bytes) => decoder.decode(bytes),
    encode(text) {
      encoder ??= createEncoder(name);
      const wellFormed = text.replace(/\p{Surrogate}/gu, REPLACEMENT);
      try {
        return encoder(wellFormed);
      } catch {
        // The library throws if the encoding lacks a character.
        return undefined;
      }
    },
  };
}

/** Cached by name, not by label, because a client can spell a label in endless ways. */
const charsets = new Map([[UTF8.name, UTF8]]);

function encodingError(method: string, label: string, cause: string): RangeError {
  const message = `${method}: the encoding ${quoteKey(label)} ${cause}`;
  return Object.assign(new RangeError(message), { code: 'ERR_MULTIDICT_ENCODING' });
}

function lookUpCharset(method: string, label: unknown): Charset {
  if (typeof label !== 'string') {
    throw new TypeError(`${method}: an encoding must be a string, not ${typeName(label)}`);
  }
  const name = encodingName(label);
  if (name === undefined) throw encodingError(method, label, 'is not a WHATWG label');
  if (name === 'replacement')
    throw encodingError(method, label, 'is barred by the WHATWG standard');
  let charset = charsets.get(name);
  if (charset === undefined) charsets.set(name, (charset = createCharset(name)));
  return charset;
}

/**
 * The encoding that a label names, for a query or a form. Throws a `RangeError` for an unknown one,
 * and for UTF-16, in which `&` and `=` are not single bytes.
 */
export function charsetFor(method: string, label: string): Charset {
  const charset = lookUpCharset(method, label);
  if (!charset.name.startsWith('utf-16')) return charset;
  throw encodingError(method, label, 'cannot carry a query or a form');
}

/**
 * Returns a copy of `text` that has U+FFFD only where `bytes` are malformed. A U+FFFD that the bytes
 * encode correctly is ordinary text, so it is changed to U+FFFC before decoding. That changes
 * neither the length of the text nor which other bytes are malformed.
 */
function markMalformed(charset: Charset, bytes: Uint8Array, text: string): string {
  const sequences = REPLACEMENT_BYTES[charset.name];
  if (sequences === undefined) return text;
  const masked = bufferOf(bytes)
    .toString('latin1')
    .replaceAll(...sequences);
  return charset.decode(Buffer.from(masked, 'latin1'));
}

/** Decodes bytes by a label, UTF-16 included. A byte-order mark is kept as text. */
export function decodeText(
  method: string,
  bytes: Uint8Array,
  label = 'utf-8',
  errors: DecodeErrors = 'strict',
): string {
  const charset = lookUpCharset(method, label);
  if (errors !== 'strict' && errors !== 'replace' && errors !== 'ignore') {
    throw new TypeError(`${method}: errors must be 'strict', 'replace' or 'ignore'`);
  }
  const text = charset.decode(bytes);
  if (errors === 'replace' || !text.includes(REPLACEMENT)) return text;
  const marked = markMalformed(charset, bytes, text);
  if (errors === 'ignore') {
    return text.replaceAll(REPLACEMENT, (kept, at: number) => (marked[at] === kept ? '' : kept));
  }
  if (!marked.includes(REPLACEMENT)) return text;
  const error = new TypeError(`${method}: the bytes are not valid ${charset.name}`);
  throw Object.assign(error, { code: 'ERR_MULTIDICT_MALFORMED_TEXT' });
}
