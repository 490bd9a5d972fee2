const fs = require('node:fs');
const ownSets = require('./header-sets');

const wire = Buffer.alloc(1 << 20);

/** A new flat string with the same Latin-1 text, as a socket would give: no hash, never interned. */
const fresh = (text) => wire.latin1Slice(0, wire.latin1Write(text));

/** A generator of whole numbers below a bound, the same in every process. */
function randomBelow(state = 1) {
  return (bound) => (state = (state * 48271) % 0x7fffffff) % bound;
}

/** What HTTP/1 clients and servers spell otherwise than with a capital to each word. */
const SPELLINGS = [
  'ETag',
  'TE',
  'DNT',
  'P3P',
  'WWW-Authenticate',
  'X-XSS-Protection',
  'Content-MD5',
];

const asOnHttp1 = (name) =>
  SPELLINGS.find((spelt) => spelt.toLowerCase() === name) ??
  name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());

/** Header lists as HTTP/1 has them, from a file of one JSON list a line, or else our own. */
function headerLists(file) {
  if (file === undefined) return ownSets;
  const lines = fs.readFileSync(file, 'utf8').split('\n');
  return lines
    .filter((line) => line.trim() !== '')
    .map((line) =>
      JSON.parse(line)
        .filter(([name]) => !name.startsWith(':'))
        .map(([name, value]) => [asOnHttp1(name), value.replace(/^[ \t]+|[ \t]+$/g, '')]),
    );
}

/** Every value of the fields with this name. */
const valuesOf = (corpus, wanted) =>
  headerLists(corpus).flatMap((list) =>
    list.flatMap(([name, value]) => (name.toLowerCase() === wanted ? [value] : [])),
  );

const has = (list, wanted) => list.some(([name]) => name.toLowerCase() === wanted);

/** The requests among the lists. One that came over HTTP/2 is given a Host. */
const requestLists = (file) =>
  headerLists(file)
    .filter((list) => has(list, 'user-agent'))
    .map((list) => (has(list, 'host') ? list : [['Host', 'shop.example.com'], ...list]));

/** The different URLs with a query that the lists have as values, as in Referer and Location. */
const urlsOf = (file) =>
  [...new Set(headerLists(file).flat(2))].filter((text) => /^https?:\S*\?/.test(text));

/** What a shop with analytics and a consent banner sets: 15 cookies, 1 KB. */
const LONG_COOKIE = [
  '_ga=GA1.1.1843720915.1772529247',
  '_ga_7QK2M4XJ9B=GS2.1.s1772529247$o3$g1$t1772530112$j60$l0$h0',
  '_gid=GA1.2.902174436.1772529247',
  '_fbp=fb.1.1772529248113.482910375610294857',
  '_gcl_au=1.1.1290483726.1772529247',
  'consent=groups%3DC0001%3A1%2CC0002%3A1%2CC0003%3A0&datestamp=2026-03-03T09%3A14%3A07Z',
  `cf_clearance=${'Zk3xQ9vT1mB7cLw0'.repeat(12)}-1772529247-1.2.1.1`,
  `token=${'eyJzdWIiOiI0ODIxMyJ9'.repeat(11)}.c2lnbmF0dXJl`,
  'csrftoken=Jq8sV2nXw5LrT0cYb7HdKf3MzA6gEu1P',
  'ajs_anonymous_id=0f8d6c1e-52b7-4a39-9e04-7d1c3b5a6f28',
  'session=s%3A5b1e0c7a9d3f4e62a8c1.u7Hq2LwXo9Rk4TzB',
  'locale=en-GB',
  'theme=dark',
  'cart=3',
  'tz=Europe%2FBerlin',
].join('; ');

const blockOf = (list) => `${list.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n`;

const NAMES = 'q page sort id lang limit filter tag from to user ref state utm_source redirect_uri';
const PLAIN = '1 20 en asc true 2026-03-03 newsletter 5b1e0c7a9d3f4e62 price lamps 48213';
const ESCAPED = [
  'desk lamp',
  'https://shop.example.com/cart?step=2',
  'orders@example.com',
  'price>=10,price<=250',
  '2026-03-03T09:14:07+01:00',
  'crème brûlée',
  '東京 天気',
  '{"size":"M","gift":true}',
];

/** 64 different lists of `count` fields; every second value needs escaping if `escaped` is set. */
function fieldLists(count, escaped) {
  const random = randomBelow(count);
  const [names, plain] = [NAMES, PLAIN].map((words) => words.split(' '));
  return Array.from({ length: 64 }, () => {
    const first = random(names.length);
    return Array.from({ length: count }, (_, i) => {
      const values = escaped && i % 2 === 1 ? ESCAPED : plain;
      const suffix = i < names.length ? '' : Math.floor(i / names.length);
      return [`${names[(first + i) % names.length]}${suffix}`, values[random(values.length)]];
    });
  });
}

/** `count` distinct header-like keys in mixed case. */
function distinctKeys(count) {
  const random = randomBelow();
  const stems = ['X-Item-', 'Key-', 'X-Custom-Field-', 'Id'];
  return Array.from({ length: count }, (_, i) => fresh(`${stems[random(stems.length)]}${i}`));
}

module.exports = {
  blockOf,
  distinctKeys,
  fieldLists,
  fresh,
  headerLists,
  LONG_COOKIE,
  randomBelow,
  requestLists,
  urlsOf,
  valuesOf,
};
