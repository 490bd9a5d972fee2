// Runs both engines and their peers in turns, and prints the ratios. docs/performance.md has the
// method.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { PYTHON_TARGETS, summarizePython } = require('./python/summary');
const { ENGINES, measure } = require('./turns');
const { figure, times, verdict } = require('./verdict');
const workloads = require('./workloads');

const USAGE = `npm run bench -- [FILE] [options]
  FILE            header lists, one JSON array of [name, value] a line; default: our own sets
  --only PATTERN  the workloads whose group or title matches
  --passes N      sets of new processes for each timed workload; default: 1
  --node PATH     the Node to measure; default: this one
  --json FILE     also write the figures there, for bench/publish.js`;

const fromCaller = (file) => file && path.resolve(process.env.INIT_CWD ?? '.', file);

function readOptions() {
  const text = { type: 'string' };
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { only: text, passes: text, node: text, json: text },
  });
  const passes = Number(values.passes ?? 1);
  if (!Number.isInteger(passes) || passes < 1) throw new Error('--passes must be a count from 1');
  const pattern = new RegExp(values.only ?? '', 'i');
  const chosen = workloads.filter(({ group, title }) => pattern.test(`${group}: ${title}`));
  if (chosen.length === 0) throw new Error(`no workload matches ${values.only}`);
  const [corpus, json] = [positionals[0], values.json].map(fromCaller);
  if (corpus !== undefined) fs.accessSync(corpus);
  return { chosen, corpus, json, passes, node: values.node ?? process.execPath };
}

function print({ title, unit, targets = [] }, figures) {
  console.log(`\n${title}`);
  for (const [name, value] of Object.entries(figures)) {
    const isPeer = !ENGINES.includes(name) && name !== 'floor';
    const ratios = ENGINES.map((engine) => `${engine} ${times(value / figures[engine])}`);
    const line = `  ${name.padEnd(22)}${figure(value).padStart(10)} ${unit}`;
    console.log(isPeer ? `${line}   ${ratios.join(', ')}` : line);
  }
  for (const target of targets) {
    const { wanted, found, met } = verdict(target, figures);
    console.log(`  target ${wanted}: ${found}, ${met ? 'met' : 'MISSED'}`);
  }
}

function printPython(results) {
  const summaries = ENGINES.map((engine) => summarizePython(results, engine));
  if (summaries[0] === undefined) return;
  console.log(`\nAgainst Python's multidict, over ${summaries[0].count} workloads`);
  for (const [name, atLeast] of Object.entries(PYTHON_TARGETS)) {
    const found = ENGINES.map((engine, at) => `${engine} ${times(summaries[at][name])}`);
    const outcome = summaries[0][name] >= atLeast ? 'met' : 'MISSED';
    console.log(`  ${name}: ${found.join(', ')}; target ${atLeast}×, ${outcome}`);
  }
}

async function main(options) {
  const node = execFileSync(options.node, ['--version'], { encoding: 'utf8' }).trim();
  const cpu = os.cpus()[0].model;
  console.log(`Node ${node} on ${cpu}; headers from ${options.corpus ?? 'bench/header-sets.js'}`);
  console.log('Lower is better. A ratio is the peer divided by ours.');
  const results = {};
  for (const workload of options.chosen) {
    const missing = workload.missing?.();
    if (missing) console.log(`\n${workload.title}\n  not run: ${missing}`);
    else print(workload, (results[workload.title] = await measure(workload, options)));
  }
  printPython(results);
  if (options.json) fs.writeFileSync(options.json, JSON.stringify(results, null, 2));
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}
main(options);
