import type { CaseMode } from './case';
import type { Fault } from './layout';

/** A key folded by `toLowerCase()`, and its quick hash. */
export interface Identity {
  readonly folded: string;
  readonly hash: number;
}

/** Keys at even indexes, each followed by its value. A removed pair is `undefined` twice. */
export type Cells = readonly unknown[];

/** The addon's two calls on a table of folded keys. */
export interface Folding {
  /** Takes the keys end to end, with each one's length in its entry. Gives 1, or 0 if it cannot hold them. */
  fill(table: Int32Array, keys: string): number;
  /** The first position of `key`; -1 if it has none, and -2 if the table cannot tell. */
  find(table: ArrayBuffer, key: string): number;
}

/**
 * The batch work, done once in C++ and once in TypeScript with the same results.
 *
 * A scanner returns its text, with the number of fields in `out[0]` and their offsets after it; or
 * a {@link Fault}, with the offset of a header's fault in `out[0]`.
 */
export interface Engine {
  /** Folds and hashes the text of an `istr`. */
  identify(text: string): Identity;
  /**
   * Links entries `from` up to `to`, whose hashes are written. Gives `false`, leaving the table
   * unusable, once a probe passes over more than `reach` slots.
   */
  link(words: Int32Array, from: number, to: number, reach: number): boolean;
  /** Gives the keys of pairs `from` up to `to` their strong hashes, and links them. */
  insert(words: Int32Array, cells: Cells, from: number, to: number, mode: CaseMode): void;
  /** Moves `count` entries into a zeroed table: with their holes to grow, without to compact. */
  rebuild(
    source: Int32Array,
    target: Int32Array,
    count: number,
    compact: boolean,
    reach: number,
  ): boolean;
  /** Only the addon has it, and the index gives the same answers without it. */
  readonly folding?: Folding;
  /** Validates a header block. The text is the block as Latin-1. */
  scanHeaders(bytes: Uint8Array, out: Int32Array, maxFields: number): string | Fault;
}

/** The scanners of the two form encodings. They stand apart so that a bundle can leave them out. */
export interface FormScanners {
  /** Splits and unescapes a query. The text is UTF-8 decoded, or else one character per byte. */
  decodeQuery(
    input: string | Uint8Array,
    out: Int32Array,
    maxFields: number,
    utf8: boolean,
  ): string | Fault;
  /**
   * Finds where `marker`, which is `--` and a multipart boundary, follows a line end at `from` or
   * later; with `lineStart`, it may also stand at `from`. Gives how many it wrote to `out`.
   */
  scanParts(
    bytes: Buffer,
    out: Int32Array,
    marker: Buffer,
    from: number,
    lineStart: boolean,
  ): number;
}

/** Which engine runs. */
export interface Backend {
  /** `native` for the C++ addon, `typescript` for the fallback. */
  readonly name: 'native' | 'typescript';
  /** Why the addon is not in use. Absent when it is. */
  readonly reason?: string;
}
