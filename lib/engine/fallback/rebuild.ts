// Twin of `Rebuild` in native/table.cc.
import { HASH, HOLE, NEXT, WORDS_PER_ENTRY } from '../layout';
import { link } from '../linking';

/** See {@link Engine.rebuild}. */
export function rebuild(
  source: Int32Array,
  target: Int32Array,
  count: number,
  compact: boolean,
  reach: number,
): boolean {
  let kept = 0;
  for (let entry = 0; entry < count * WORDS_PER_ENTRY; entry += WORDS_PER_ENTRY) {
    if (compact && source[entry + NEXT] === HOLE) continue;
    target[kept * WORDS_PER_ENTRY + HASH] = source[entry + HASH];
    target[kept++ * WORDS_PER_ENTRY + NEXT] = source[entry + NEXT];
  }
  return link(target, 0, kept, reach);
}
