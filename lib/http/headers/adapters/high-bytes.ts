// A header value may hold bytes above 0x7F, and node:http has two ways to corrupt them.
import type { Table } from '../../../core/table';
import { keepDispositionBytes } from '../../workarounds/content-disposition';
import { sendHeadAsLatin1 } from '../../workarounds/latin1-head';
import { isBeyondAscii } from '../syntax';

/** Whether any value has a byte above 0x7F. */
export function hasHighByte({ cells }: Table<string>): boolean {
  for (let at = 1; at < cells.length; at += 2) {
    const value = cells[at];
    if (value !== undefined && isBeyondAscii(value)) return true;
  }
  return false;
}

const patched = new WeakSet<object>();

/** Makes a node:http request or response send the bytes of its head unchanged, whoever sends it. */
export function keepHighBytes(message: object): void {
  if (patched.has(message)) return;
  patched.add(message);
  keepDispositionBytes(message);
  sendHeadAsLatin1(message);
}
