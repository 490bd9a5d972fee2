// Rewrites the tables of README.md and docs/performance.md from the --json file of bench/run.js.
//
// usage: node bench/publish.js FILE
const fs = require('node:fs');
const path = require('node:path');
const TABLES = require('./published');
const { PEER } = require('./python/peer');
const { summarizePython } = require('./python/summary');
const { ENGINES } = require('./turns');
const { figure, times } = require('./verdict');

const results = JSON.parse(fs.readFileSync(process.argv[2], 'utf8'));

/** Some workloads also run this package in another form, to catch a regression. That is no peer. */
const isPeer = (name) => ![...ENGINES, 'floor', 'the first release'].includes(name);

/** The peer's name, and then each engine's ratio to it. */
function compare(title, peers) {
  const [, statistic] = /^python: (.*)/.exec(title) ?? [];
  if (statistic) {
    return [PEER, ...ENGINES.map((engine) => times(summarizePython(results, engine)[statistic]))];
  }
  const figures = results[title];
  if (figures === undefined) throw new Error(`the file has no figures for "${title}"`);
  const candidates = peers ?? Object.keys(figures).filter(isPeer);
  const [fastest] = candidates.toSorted((a, b) => figures[a] - figures[b]);
  return [fastest, ...ENGINES.map((engine) => times(figures[fastest] / figures[engine]))];
}

function ratios(name) {
  const rows = TABLES[name].map(([words, title, peers]) => [words, ...compare(title, peers)]);
  return [['Work', 'Peer', 'Addon', 'Fallback'], ...rows];
}

/** Each way to read a request's headers, with its time and that time's share of a whole request. */
function reading() {
  const { native, typescript, ...peers } = results['fromIncoming, 6 gets'];
  const whole = results['a whole request that reads 6 headers']['req.headers'];
  const cost = (time) => [`${figure(time)} ns`, `${((100 * time) / whole).toFixed(1)}%`];
  return [
    ['Way', 'Time', `Share of a request of ${figure(whole / 1000)} µs`, 'Addon', 'Fallback'],
    ['`HeaderMap.fromIncoming`', ...cost(native), '', ''],
    ...Object.entries(peers).map(([name, time]) => [
      name,
      ...cost(time),
      times(time / native),
      times(time / typescript),
    ]),
  ];
}

function table(name) {
  const [head, ...rows] = name === 'reading' ? reading() : ratios(name);
  return [head, head.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

// Without the comment, Prettier would pad every cell.
const filledIn = (_, start, name, end) =>
  `${start}<!-- prettier-ignore -->\n${table(name)}\n\n${end}`;

for (const page of ['README.md', 'docs/performance.md']) {
  const file = path.join(__dirname, '..', page);
  const text = fs.readFileSync(file, 'utf8');
  fs.writeFileSync(file, text.replace(/(<!-- table: (\w+) -->\n)[^]*?(<!-- end -->)/g, filledIn));
}
