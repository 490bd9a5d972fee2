import { ParseError } from '../../core/errors';
import { checkOptions, overLimit, readLimit } from '../../core/limits';
import { engine } from '../../engine';
import { Fault, WORDS_PER_HEADER } from '../../engine/layout';
import { outputFor } from '../../engine/output';
import { type Fields, scannedFields } from './block';

/** Limits on a header block. Input over one is a {@link LimitError}; `Infinity` lifts it. */
export interface HeaderLimits {
  /** The most fields. Default: 2,000. */
  readonly maxFields?: number;
  /** The most bytes. Default: 256 KiB. */
  readonly maxBytes?: number;
}

const DEFAULT_LIMITS = { maxFields: 2000, maxBytes: 256 * 1024 };
const TOO_LARGE = 431;
const LF = 0x0a;

/** How each fault of the grammar is worded. */
export const CAUSES: Record<Exclude<Fault, typeof Fault.TooManyFields>, string> = {
  [Fault.BareCr]: 'a CR without an LF after it',
  [Fault.LeadingSpace]: 'a folded or indented line',
  [Fault.SpaceBeforeColon]: 'white space before the colon',
  [Fault.MissingColon]: 'no colon after the name',
  [Fault.BadName]: 'a name that is not a token',
  [Fault.BadValue]: 'a control character in a value',
  [Fault.TextAfterEnd]: 'text after the blank line that ends the block',
};

/** The limits in force, checked. */
export function limitsOf(method: string, options?: HeaderLimits): Required<HeaderLimits> {
  if (options === undefined) return DEFAULT_LIMITS;
  checkOptions(method, options);
  return {
    maxFields: readLimit(method, 'maxFields', options.maxFields, DEFAULT_LIMITS.maxFields),
    maxBytes: readLimit(method, 'maxBytes', options.maxBytes, DEFAULT_LIMITS.maxBytes),
  };
}

export function tooManyFields(method: string, maxFields: number): Error {
  return overLimit(method, 'header fields', 'maxFields', maxFields, TOO_LARGE);
}

export function tooManyBytes(method: string, maxBytes: number): Error {
  return overLimit(method, 'bytes of headers', 'maxBytes', maxBytes, TOO_LARGE);
}

/** The line that `offset` is on, counted from 1. */
export function lineAt(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (bytes[at] === LF) line++;
  return line;
}

/** @param advice - What the user can do about it, if anything. */
export function parseError(
  method: string,
  cause: string,
  offset: number,
  line: number,
  advice?: string,
): ParseError {
  const message = `${method}: ${cause}, on line ${line} at offset ${offset}`;
  return new ParseError(advice === undefined ? message : `${message}; ${advice}`, offset, line);
}

/** Where a scan stopped, and why. */
export class ScanFault {
  constructor(
    readonly cause: string,
    readonly offset: number,
  ) {}
}

/** Scans field lines by RFC 9112. The caller words a fault, since it knows what came before. */
export function scanBlock(
  method: string,
  bytes: Uint8Array,
  maxFields: number,
): Fields | ScanFault {
  // The shortest field is `a:` and a line end, which the last may lack.
  const room = Math.min(maxFields, (bytes.length >>> 1) + 1);
  const out = outputFor(room * WORDS_PER_HEADER);
  const result = engine.scanHeaders(bytes, out, room);
  if (typeof result === 'string') return scannedFields(result, out);
  if (result === Fault.TooManyFields) throw tooManyFields(method, maxFields);
  return new ScanFault(CAUSES[result], out[0]);
}
