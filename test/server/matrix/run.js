// Every call that reads a body, against every source, coding, consumer and failure.
//
// usage: npm run test:matrix -- [--sample COUNT] [--only PATTERN] [--seed NUMBER]
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { backend } = require('multidict-native');
const { standIn } = require('../../support/s3');
const { CODINGS, REFUSALS } = require('./bodies');
const { runCell } = require('./cell');
const sources = require('./sources');
const subjects = require('./subjects');

const PLACES = ['head', 'part', 'after'];
const FAILURES = [
  ['none', ''],
  ...['cut', 'reset', 'abort', 'full disk'].flatMap((failure) =>
    PLACES.map((place) => [failure, place]),
  ),
  ...Object.entries(REFUSALS).flatMap(([failure, places]) =>
    Object.keys(places).map((place) => [failure, place]),
  ),
];

function* allCells() {
  for (const [subject, { consumers, takes = () => true }] of Object.entries(subjects))
    for (const source of Object.keys(sources))
      for (const coding of CODINGS)
        for (const consumer of consumers)
          for (const [failure, place] of FAILURES) {
            const cell = { subject, source, coding, consumer, failure, place };
            // An event has arrived before anything reads it.
            if (takes(cell) && (source !== 'event' || failure !== 'reset')) yield cell;
          }
}

const titleOf = (cell) => Object.values(cell).join(' / ');

/** Whole numbers below a bound, which depend only on `text`. */
function randomFor(text) {
  let state = [...text].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 1);
  return (bound) => ((state = Math.imul(state, 1664525) + 1013904223) >>> 8) % bound;
}

/** `count` cells, as many of each subject. */
function sampleOf(cells, count, random) {
  const groups = Object.keys(subjects)
    .map((name) => cells.filter(({ subject }) => subject === name))
    .filter((group) => group.length > 0);
  return Array.from({ length: count }, (_, at) => groups[at % groups.length]).map(
    (group) => group[random(group.length)],
  );
}

async function main() {
  const text = { type: 'string' };
  const {
    sample,
    only = '',
    seed = '1',
  } = parseArgs({ options: { sample: text, only: text, seed: text } }).values;
  const matching = [...allCells()].filter((cell) => new RegExp(only).test(titleOf(cell)));
  if (matching.length === 0) throw new Error(`no cell matches ${only}`);
  const cells = sample ? sampleOf(matching, Number(sample), randomFor(seed)) : matching;

  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'matrix-'));
  const bucket = await standIn();
  const started = {};
  for (const [name, start] of Object.entries(sources)) started[name] = await start(folder);
  const faults = [];
  for (const event of ['uncaughtException', 'unhandledRejection', 'warning']) {
    process.on(event, (error) => faults.push(`${event}: ${error?.stack}`));
  }
  let failed = 0;
  for (const cell of cells) {
    const context = {
      source: started[cell.source],
      folder,
      bucket,
      random: randomFor(seed + titleOf(cell)),
    };
    await runCell(cell, context).catch((error) => faults.push(error.message));
    if (faults.length === 0) continue;
    console.log(`FAILED ${titleOf(cell)}\n  ${faults.splice(0).join('\n  ')}`);
    failed++;
  }
  for (const { stop } of Object.values(started)) stop();
  bucket.close();
  fs.rmSync(folder, { recursive: true });
  console.log(
    `Node ${process.version}, ${backend.name} engine\n${cells.length - failed} passed, ${failed} failed`,
  );
  process.exit(failed > 0 ? 1 : 0);
}

main().catch((error) => {
  console.error(error);
  process.exit(2);
});
