// fetch and gateways join a repeated header with commas, even if the header takes only one value.
import { trimBlanks } from './tokens';

const MEDIA_TYPE =
  /^(?:application|audio|font|image|message|model|multipart|text|video)\/[\w.+-]+$/i;
const DISPOSITION = /^(?:attachment|inline|form-data)$/i;
const DELIMITER = /\\[^]|[",;=]/g;
const LEADING = /[^,;]*/y;

/** The value that starts at `at`, without its parameters. */
function leadingValue(text: string, at: number): string {
  LEADING.lastIndex = at;
  return trimBlanks((LEADING.exec(text) as string[])[0]);
}

/**
 * The positions of the commas that join values. Such a comma comes before a value of the same kind
 * as the first, such as a media type.
 *
 * Senders also leave commas in unquoted parameters, as in `filename=notes, inline` or
 * `type=text/html,text/plain`. Those are text, unless a repeated parameter name shows a second value.
 */
function joiningCommas(text: string): number[] {
  const leading = leadingValue(text, 0);
  const kind = [MEDIA_TYPE, DISPOSITION].find((pattern) => pattern.test(leading));
  const commas: { index: number; mayBeText: boolean }[] = [];
  const names: string[] = [];
  let place: 'name' | 'unquoted value' | 'elsewhere' = 'elsewhere';
  let isQuoted = false;
  let itemStart = 0;
  for (const { 0: delimiter, index } of text.matchAll(DELIMITER)) {
    if (delimiter === '"') [isQuoted, place] = [!isQuoted, 'elsewhere'];
    if (isQuoted) continue;
    if (delimiter === ';') {
      [place, itemStart] = ['name', index + 1];
    } else if (delimiter === '=' && place === 'name') {
      names.push(trimBlanks(text.slice(itemStart, index)).toLowerCase());
      [place, itemStart] = ['unquoted value', index + 1];
    } else if (delimiter === ',') {
      const before = trimBlanks(text.slice(itemStart, index));
      const next = leadingValue(text, (itemStart = index + 1));
      if (next === '' || (next !== leading && !kind?.test(next))) continue;
      // A file name can hold any word, but a media type only continues a list of media types.
      const continuesValue = kind !== MEDIA_TYPE || MEDIA_TYPE.test(before);
      commas.push({ index, mayBeText: place === 'unquoted value' && continuesValue });
    }
  }
  const repeatsName = new Set(names).size < names.length;
  return commas.filter(({ mayBeText }) => repeatsName || !mayBeText).map(({ index }) => index);
}

/** The value of a header that may have been repeated and joined; `undefined` if the values differ. */
export function singleValueOf(text: string): string | undefined {
  if (!text.includes(',')) return text;
  const commas = joiningCommas(text);
  if (commas.length === 0) return text;
  const values = [-1, ...commas].map((comma, at) => trimBlanks(text.slice(comma + 1, commas[at])));
  return values.every((value) => value === values[0]) ? values[0] : undefined;
}

/** The number in a Content-Length, which may have been repeated; `undefined` if it has no one number. */
export function contentLengthOf(text: string): number | undefined {
  const single = singleValueOf(text);
  return Number(single) || (single === '0' ? 0 : undefined);
}
