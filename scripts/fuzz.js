// Fuzzes the C++ under the sanitizers, then tries the scanners at page boundaries.
//
// usage: npm run fuzz -- [--brief] [TARGET ...]
// Each target runs for ten minutes; with --brief, for a fixed number of runs from a fixed seed.
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');

const seeds = require('../fuzz/seeds');
const { attempt, fail, inRoot, run, say } = require('./lib/project');
const { compileSanitized } = require('./lib/sanitize');

/** The targets that read their input a vector at a time. */
const SCANNERS = ['headers', 'query', 'multipart', 'folded'];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { brief: { type: 'boolean' } },
});
const budget = values.brief ? ['-seed=1', '-runs=50000'] : ['-max_total_time=600'];

function fuzz(target) {
  const folder = inRoot('.cache/fuzz', target);
  const corpus = path.join(folder, 'corpus');
  // What a long run learnt is kept for the next; a brief run must be the same each time.
  if (values.brief) fs.rmSync(corpus, { recursive: true, force: true });
  fs.mkdirSync(corpus, { recursive: true });
  const seedFiles = seeds[target].map((seed, i) => {
    const file = path.join(corpus, `seed-${i}`);
    fs.writeFileSync(file, seed, 'latin1');
    return file;
  });

  const fuzzer = path.join(folder, 'fuzzer');
  compileSanitized(fuzzer, ['-fsanitize=fuzzer', `fuzz/${target}.cc`]);
  const flags = [...budget, '-max_len=1024', '-timeout=10', `-artifact_prefix=${folder}/`];
  const { ok, output } = attempt(fuzzer, [...flags, corpus]);
  if (!ok) fail(`${target}:\n${output.split('\n').slice(-60).join('\n')}`);
  say(`${target}: ${/^Done .*/m.exec(output)[0]}, no finding`);

  if (!SCANNERS.includes(target)) return;
  const boundary = path.join(folder, 'page-boundary');
  compileSanitized(boundary, [`fuzz/${target}.cc`, 'fuzz/page_boundary.cc']);
  say(`${target}: ${run(boundary, seedFiles).trim()}, no fault`);
}

const known = Object.keys(seeds);
const unknown = positionals.find((target) => !known.includes(target));
if (unknown !== undefined) fail(`no target ${unknown}; there are ${known.join(', ')}`);
(positionals.length > 0 ? positionals : known).forEach(fuzz);
