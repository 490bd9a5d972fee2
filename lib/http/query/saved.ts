// Finds the query in text that a person saved or pasted, for `{ lenient: true }`.
import { parseError } from '../../core/errors';
import { savedEncoding, savedUtf16 } from '../../core/encoding/saved';
import { bufferOf } from '../../engine/bytes';

/** Anything but ASCII white space. `trim()` would also strip 0xA0, which occurs within UTF-8. */
const NOT_BLANK = /[^\t\n\r ]/;

/** The pairs that a shell, an editor or a mail program puts around text. */
const QUOTES = ['""', "''", '``', '<>', '\u201c\u201d', '\u2018\u2019'];

const HOST = String.raw`(?:[\w-]+(?:\.[\w.-]+|(?=:\d))|localhost)`;
const PATH = '/[^=&?]*';
const DOMAIN_OR_ADDRESS = String.raw`(?:[\w-]+\.)+(?:[a-z]+|xn--[\w-]+)\.?|\d+(?:\.\d+){3}`;

/** The ways in which a URL starts and a query does not. */
const URL_START = new RegExp(
  `^(?:${[
    String.raw`[a-z][a-z\d+.-]*://`,
    String.raw`${PATH}[?#]|#`,
    String.raw`(?:${HOST}(?::\d+|(?::\d+)?${PATH})|localhost|www\.[\w.-]+)\?(?!=)`,
    // A dotted name alone may be a key, as in `user.ok?&a=1`. It is a host only if a key follows.
    String.raw`(?:${DOMAIN_OR_ADDRESS})\?[^=&#?]`,
  ].join('|')})`,
  'i',
);
const REQUEST_LINE = /^[A-Z]+ (\/\S*|https?:\S+) HTTP\/[\d.]+$/;

/** Strips a pair of quotes that encloses the whole text, if the closing quote occurs only once. */
function unquoted(text: string): string {
  const pair = QUOTES.find(
    ([open, close]) => text[0] === open && text.indexOf(close, 1) === text.length - 1,
  );
  return pair === undefined ? text : text.slice(1, -1);
}

/** The query of a URL, and any other text as it is. */
function withoutUrl(method: string, line: string, offset: number): string {
  const text = REQUEST_LINE.exec(line)?.[1] ?? line;
  // People type `?c=#fff` and mean a colour, so only another `#` starts a fragment there.
  if (text.startsWith('?')) return text.split(/(?<!=)#/, 1)[0];
  if (text === line && !URL_START.test(text)) return text;
  const [target] = text.split('#', 1);
  const mark = target.indexOf('?');
  // A second question mark belongs to the first key.
  if (mark >= 0) return target.slice(mark + 1).replace(/^\?/, '%3F');
  // With an `=` and no `?`, the text is a query whose first key is a URL.
  if (text === line && target.includes('=')) return text;
  if (!text.includes('=', target.length)) return '';
  throw parseError(
    method,
    'a URL with fields only in its fragment',
    offset,
    1,
    'keep the fields alone',
  );
}

function queryOfLine(method: string, text: string): string {
  const start = Math.max(text.search(NOT_BLANK), 0);
  let end = text.length;
  // Old Windows tools end a file with Ctrl-Z.
  while (end > start && (!NOT_BLANK.test(text[end - 1]) || text[end - 1] === '\x1a')) end--;
  const query = text.slice(start, end);
  const lineEnd = query.search(/[\r\n]/);
  if (lineEnd < 0) return withoutUrl(method, unquoted(query), start);
  const line = text.slice(0, start).split('\n').length;
  const advice = 'keep one query, on one line, with %0A for a line end in a value';
  throw parseError(method, 'more than one line', start + lineEnd, line, advice);
}

/** The query in a saved file, without its byte-order mark, and the white space, quotes or URL around it. */
export function savedQuery(method: string, input: string | Uint8Array): string | Uint8Array {
  if (typeof input === 'string') {
    if (/^(?:\ufffd\ufffd)?(?:[^\0]\0[^\0]\0|\0[^\0]\0)/.test(input)) {
      throw parseError(method, 'UTF-16 that was read as other text', 0, 1, "pass the file's bytes");
    }
    return queryOfLine(method, input.replace(/^\ufeff/, ''));
  }
  const encoding = savedEncoding(input);
  if (encoding.name === 'utf-32')
    throw parseError(method, 'text in UTF-32', 0, 1, 'save it as UTF-8');
  if (encoding.name === 'utf-8')
    return queryOfLine(method, bufferOf(input).toString('utf8', encoding.mark));
  if (encoding.name === undefined)
    return Buffer.from(queryOfLine(method, bufferOf(input).toString('latin1')), 'latin1');
  const [text, broken] = savedUtf16(input, encoding);
  if (broken < 0) return queryOfLine(method, text);
  throw parseError(method, 'half a UTF-16 character', encoding.mark + broken * 2, 1);
}

/**
 * Throws for unescaped bytes that are not UTF-8. We cannot guess which code page the file is in.
 */
export function refuseCodePage(method: string, query: Uint8Array): void {
  const bytes = bufferOf(query);
  const roundTripped = Buffer.from(bytes.toString());
  if (roundTripped.equals(bytes)) return;
  const offset = bytes.findIndex((byte, at) => byte !== roundTripped[at]);
  throw parseError(
    method,
    'text that is not UTF-8',
    offset,
    1,
    "name the file's encoding, or save it as UTF-8",
  );
}
