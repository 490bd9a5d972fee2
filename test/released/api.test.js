// api-8fefed4.json is what `namesOf` gives for each report in that release's api/ folder.
// `npm run api -- --check` keeps today's reports true to the source.
const fs = require('node:fs');
const path = require('node:path');
const released = require('./api-8fefed4.json');
const { missingNames, namesOf } = require('./names');

const report = (entry) =>
  fs.readFileSync(path.join(__dirname, `../../api/${entry}.api.md`), 'utf8');

test.each(Object.keys(released))('no released name of %s has gone', (entry) => {
  expect(missingNames(released[entry], namesOf(report(entry)))).toEqual([]);
});

test.each([
  ['export function parseQuery', 'function parseQuery', ['parseQuery']],
  ['keysLen()', 'other()', ['HeaderMap keysLen']],
  ['static fromRaw(', 'fromRaw(', ['HeaderMap .fromRaw']],
  ['readonly lenient?', 'readonly other?', ['HeaderParseOptions lenient']],
  ['popall(', 'other(', ['CIMultiDict popall', 'MultiDict popall', 'MutableMultiMapping popall']],
])('the loss of %j is noticed', (before, after, missing) => {
  const changed = report('index').replaceAll(before, after).replaceAll('popall<', 'other<');
  expect(missingNames(released.index, namesOf(changed))).toEqual(expect.arrayContaining(missing));
});
