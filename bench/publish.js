// Rewrites the tables and the chart of docs/performance.md from the --json files of bench/run.js.
//
// usage: node bench/publish.js LABEL=FILE ...
// The first run is shown in full; each other one adds a column where it has figures.
const fs = require('node:fs');
const path = require('node:path');
const prettier = require('prettier');
const { chart } = require('./chart');
const { ENGINES } = require('./turns');
const { figure, times, verdict } = require('./verdict');
const workloads = require('./workloads');

const page = path.join(__dirname, '../docs/performance.md');

const runs = process.argv.slice(2).map((argument) => {
  const [label, file] = argument.split(/=(.*)/);
  return { label, results: JSON.parse(fs.readFileSync(file, 'utf8')) };
});
const [main, ...others] = runs;

/** A Markdown table without the columns that no row fills. */
function table(head, rows) {
  const filled = (_, column) => rows.some((row) => row[column]);
  const lines = [head, head.map(() => '-'), ...rows].map((cells) => cells.filter(filled));
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** A cell for each of `some` runs, empty where it has no figures for the workload. */
const across = (some, title, cell) =>
  some.map(({ results }) => (results[title] ? cell(results[title]) : ''));

function targets() {
  const rows = workloads.flatMap(({ title, targets = [] }) =>
    targets
      .filter(({ over }) => over !== undefined)
      .map((target, i) => [
        i === 0 ? title : '',
        verdict(target, main.results[title]).wanted,
        ...across(runs, title, (figures) => {
          const { found, met } = verdict(target, figures);
          return met ? found : `**${found}, missed**`;
        }),
      ]),
  );
  return table(['Work', 'Target', ...runs.map(({ label }) => label)], rows);
}

function details(name) {
  const rows = workloads
    .filter(({ group }) => group === name)
    .flatMap(({ title, unit, peers, floor, targets }) => {
      const figures = main.results[title];
      const ours = [`${title} (${unit})`, ...ENGINES.map((engine) => figure(figures[engine]))];
      ours.push(floor ? figure(figures.floor) : '');
      if (peers === undefined) {
        const rest = across(others, title, ({ native }) => figure(native));
        return [[...ours, '', '', '', ...rest, verdict(targets[0], figures).wanted]];
      }
      return Object.keys(peers).map((peer, i) => [
        ...ours.map((cell) => (i === 0 ? cell : '')),
        ...[peer, figure(figures[peer])],
        ...across(runs, title, (each) => times(each[peer] / each.native)),
        '',
      ]);
    });
  const labels = runs.map(({ label }) => label);
  return table(
    ['Work', 'Addon', 'Fallback', 'Floor', 'Peer', 'Its figure', ...labels, 'Target'],
    rows,
  );
}

/** The times that have a peer outside this package, each against its fastest peer. */
function chartRows() {
  const shown = /^(headers|queries|tables)$/;
  return workloads
    .filter(({ group, title }) => shown.test(group) && !/every class|collide|hdrs/.test(title))
    .map(({ title, peers }) => {
      const figures = main.results[title];
      const [peer] = Object.keys(peers).sort((a, b) => figures[a] - figures[b]);
      const ratios = ENGINES.map((engine) => [engine, figures[peer] / figures[engine]]);
      return { title, peer, ratios: Object.fromEntries(ratios) };
    });
}

async function publish() {
  const text = fs
    .readFileSync(page, 'utf8')
    .replace(
      /(<!-- table: (\w+) -->\n)[^]*?(<!-- end -->)/g,
      (_, start, name, end) =>
        `${start}\n${name === 'targets' ? targets() : details(name)}\n\n${end}`,
    );
  fs.writeFileSync(page, await prettier.format(text, { parser: 'markdown' }));
  fs.writeFileSync(page.replace(/md$/, 'svg'), chart(chartRows()));
}

publish();
