import { engine } from '../../../engine';
import { LF } from '../../../engine/grammar';
import { Fault, WORDS_PER_HEADER } from '../../../engine/layout';
import { outputFor } from '../../../engine/output';
import { tooManyFields } from '../../fields/limits';
import { type Fields, scannedFields } from './block';

const COLON = 0x3a;

/** The error text for each of the engine's fault codes. */
export const CAUSES: Record<Exclude<Fault, typeof Fault.TooManyFields>, string> = {
  [Fault.BareCr]: 'a CR without an LF after it',
  [Fault.LeadingSpace]: 'a folded or indented line',
  [Fault.SpaceBeforeColon]: 'white space before the colon',
  [Fault.MissingColon]: 'no colon after the name',
  [Fault.BadName]: 'a name that is not a token',
  [Fault.BadValue]: 'a control character in a value',
  [Fault.TextAfterEnd]: 'text after the blank line that ends the block',
};

/** The engine takes this for a missing colon, since it stops at the space. */
export const SPACE_IN_NAME = 'a name that is not a token, since it has a space';

function hasColonInLine(bytes: Uint8Array, from: number): boolean {
  const end = bytes.indexOf(LF, from);
  return bytes.subarray(from, end < 0 ? undefined : end).includes(COLON);
}

/** The line that `offset` is on, counted from 1. */
export function lineAt(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (bytes[at] === LF) line++;
  return line;
}

/** Where a scan stopped, and why. */
export class ScanFault {
  constructor(
    readonly cause: string,
    readonly offset: number,
  ) {}
}

/**
 * Scans field lines by RFC 9112. A fault is returned, because the caller has the context for its
 * error.
 */
export function scanBlock(
  method: string,
  bytes: Uint8Array,
  maxFields: number,
): Fields | ScanFault {
  // The shortest field is `a:` and a line end, which the last may lack.
  const capacity = Math.min(maxFields, (bytes.length >>> 1) + 1);
  const out = outputFor(capacity * WORDS_PER_HEADER);
  const result = engine.scanHeaders(bytes, out, capacity);
  if (typeof result === 'string') return scannedFields(result, out);
  if (result === Fault.TooManyFields) throw tooManyFields(method, maxFields);
  const offset = out[0];
  const isSpaced = result === Fault.MissingColon && hasColonInLine(bytes, offset);
  return new ScanFault(isSpaced ? SPACE_IN_NAME : CAUSES[result], offset);
}
