// A field that takes one value but came twice, and that fetch or a gateway has joined with a comma.
import { trimBlanks } from './tokens';

const MEDIA_TYPE =
  /^(?:application|audio|font|image|message|model|multipart|text|video)\/[\w.+-]+$/i;
const DISPOSITION = /^(?:attachment|inline|form-data)$/i;
const MARK = /\\[^]|[",]/g;
const LEADING = /[^,;]*/y;

function leadingValue(text: string, at: number): string {
  LEADING.lastIndex = at;
  return trimBlanks((LEADING.exec(text) as string[])[0]);
}

/**
 * The one value that `text` holds, however often; `undefined` if its copies differ. A comma starts a
 * copy only before a value of the first one's kind, since senders leave file names unquoted.
 */
export function soleCopy(text: string): string | undefined {
  if (!text.includes(',')) return text;
  const leading = leadingValue(text, 0);
  const kind = [MEDIA_TYPE, DISPOSITION].find((pattern) => pattern.test(leading));
  const copies = new Set<string>();
  let start = 0;
  let isQuoted = false;
  for (const { 0: mark, index } of text.matchAll(MARK)) {
    if (mark === '"') isQuoted = !isQuoted;
    if (mark !== ',' || isQuoted) continue;
    const next = leadingValue(text, index + 1);
    if (next === '' || (next !== leading && !kind?.test(next))) continue;
    copies.add(trimBlanks(text.slice(start, index)));
    start = index + 1;
  }
  if (start === 0) return text;
  const last = trimBlanks(text.slice(start));
  return copies.add(last).size === 1 ? last : undefined;
}
