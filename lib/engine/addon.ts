import { type CaseMode, EXACT, UNICODE } from './case';
import { identify } from './hash';
import { type Fault, HASH, HOLE, NEXT, WORDS_PER_ENTRY } from './layout';
import { link } from './linking';
import { secret, seed } from './seed';
import type { Cells, Engine, Folding, FormScanners } from './types';

/** What native/addon.cc exports. Flags are passed as 0 or 1. */
export interface Addon {
  readonly layout: number;
  /** The vector instructions it was built with. */
  readonly vector: string;
  /** Returns the folded text and writes its hash to `seed[1]`; `undefined` unless it is ASCII. */
  identify(text: string, seed: Int32Array): string | undefined;
  /**
   * Takes the keys end to end, with each one's length in its entry's hash word. Returns 0, having
   * done nothing, when they need Unicode folding.
   */
  insert(
    words: Int32Array,
    from: number,
    to: number,
    keys: string,
    mode: CaseMode,
    secret: Int32Array,
  ): number;
  link(words: Int32Array, from: number, to: number, reach: number): number;
  rebuild(
    source: Int32Array,
    target: Int32Array,
    count: number,
    compact: number,
    reach: number,
  ): number;
  foldKeys: Folding['fill'];
  findFolded: Folding['find'];
  scanHeaders(bytes: Uint8Array, out: Int32Array, max: number): string | Fault;
  decodeQueryBytes(bytes: Uint8Array, out: Int32Array, max: number, utf8: number): string | Fault;
  decodeQueryText(text: string, out: Int32Array, max: number, utf8: number): string | Fault;
  scanParts(
    bytes: Buffer,
    out: Int32Array,
    marker: Buffer,
    from: number,
    lineStart: number,
  ): number;
}

/** TypeScript links fewer keys than this in less time than a call to the addon takes. */
export const MIN_LINKED_KEYS = 64;

/** Characters joined per call: they fit the addon's stack buffer and the first-level cache. */
export const MAX_BATCH_LENGTH = 8000;

/** The engine that runs on the addon. */
export function nativeEngine(addon: Addon): Engine {
  /** Passes the addon pairs `from` up to `to`, lowering their keys first if `lower` is set. */
  function insertBatch(
    words: Int32Array,
    cells: Cells,
    from: number,
    to: number,
    mode: CaseMode,
    lower: boolean,
  ): boolean {
    let keys = '';
    for (let position = from; position < to; position++) {
      const entry = position * WORDS_PER_ENTRY;
      const key = cells[position * 2] as string | undefined;
      words[entry + NEXT] = key === undefined ? HOLE : 0;
      if (key === undefined) continue;
      const text = lower ? key.toLowerCase() : key;
      words[entry + HASH] = text.length;
      keys += text;
    }
    return addon.insert(words, from, to, keys, lower ? EXACT : mode, secret()) === 1;
  }

  return {
    identify(text) {
      const words = seed();
      const folded = addon.identify(text, words);
      // Unicode's case tables live in the JavaScript engine, not in the addon.
      return folded === undefined ? identify(text) : { folded, hash: words[1] };
    },

    insert(words, cells, from, to, mode) {
      while (from < to) {
        let end = from;
        let length = 0;
        while (end < to && length <= MAX_BATCH_LENGTH) {
          length += (cells[end++ * 2] as string | undefined)?.length ?? 0;
        }
        if (length > MAX_BATCH_LENGTH && end > from + 1) end--;
        if (!insertBatch(words, cells, from, end, mode, false)) {
          insertBatch(words, cells, from, end, UNICODE, true);
        }
        from = end;
      }
    },

    link: (words, from, to, reach) =>
      to - from < MIN_LINKED_KEYS
        ? link(words, from, to, reach)
        : addon.link(words, from, to, reach) === 1,

    rebuild: (source, target, count, compact, reach) =>
      addon.rebuild(source, target, count, +compact, reach) === 1,

    folding: { fill: addon.foldKeys, find: addon.findFolded },

    scanHeaders: addon.scanHeaders,
  };
}

export function nativeFormScanners(addon: Addon): FormScanners {
  return {
    decodeQuery: (input, out, maxFields, utf8) =>
      typeof input === 'string'
        ? addon.decodeQueryText(input, out, maxFields, +utf8)
        : addon.decodeQueryBytes(input, out, maxFields, +utf8),

    scanParts: (bytes, out, marker, from, lineStart) =>
      addon.scanParts(bytes, out, marker, from, +lineStart),
  };
}
