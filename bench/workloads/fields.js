const { fresh, LONG_COOKIE, randomBelow, valuesOf } = require('../inputs');
const { read, timed } = require('../timing');

const fields = () => require('multidict-native/fields');

/** Asks each line for its last cookie. Lines without a named one, which the peers drop, are left out. */
function cookies(title, linesOf) {
  const on = (corpus, get) => {
    const sources = linesOf(corpus)
      .filter((line) => line.includes('='))
      .map((line) => [line, Object.keys(require('cookie').parseCookie(line)).at(-1)]);
    const make = ([line, name]) => ({ line: fresh(line), name });
    return timed(sources, make, ({ line, name }) => read(get(line, name)));
  };
  const peer =
    (library) =>
    async ({ corpus }) => {
      const { parse, parseCookie } = await import(library);
      const readCookies = parseCookie ?? parse;
      return on(corpus, (line, name) => readCookies(line)[name]);
    };
  return {
    title,
    ours({ corpus }) {
      const { parseCookies } = fields();
      return on(corpus, (line, name) => parseCookies(line).get(name));
    },
    peers: { cookie: peer('cookie'), 'cookie-es': peer('cookie-es') },
    targets: [{ over: ['cookie', 'cookie-es'], atLeast: 1.5 }],
  };
}

/** @param makers - `ours` and each peer, as a function that gives the work on one value. */
function onValues(title, sourcesOf, { ours, ...peers }, targets) {
  const contender =
    (make) =>
    async ({ corpus }) =>
      timed(
        sourcesOf(corpus),
        (source) => (typeof source === 'string' ? fresh(source) : source),
        await make(),
      );
  const entries = Object.entries(peers).map(([name, make]) => [name, contender(make)]);
  return {
    title,
    ours: contender(() => ours(fields())),
    peers: Object.fromEntries(entries),
    targets,
  };
}

const USUAL_TYPES = [
  'application/json',
  'application/json; charset=utf-8',
  'application/x-www-form-urlencoded',
  'text/plain;charset=UTF-8',
  'text/html; charset=utf-8',
];

/** The usual types in no order. One in eleven is an upload, with a boundary of its own. */
function serverTypes() {
  const random = randomBelow();
  const boundary = () => Array.from({ length: 16 }, () => random(36).toString(36)).join('');
  return Array.from({ length: 11_000 }, (_, at) =>
    at % 11 === 10
      ? `multipart/form-data; boundary=----WebKitFormBoundary${boundary()}`
      : USUAL_TYPES[random(USUAL_TYPES.length)],
  );
}

const parameters = (title, sourcesOf) =>
  onValues(
    title,
    sourcesOf,
    {
      ours:
        ({ parseParameters }) =>
        (line) => {
          const { value, parameters } = parseParameters(line);
          return read(value) + read(parameters.get('charset'));
        },
      'content-type'() {
        const { parse } = require('content-type');
        return (line) => {
          const { type, parameters } = parse(line);
          return read(type) + read(parameters.charset);
        };
      },
    },
    [{ over: ['content-type'], atLeast: 1 }],
  );

const PAGES = 'https://api.example.com/orders?per_page=50&page=';

module.exports = [
  cookies('parseCookies, 1 get: real cookies', (corpus) => valuesOf(corpus, 'cookie')),
  cookies('parseCookies, 1 get: 15 in 1 KB', () => [LONG_COOKIE]),
  parameters('parseParameters: real Content-Types', (corpus) => valuesOf(corpus, 'content-type')),
  parameters('parseParameters: Content-Types as a server sees them', serverTypes),
  parameters('parseParameters: those with a parameter', (corpus) =>
    valuesOf(corpus, 'content-type').filter((line) => line.includes(';')),
  ),
  onValues('stringifyCookies of 15', () => [{ ...require('cookie').parseCookie(LONG_COOKIE) }], {
    ours:
      ({ stringifyCookies }) =>
      (object) =>
        read(stringifyCookies(object)),
    cookie() {
      const { stringifyCookie } = require('cookie');
      return (object) => read(stringifyCookie(object));
    },
  }),
  onValues('stringifyParameters', () => [{ charset: 'utf-8' }, { boundary: '--=_Part 7' }], {
    ours:
      ({ stringifyParameters }) =>
      (object) =>
        read(stringifyParameters('text/plain', object)),
    'content-type'() {
      const { format } = require('content-type');
      return (parameters) => read(format({ type: 'text/plain', parameters }));
    },
  }),
  onValues(
    'splitSetCookie of 2',
    (corpus) => valuesOf(corpus, 'set-cookie').map((line) => `${line}, ${line}`),
    {
      ours:
        ({ splitSetCookie }) =>
        (line) =>
          splitSetCookie(line).length,
      async 'cookie-es'() {
        const { splitSetCookieString } = await import('cookie-es');
        return (line) => splitSetCookieString(line).length;
      },
    },
  ),
  onValues('parseList: real Accept fields', (corpus) => valuesOf(corpus, 'accept'), {
    ours:
      ({ parseList }) =>
      (line) =>
        parseList(line).length,
    'split and trim': () => (line) => line.split(',').map((member) => member.trim()).length,
  }),
  onValues('parseDirectives: real Cache-Control', (corpus) => valuesOf(corpus, 'cache-control'), {
    ours:
      ({ parseDirectives }) =>
      (line) =>
        Number(parseDirectives(line).has('max-age')),
    'cache-control-parser'() {
      const { parse } = require('cache-control-parser');
      return (line) => Number(parse(line)['max-age'] !== undefined);
    },
  }),
  onValues(
    'parseForwarded of 2 hops',
    () => ['for=203.0.113.24;proto=https;host=shop.example.com, for="[2001:db8::7]"'],
    {
      ours:
        ({ parseForwarded }) =>
        (line) =>
          read(parseForwarded(line)[0].get('for')),
      'forwarded-parse'() {
        const parse = require('forwarded-parse');
        return (line) => read(parse(line)[0].for);
      },
    },
  ),
  onValues('parseLinks of 2', () => [`<${PAGES}3>; rel="next", <${PAGES}9>; rel="last"`], {
    ours:
      ({ parseLinks }) =>
      (line) =>
        read(parseLinks(line)[1].parameters.get('rel')),
    'http-link-header'() {
      const { parse } = require('http-link-header');
      return (line) => read(parse(line).refs[1].rel);
    },
  }),
];
