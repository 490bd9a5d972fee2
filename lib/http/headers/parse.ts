import { ParseError, parseError } from '../../core/errors';
import { readFlag, warnOnUnknownOptions } from '../../core/options';
import { bufferOf, bytesOf } from '../../engine/bytes';
import { type HeaderLimits, LIMIT_OPTIONS, limitsOf, tooManyBytes } from '../fields/limits';
import { typeName } from '../../support/describe';
import { METHOD, readSaved } from './saved';
import type { Fields } from './wire/block';
import { lineAt, scanBlock, ScanFault } from './wire/scan';
import { isStartLine } from './wire/start-line';

/** Options of {@link HeaderMap.parse}. */
export interface HeaderParseOptions extends HeaderLimits {
  /**
   * Reads text that a person saved or pasted: with a byte-order mark, in UTF-16, with a start line,
   * blank lines around it, indentation, folding or pseudo-headers. Never use it on a connection.
   */
  readonly lenient?: boolean;
}

const OPTIONS = [...LIMIT_OPTIONS, 'lenient'];
const TRY_LENIENT = 'for saved or pasted text, pass { lenient: true }';
/**
 * How many bytes past an error are read to word its message. The bound keeps hostile input cheap.
 */
const LOOKAHEAD = 8 * 1024;
const BYTE_ORDER_MARK = '\ufeff';

/** The bytes of a string that has one character per byte, from index `from` on. */
function latin1Bytes(text: string, from: number): Uint8Array {
  const rest = text.slice(from);
  const bytes = Buffer.from(rest, 'latin1');
  const wide = rest.search(/[\u0100-\uffff]/);
  if (wide < 0) return bytes;
  const hasBom = from === 0 && text.startsWith(BYTE_ORDER_MARK);
  const cause = hasBom ? 'a byte-order mark' : 'a character above U+00FF';
  const advice = hasBom ? TRY_LENIENT : 'pass bytes, such as Buffer.from(text)';
  throw parseError(METHOD, cause, from + wide, lineAt(bytes, wide), advice);
}

/** Whether lenient parsing gets past the line on which strict parsing stopped. */
function lenientHelps(bytes: Uint8Array, line: number): boolean {
  try {
    readSaved(bytes, 0, Infinity);
    return true;
  } catch (error) {
    if (error instanceof ParseError) return error.line > line;
    throw error;
  }
}

/**
 * Names a byte-order mark or a start line, which explains an error on line 1 better than its cause.
 */
function describeFirstLine(bytes: Uint8Array): string | undefined {
  const [first] = bufferOf(bytes).toString('latin1').split(/\r?\n/, 1);
  if (/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(first)) return 'a byte-order mark';
  return isStartLine(first) ? 'a start line, which parseHead reads' : undefined;
}

function strictError(bytes: Uint8Array, { cause, offset }: ScanFault): ParseError {
  const line = lineAt(bytes, offset);
  const seen = bytes.subarray(0, offset + LOOKAHEAD);
  const advice = lenientHelps(seen, line) ? TRY_LENIENT : undefined;
  return parseError(METHOD, (line === 1 && describeFirstLine(seen)) || cause, offset, line, advice);
}

/** The work of {@link HeaderMap.parse}. */
export function parseFields(input: unknown, options: HeaderParseOptions | undefined): Fields {
  if (options !== undefined) warnOnUnknownOptions(METHOD, options, OPTIONS);
  const { maxFields, maxBytes } = limitsOf(METHOD, options);
  const lenient = readFlag(METHOD, options, 'lenient', false);
  const source = typeof input === 'string' ? input : bytesOf(input);
  if (source === undefined) {
    throw new TypeError(`${METHOD}: expected a string or bytes, not ${typeName(input)}`);
  }
  if (source.length > maxBytes) throw tooManyBytes(METHOD, maxBytes);
  const bomLength = lenient && source[0] === BYTE_ORDER_MARK ? 1 : 0;
  const bytes = typeof source === 'string' ? latin1Bytes(source, bomLength) : source;
  if (lenient) return readSaved(bytes, bomLength, maxFields);

  const fields = scanBlock(METHOD, bytes, maxFields);
  if (fields instanceof ScanFault) throw strictError(bytes, fields);
  return fields;
}
