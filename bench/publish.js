// Rewrites the tables and the chart of docs/performance.md from the --json files of bench/run.js.
//
// usage: node bench/publish.js LABEL=FILE ...
// The first run gives the figures; each one gives a column of ratios.
const fs = require('node:fs');
const path = require('node:path');
const { chart } = require('./chart');
const { ENGINES } = require('./turns');
const { figure, verdict } = require('./verdict');
const workloads = require('./workloads');

const page = path.join(__dirname, '../docs/performance.md');

const runs = process.argv.slice(2).map((argument) => {
  const [label, file] = argument.split(/=(.*)/);
  return { label, results: JSON.parse(fs.readFileSync(file, 'utf8')) };
});
const [main] = runs;
const labels = runs.map(({ label }) => label);

const inGroups = (names) => workloads.filter(({ group }) => names.includes(group));
const fastest = (peers, figures) => peers.toSorted((a, b) => figures[a] - figures[b])[0];

/** A Markdown table without the columns that no row fills. */
function table(head, rows) {
  const filled = (_, column) => rows.some((row) => row[column]);
  const lines = [head, head.map(() => '-'), ...rows].map((cells) => cells.filter(filled));
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** The groups of whole jobs, whose every peer is shown. */
const LISTING_ALL = ['servers', 'uploads', 'frameworks', 'proxies'];

/** What a workload is held against: its targets, and any peer that a reader would ask about. */
function comparisons({ title, group, peers = {}, targets = [] }) {
  const names = Object.keys(peers);
  const wanted = LISTING_ALL.includes(group) ? names : [fastest(names, main.results[title])];
  const rest = wanted.filter((name) => name && !targets.some(({ over }) => over?.includes(name)));
  return [...targets, ...rest.map((name) => ({ over: [name] }))];
}

function cell(target, figures) {
  if (figures === undefined) return '';
  const { found, met } = verdict({ atLeast: 0, ...target }, figures);
  return met ? found : `**${found}**`;
}

function rowsOf(workload) {
  const { title, unit } = workload;
  const figures = main.results[title];
  const ours = [`${title} (${unit})`, ...ENGINES.map((engine) => figure(figures[engine]))];
  return comparisons(workload).map((target, row) => {
    const { over, atLeast, atMost, within } = target;
    const peer = over && fastest(over, figures);
    return [
      ...ours.map((text) => (row === 0 ? text : '')),
      peer === 'typescript' ? 'the fallback' : (peer ?? ''),
      ...runs.map(({ results }, column) =>
        // Without a peer, the first run's figure stands under Addon already.
        over || column > 0 ? cell(target, results[title]) : '',
      ),
      (atLeast && `${Number(atLeast.toFixed(2))}×`) ||
        (within && `+${within}`) ||
        (over ? '' : `at most ${figure(atMost)}`),
    ];
  });
}

const details = (groups) =>
  table(
    ['Work', 'Addon', 'Fallback', 'Against', ...labels, 'Target'],
    inGroups(groups).flatMap(rowsOf),
  );

/** Every growth workload should give about the same, so only the extremes are shown. */
function growth() {
  const titles = inGroups(['growth']).map(({ title }) => title);
  const rows = runs.flatMap(({ label, results }) =>
    ENGINES.map((engine, at) => {
      const sorted = titles.toSorted((a, b) => results[a][engine] - results[b][engine]);
      const [middle, worst] = [sorted[sorted.length >> 1], sorted.at(-1)];
      const figures = [middle, worst].map((title) => figure(results[title][engine]));
      return [`${label}, ${['addon', 'fallback'][at]}`, ...figures, worst];
    }),
  );
  return table([`Of ${titles.length} workloads`, 'Median', 'Highest', 'Which is'], rows);
}

/** The whole jobs and the commonest calls. */
const CHARTED = [
  'answer with 12 fields, prepared map',
  'proxy a small GET, with a dispatcher',
  'Express: 5 fields and a 50 KB file',
  'Fastify: 5 fields and a 50 KB file',
  '5 fields',
  '3 fields and a 100 KB file, from node:http',
  '10 MB of random bytes',
  'handle an event of payload 2.0',
  'fromIncoming, 6 gets by variable',
  'parse bytes, 6 gets by variable',
  'parseCookies, 1 get: 15 in 1 KB',
  'parse and read 12 fields, half escaped',
  '1,000 keys: build, get each',
];

/** Each against its fastest peer. */
function chartRows() {
  return CHARTED.map((wanted) => workloads.find(({ title }) => title === wanted)).map(
    ({ title, group, peers }) => {
      const figures = main.results[title];
      const peer = fastest(Object.keys(peers), figures);
      const ratios = ENGINES.map((engine) => [engine, figures[peer] / figures[engine]]);
      const label = group === 'forms' ? `readForm: ${title}` : title;
      return { title: label, peer, ratios: Object.fromEntries(ratios) };
    },
  );
}

// Padding the cells, as Prettier would, doubles the size of the page.
const filledIn = (_, start, names, end) =>
  `${start}<!-- prettier-ignore -->\n${names === 'growth' ? growth() : details(names.split(' '))}\n\n${end}`;

const text = fs.readFileSync(page, 'utf8');
fs.writeFileSync(page, text.replace(/(<!-- table: ([\w ]+) -->\n)[^]*?(<!-- end -->)/g, filledIn));
fs.writeFileSync(page.replace(/md$/, 'svg'), chart(chartRows()));
