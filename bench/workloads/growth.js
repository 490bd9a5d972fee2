// How many times longer ten times the entries take: 10 if linear, 100 if quadratic. Caches and the
// garbage collector put linear work somewhat above 10.
const SIZE = 10_000;

const distinct = (n) => Array.from({ length: n }, (_, i) => [`key-${i}`, i]);
const repeated = (n) => Array.from({ length: n }, (_, i) => ['key', i]);

/** Long keys that spell their number in binary, so that no few characters tell them apart. */
const alike = (n) => Array.from({ length: n }, (_, i) => [i.toString(2).padStart(43, '0'), i]);

const werkzeug = () => require('multidict-native/werkzeug');
const pesto = () => require('multidict-native/pesto');
const collections = () => require('multidict-native/collections');

/** @param work - Takes the pairs that `make` gives, and the main entry. */
function growth(title, make, work) {
  async function time(lib, size, repeats) {
    const inputs = Array.from({ length: repeats }, () => make(size));
    const start = performance.now();
    for (const input of inputs) await work(input, lib);
    return (performance.now() - start) / repeats;
  }
  async function ours({ lib }) {
    const sample = async () => (await time(lib, 10 * SIZE, 1)) / (await time(lib, SIZE, 10));
    await sample();
    return { sample };
  }
  return { title, unit: '× the time', turns: 5, ours, targets: [{ atMost: 25 }] };
}

/** Builds a container from the pairs, then calls `step` with it and each key. */
const each = (title, make, classOf, step) =>
  growth(title, make, (pairs, lib) => {
    const container = new (classOf(lib))(pairs);
    for (const [key] of pairs) step(container, key);
  });

const core = (lib) => lib.CIMultiDict;
const header = (lib) => lib.HeaderMap;
const keysOf = (n) => distinct(n).map(([key]) => key);

/** Every reader of field values, on one long run of `piece`. Some refuse it, at its end. */
const longRun = (name, piece) =>
  growth(
    `field values: a run of ${name}`,
    (n) => Buffer.from(`a=${piece.repeat(n)}`).toString(),
    (text, { ParseError }) => {
      for (const [method, parse] of Object.entries(require('multidict-native/fields'))) {
        if (/^(stringify|edit)/.test(method)) continue;
        try {
          parse(text, { maxFields: Infinity, maxBytes: Infinity });
        } catch (error) {
          if (!(error instanceof ParseError)) throw error;
        }
      }
    },
  );

const HEAD = '--XB\r\nContent-Disposition: form-data; name="a"\r\n\r\n';
const UNLIMITED = { maxFields: Infinity, maxBytes: Infinity };

/** @param cut - Makes the chunks of a body that has `n` of `piece`. */
const multipart = (title, piece, cut = (bytes) => [bytes]) =>
  growth(
    `readForm: ${title}`,
    (n) => cut(Buffer.from(`${HEAD}${piece.repeat(n)}\r\n--XB--`)),
    (body) => {
      const headers = { 'content-type': 'multipart/form-data; boundary=XB' };
      return require('multidict-native/forms').readForm({ headers, body }, UNLIMITED);
    },
  );

/** Each call that changes one name of a HeaderMap. */
const HEADER_CALLS = {
  append: (headers, name) => headers.append(name, 'a'),
  set: (headers, name) => headers.set(name, 'a'),
  'set to one value in an array': (headers, name) => headers.set(name, ['a']),
  'set to none': (headers, name) => headers.set(name, []),
  'insert two values, and get them': (headers, name) => {
    headers.insert(name, ['a', 'b']);
    headers.getAll(name);
  },
  'set two values, ask a proxy, and update': (headers, name) => {
    headers.set(name, ['a', 'b']);
    new (require('multidict-native').CIMultiDictProxy)(headers).get(name);
    headers.update([[name, ['c', 'd']]]);
  },
  delete: (headers, name) => headers.delete(name),
  remove: (headers, name) => headers.remove(name),
  extend: (headers, name) => headers.extend([[name, 'a']]),
  update: (headers, name) => headers.update([[name, ['a', 'b']]]),
  merge: (headers, name) => headers.merge([[`${name}-2`, 'a']]),
  markSensitive: (headers, name) => headers.markSensitive(name),
};

const RUNS = { quotes: '"', commas: ',', semicolons: ';', 'all three': '";,"a;,a="' };

const EDITORS = {
  editQuery: (lib, fields, changes) => lib.editQuery(`?${fields.join('&')}`, changes, UNLIMITED),
  editCookies: (lib, fields, changes) =>
    require('multidict-native/fields').editCookies(fields.join('; '), changes, UNLIMITED),
};

/** Half of the new values are old ones in another place. */
const shifted = (pairs) => pairs.map(([key, value]) => [key, pairs.length * 1.5 - value]);
const EDITS = {
  'new values': shifted,
  'remove all': (pairs) => pairs.map(([key]) => [key, null]),
  'a function': (pairs) => (fields) => fields.update(shifted(pairs)),
};

const edits = Object.entries(EDITORS).flatMap(([method, edit]) =>
  Object.entries(EDITS).flatMap(([job, changesFor]) =>
    Object.entries({ 'distinct names': distinct, 'one name': repeated }).map(([names, make]) =>
      growth(`${method}: ${job}, ${names}`, make, (pairs, lib) =>
        edit(
          lib,
          pairs.map((pair) => pair.join('=')),
          changesFor(pairs),
        ),
      ),
    ),
  ),
);

