// Read, change one thing and write back. Each side ends with a flat string; only ours keeps the other bytes.
const { fresh, LONG_COOKIE, urlsOf, valuesOf } = require('../inputs');
const { timed } = require('../timing');

/** Reading a character flattens the string, as writing it anywhere would. */
const flatten = (text) => Number(text.charCodeAt(text.length >> 1) >= 0);

const SEARCH =
  'https://shop.example.com/search?q=desk+lamp&category=home%2Flighting&price=10,250&sort=-rating&page=1&utm_source=newsletter&utm_campaign=spring-2026&session=5b1e0c7a9d3f4e62';

/** @param jobs - The same edit for `editQuery`, on a `URLSearchParams`, and on an object of fields. */
function query(title, urls, [changes, onParams, onObject], atLeast) {
  const on = (corpus, edit) => timed(urls(corpus), fresh, (url) => flatten(edit(url)));
  return {
    title,
    ours: ({ lib: { editQuery }, corpus }) => on(corpus, (url) => editQuery(url, changes())),
    peers: {
      URL: ({ corpus }) =>
        on(corpus, (text) => {
          const url = new URL(text);
          onParams(url.searchParams);
          return url.href;
        }),
      'fast-querystring'({ corpus }) {
        const { parse, stringify } = require('fast-querystring');
        return on(corpus, (url) => {
          const start = url.indexOf('?') + 1;
          return url.slice(0, start) + stringify(onObject(parse(url.slice(start))));
        });
      },
    },
    targets: atLeast && [{ over: ['URL'], atLeast }],
  };
}

const SET_PAGE = [
  () => ({ page: 2 }),
  (params) => params.set('page', 2),
  (fields) => ((fields.page = 2), fields),
];

const isKept = (key) => !key.startsWith('utm_');
const STRIP_UTM = [
  () => (fields) => fields.retain((value, key) => isKept(key)),
  (params) => [...params.keys()].forEach((key) => isKept(key) || params.delete(key)),
  (fields) => {
    const kept = {};
    for (const key in fields) if (isKept(key)) kept[key] = fields[key];
    return kept;
  },
];

/** Removes the middle cookie of each line. */
function cookies(title, linesOf) {
  const { parseCookie, stringifyCookie } = require('cookie');
  const sourceOf = (line) => {
    const names = Object.keys(parseCookie(line));
    return names.length === 0 ? [] : [[line, names[names.length >> 1]]];
  };
  const on = (corpus, remove) =>
    timed(
      linesOf(corpus).flatMap(sourceOf),
      ([line, name]) => ({ line: fresh(line), name }),
      ({ line, name }) => flatten(remove(line, name)),
    );
  return {
    title,
    ours({ corpus }) {
      const { editCookies } = require('multidict-native/fields');
      return on(corpus, (line, name) => editCookies(line, { [name]: null }));
    },
    peers: {
      // It leaves out a value that is undefined, which is faster than a `delete`.
      cookie: ({ corpus }) =>
        on(corpus, (line, name) => {
          const jar = parseCookie(line);
          jar[name] = undefined;
          return stringifyCookie(jar);
        }),
    },
    targets: [{ over: ['cookie'], atLeast: 2.5 }],
  };
}

module.exports = [
  query('editQuery: set 1 of 8 fields', () => [SEARCH], SET_PAGE, 3),
  query('editQuery: set a field of real URLs', urlsOf, SET_PAGE, 3),
  query('editQuery: strip utm_* by a function', () => [SEARCH], STRIP_UTM),
  cookies('editCookies: remove 1 of 15', () => [LONG_COOKIE]),
  cookies('editCookies: remove 1 of real cookies', (corpus) => valuesOf(corpus, 'cookie')),
];
