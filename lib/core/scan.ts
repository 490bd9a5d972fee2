import {
  BEYOND_ASCII,
  type CaseMode,
  compareStored,
  endsDiffer,
  matchesOtherLengths,
  SAME,
  UNICODE,
} from '../engine/case';
import type { Cells } from '../engine/types';
import { lengthOf } from '../support/text';

/** The first position of `key` from `from` on, or -1, by comparing it with each key. */
export function scan(cells: Cells, mode: CaseMode, key: string, from: number): number {
  const length = lengthOf(key);
  for (let at = from * 2; at < cells.length; at += 2) {
    const stored = cells[at] as string | undefined;
    if (stored === undefined || lengthOf(stored) !== length || endsDiffer(stored, key)) continue;
    const match = compareStored(stored, key, mode);
    if (match === SAME) return at >> 1;
    if (match === BEYOND_ASCII) return scanAnyLength(cells, key, from);
  }
  const mayDifferInLength = mode === UNICODE && from * 2 < cells.length && matchesOtherLengths(key);
  return mayDifferInLength ? scanAnyLength(cells, key, from) : -1;
}

function scanAnyLength(cells: Cells, key: string, from: number): number {
  const identity = key.toLowerCase();
  for (let at = from * 2; at < cells.length; at += 2) {
    if ((cells[at] as string | undefined)?.toLowerCase() === identity) return at >> 1;
  }
  return -1;
}
