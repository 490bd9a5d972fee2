const { Readable } = require('node:stream');
const { HeaderMap, MultiDict, parseQuery, QueryDict, stringifyQuery } = require('multidict-native');
const { LazyList, namedtuple, OrderedSet, SetQueue } = require('multidict-native/collections');
const { readForm, readHead } = require('multidict-native/forms');

test.each([
  ['lenient', (options) => HeaderMap.parse('A: 1', options).size, 1],
  ['flat', (options) => new MultiDict({ a: 1 }).toDict(options), { a: 1 }],
  ['mutable', (options) => new QueryDict('', options).mutable, false],
  ['last', (options) => new OrderedSet([1, 2]).pop(options), 2],
  ['reverse', (options) => [...new LazyList([2, 1]).sort(options)], [1, 2]],
  ['rename', (options) => namedtuple('T', 'a', options)._fields, ['a']],
  ['block', (options) => new SetQueue({ items: [1] }).get(options), 1],
])('the flag %s takes null for its default, and no other type', async (name, use, result) => {
  expect(await use({ [name]: null })).toEqual(result);
  await expect(async () => use({ [name]: 0 })).rejects.toThrow(`${name} must be a boolean`);
});

describe.each([
  ['SetQueue.get', (signal) => new SetQueue().get({ signal })],
  ['readHead', (signal) => readHead(new Readable({ read() {} }), { signal })],
  [
    'readForm',
    (signal) => {
      const headers = { 'content-type': 'application/x-www-form-urlencoded' };
      return readForm({ headers, body: new Readable({ read() {} }) }, { signal });
    },
  ],
])('%s', (_, wait) => {
  test('stops for a polyfill of AbortSignal', async () => {
    const signal = Object.assign(new EventTarget(), { aborted: false });
    const waiting = wait(signal);
    await new Promise(setImmediate);
    signal.aborted = true;
    signal.dispatchEvent(new Event('abort'));
    await expect(waiting).rejects.toMatchObject({ name: 'AbortError' });
  });

  test('refuses what is no signal', async () => {
    await expect(wait({})).rejects.toThrow('signal must be an AbortSignal');
  });
});

test('a stray option of a released call is warned of once, and the call works', async () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const options = { maxKeys: 1, unset: undefined };
  const calls = {
    parseQuery: () => parseQuery('a=1', options),
    stringifyQuery: () => stringifyQuery({}, options),
    QueryDict: () => new QueryDict('a=1', options),
    'HeaderMap.parse': () => HeaderMap.parse('', options),
    toHttp2: () => new HeaderMap().toHttp2(options),
    toDict: () => new MultiDict().toDict(options),
    readHead: () => readHead(Readable.from([]), options),
  };
  for (const call of Object.values(calls)) await Promise.all([call(), call()]);
  expect(warn.mock.calls.map(([message]) => message.split(';')[0])).toEqual(
    Object.keys(calls).map((method) => `${method}: there is no option "maxKeys"`),
  );
  warn.mockRestore();
});
