import { typeName } from '../core/describe';
import { ParseError } from '../core/errors';
import { checkOptions, overLimit, readLimit } from '../core/limits';
import { engine } from '../engine';
import { bytesOf } from '../engine/bytes';
import { Fault, WORDS_PER_HEADER } from '../engine/layout';
import { outputFor } from '../engine/output';
import { HeaderBlock } from './block';

/** Limits on a header block. Input over one is a {@link LimitError}; `Infinity` lifts it. */
export interface HeaderLimits {
  /** The most fields. Default: 2,000. */
  readonly maxFields?: number;
  /** The most bytes. Default: 256 KiB. */
  readonly maxBytes?: number;
}

const MAX_FIELDS = 2000;
const MAX_BYTES = 256 * 1024;
const TOO_LARGE = 431;
const LF = 0x0a;

const CAUSES: Record<Exclude<Fault, typeof Fault.TooManyFields>, string> = {
  [Fault.BareCr]: 'a CR without an LF after it',
  [Fault.LeadingSpace]: 'a folded or indented line',
  [Fault.SpaceBeforeColon]: 'white space before the colon',
  [Fault.MissingColon]: 'no colon after the name',
  [Fault.BadName]: 'a name that is not a token',
  [Fault.BadValue]: 'a control character in a value',
  [Fault.TextAfterEnd]: 'text after the blank line that ends the block',
};

function parseError(method: string, cause: string, bytes: Uint8Array, offset: number): ParseError {
  let line = 1;
  for (let at = 0; at < offset; at++) if (bytes[at] === LF) line++;
  return new ParseError(`${method}: ${cause}, on line ${line} at offset ${offset}`, offset, line);
}

/** Scans field lines by RFC 9112. */
export function scanBlock(method: string, bytes: Uint8Array, maxFields: number): HeaderBlock {
  // The shortest field is `a:` and a line end, which the last may lack.
  const room = Math.min(maxFields, (bytes.length >>> 1) + 1);
  const out = outputFor(room * WORDS_PER_HEADER);
  const result = engine.scanHeaders(bytes, out, room);
  if (typeof result === 'string') return new HeaderBlock(result, out);
  if (result !== Fault.TooManyFields) throw parseError(method, CAUSES[result], bytes, out[0]);
  throw overLimit(method, 'header fields', 'maxFields', maxFields, TOO_LARGE);
}

/** The bytes of a string that has one character per byte. */
function latin1Bytes(method: string, text: string): Uint8Array {
  const bytes = Buffer.from(text, 'latin1');
  const wide = text.search(/[\u0100-\uffff]/);
  if (wide >= 0) throw parseError(method, 'a character above U+00FF', bytes, wide);
  return bytes;
}

/** The work of {@link HeaderMap.parse}. */
export function parseBlock(input: unknown, options: HeaderLimits | undefined): HeaderBlock {
  const method = 'HeaderMap.parse';
  checkOptions(method, options);
  const maxFields = readLimit(method, 'maxFields', options?.maxFields, MAX_FIELDS);
  const maxBytes = readLimit(method, 'maxBytes', options?.maxBytes, MAX_BYTES);
  const source = typeof input === 'string' ? input : bytesOf(input);
  if (source === undefined) {
    throw new TypeError(`${method}: expected a string or bytes, not ${typeName(input)}`);
  }
  if (source.length > maxBytes) {
    throw overLimit(method, 'bytes of headers', 'maxBytes', maxBytes, TOO_LARGE);
  }
  return scanBlock(
    method,
    typeof source === 'string' ? latin1Bytes(method, source) : source,
    maxFields,
  );
}