module.exports = [
  ...edits,
  growth('items().union of objects under one key', repeated, (pairs, lib) => {
    const items = () => new lib.MultiDict(pairs.map(([key, id]) => [key, { id }])).items();
    return items().union(items());
  }),
  ...Object.entries(RUNS).map(([name, piece]) => longRun(name, piece)),
  multipart('chunks of one byte', '\r', (bytes) => Array.from(bytes, (byte) => Buffer.of(byte))),
  multipart('many parts', `\r\n${HEAD}`),
  multipart('delimiter prefixes', '\r\n--X\r\n--\n--XBx'),
  each('CIMultiDict: get each key', distinct, core, (d, key) => d.get(key)),
  each('CIMultiDict: get one repeated key', repeated, core, (d, key) => d.get(key)),
  each('CIMultiDict: drain from the front', distinct, core, (d, key) => d.popone(key)),
  each('CIMultiDict: drain one repeated key', repeated, core, (d, key) => d.popone(key)),
  each('CIMultiDict: drain from the back', repeated, core, (d) => d.popitem()),
  each('CIMultiDict: delete and add in turn', distinct, core, (d, key) => {
    d.delete(key);
    d.add(key, 0);
  }),
  ...[1, 100].map((lookups) =>
    each(`CIMultiDict: add, ${lookups} × get and remove in turn`, distinct, core, (d, key) => {
      d.add('extra', 0);
      for (let i = 0; i < lookups; i++) d.get(key);
      d.popone('extra');
    }),
  ),
  each('CIMultiDict: add and miss in turn', distinct, core, (d, key) => {
    d.add(key, 0);
    for (let i = 0; i < 4; i++) d.get('absent');
  }),
  each('CIMultiDict: ask for ever new keys', distinct, core, (d, key) => {
    for (let i = 0; i < 20; i++) d.get(`${key}-${i}`);
  }),
  each('CIMultiDict: ask for long keys that share their samples', alike, core, (d, key) => {
    for (let i = 0; i < 4; i++) d.get(key);
  }),
  ...Object.entries({ 'distinct keys': distinct, 'one repeated key': repeated }).map(
    ([keys, make]) =>
      growth(`CIMultiDict: update ${keys}`, make, (pairs, lib) =>
        new lib.CIMultiDict(pairs).update(pairs),
      ),
  ),
  ...Object.entries(HEADER_CALLS).map(([call, step]) =>
    each(`HeaderMap: ${call}`, distinct, header, step),
  ),
  growth('HeaderMap: set each name to two values, then write', distinct, (pairs, { HeaderMap }) => {
    const headers = new HeaderMap(pairs);
    for (const [name] of pairs) headers.set(name, ['a', 'b']);
    return headers.toRaw();
  }),
  growth('HeaderMap: delete by a pattern', distinct, (pairs, { HeaderMap }) =>
    new HeaderMap(pairs).delete(/[13579]$/),
  ),
  growth('HeaderMap: fromIncoming with every name edited', distinct, (pairs, { HeaderMap }) => {
    const headers = Object.fromEntries(pairs.map(([name]) => [name, ['a', 'b']]));
    return HeaderMap.fromIncoming(
      { rawHeaders: pairs.flat().map(String), headers },
      { edits: true },
    );
  }),
  growth(
    'parseHead: resume every 16 bytes',
    (n) => Buffer.from(`GET / HTTP/1.1\r\n${'Name: value\r\n'.repeat(n)}\r\n`),
    (bytes, { parseHead }) => {
      const options = { resume: {}, maxFields: Infinity, maxBytes: Infinity };
      for (let end = 16; !parseHead(bytes.subarray(0, end), options); end += 16);
    },
  ),
  each(
    'werkzeug MultiDict: add',
    repeated,
    () => werkzeug().MultiDict,
    (d, key) => d.add(key, 0),
  ),
  each(
    'werkzeug MultiDict: popitem',
    distinct,
    () => werkzeug().MultiDict,
    (d) => d.popitem(),
  ),
  each(
    'werkzeug OrderedMultiDict: pop',
    distinct,
    () => werkzeug().OrderedMultiDict,
    (d, key) => d.pop(key),
  ),
  each(
    'pesto MultiDict: get',
    distinct,
    () => pesto().MultiDict,
    (d, key) => d.get(key),
  ),
  growth('ListDict: popfirst', keysOf, (values) => {
    const dict = new (collections().ListDict)({ key: values });
    while (dict.size > 0) dict.popfirst('key');
  }),
  each(
    'OrderedDict: moveToEnd, popitem',
    distinct,
    () => collections().OrderedDict,
    (d) => {
      const [key] = d.popitem({ last: false });
      d.set(key, 0).moveToEnd(key, { last: false });
      d.popitem({ last: false });
    },
  ),
  growth('Counter: count', keysOf, (keys) => new (collections().Counter)(keys)),
  growth('OrderedSet: pop from both ends', keysOf, (keys) => {
    const set = new (collections().OrderedSet)(keys);
    while (set.size > 0) set.pop({ last: set.size % 2 === 0 });
  }),
  growth('LazyList: at each index', keysOf, (keys) => {
    const list = new (collections().LazyList)(keys.values());
    for (let i = 0; i < keys.length; i++) list.at(i);
  }),
  growth('SetQueue: put, then get', keysOf, async (keys) => {
    const queue = new (collections().SetQueue)();
    for (const key of keys) await queue.put(key);
    for (let i = 0; i < keys.length; i++) await queue.get();
  }),
];
