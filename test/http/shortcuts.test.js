// A shortcut changes no answer, so only a look at what it skips shows that it is taken.
const { editQuery, HeaderMap, nest, parseQuery } = require('multidict-native');
const { parseParameters } = require('multidict-native/fields');
const { SCAN_LIMIT, Table } = require('../../lib/core/table');
const { formScanners } = require('../../lib/engine');
const { Scanner } = require('../../lib/http/fields/scanner');
const { LOOKUPS_BEFORE_TABLE } = require('../../lib/http/headers/store');
const { HeaderBlock } = require('../../lib/http/headers/wire/block');
const messages = require('../../lib/http/messages/message');
const { MAX_PLAIN_LENGTH } = require('../../lib/http/query/parse');
const stringify = require('../../lib/http/query/stringify');
const slices = require('../../lib/support/slices');
const text = require('../../lib/support/text');

afterEach(() => jest.restoreAllMocks());

test('parsed headers stay text until they have been asked often, and then see changes', () => {
  const fields = jest.spyOn(HeaderBlock.prototype, 'fields');
  const headers = HeaderMap.parse('Host: a\r\nAccept: b\r\naccept: c\r\n');
  for (let at = 0; at < LOOKUPS_BEFORE_TABLE; at++) expect(headers.get('ACCEPT')).toBe('b');
  expect(fields).not.toHaveBeenCalled();
  expect([headers.get('ACCEPT'), fields.mock.calls.length]).toEqual(['b', 1]);
  headers.append('Date', 'today');
  headers.delete('accept');
  expect(['accept', 'date'].map((name) => headers.get(name))).toEqual([undefined, 'today']);
});

test('a name in lower case is matched without a loop over its characters', () => {
  const headers = new HeaderMap({ 'Content-Type': 'a/b' });
  const read = jest.spyOn(text, 'codeAt');
  expect([headers.get('content-type'), read.mock.calls.length]).toEqual(['a/b', 2]);
});

test('headers that nothing has touched are not compared name by name', () => {
  const kind = jest.spyOn(messages, 'kindWithFields');
  const calls = (host) => {
    kind.mockClear();
    HeaderMap.fromIncoming({ rawHeaders: ['Host', 'a'], headers: { host } }, { edits: true });
    return kind.mock.calls.length;
  };
  expect(calls('a')).toBeLessThan(calls('b'));
});

test('a short query with nothing to decode is split without the engine', () => {
  const decode = jest.spyOn(formScanners, 'decodeQuery');
  const queries = ['a=1&b=2', 'a=%31', `a=${'1'.repeat(MAX_PLAIN_LENGTH)}`];
  expect(queries.map((query) => parseQuery(query).get('a')[0])).toEqual(['1', '1', '1']);
  expect(decode.mock.calls.map(([query]) => query)).toEqual(queries.slice(1));
});

test('an edit looks up only the names that may start as a changed one does', () => {
  const find = jest.spyOn(Table.prototype, 'find');
  expect(editQuery('?a=1&page=1&%70age=2&price=3', { page: 2 })).toBe('?a=1&%70age=2&price=3');
  expect(find.mock.calls.flat()).toEqual(['page', 'page', 'price']);
});

test('an edit matches a few old fields without a table', () => {
  const append = jest.spyOn(Table.prototype, 'append');
  editQuery(`?${'a&'.repeat(SCAN_LIMIT)}`, () => {});
  expect(append).not.toHaveBeenCalled();
  editQuery(`?${'a&'.repeat(SCAN_LIMIT + 1)}`, () => {});
  expect(append).toHaveBeenCalled();
});

test('an edit writes a plain value without escaping it', () => {
  const write = jest.spyOn(stringify, 'writePairs');
  expect(editQuery('?a&b', { a: 'x_1.-', b: '*~' })).toBe('?a=x_1.-&b=*%7E');
  expect(write).toHaveBeenCalledTimes(1);
});

test('a bracket name is split once', () => {
  nest([['user[name]', 'ann']]);
  const slice = jest.spyOn(slices, 'keptSlice');
  expect([nest([['user[name]', 'bob']]), slice.mock.calls]).toEqual([
    { user: { name: 'bob' } },
    [],
  ]);
});

test('a short Content-Type is split once, and each result is its own', () => {
  parseParameters('text/html; charset=utf-8').parameters.set('charset', 'changed');
  const scan = jest.spyOn(Scanner.prototype, 'parameters');
  const charsetOf = (line) => parseParameters(line).parameters.get('charset');
  expect([charsetOf('text/html; charset=utf-8'), scan.mock.calls.length]).toEqual(['utf-8', 0]);
  // This has the same length and the same end, and so the same slot.
  expect(charsetOf('text/html; charset=Utf-8')).toBe('Utf-8');
});
