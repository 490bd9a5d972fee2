// Runs one cell, and throws unless the content arrived whole or an error said why, and nothing is left.
const assert = require('node:assert/strict');
const { getEventListeners } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { Writable } = require('node:stream');
const { setTimeout: sleep } = require('node:timers/promises');
const { BODIES, CONTENT, REFUSALS, ROOM } = require('./bodies');
const { COMPLETE } = require('./consumers');
const subjects = require('./subjects');

const DEADLINE_MS = 5000;
const ENDINGS = { cut: 'cut', reset: 'reset', abort: 'stall' };

const descriptors = () => (process.platform === 'win32' ? 0 : fs.readdirSync('/dev/fd').length);
const full = () => Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });

async function eventually(what, holds) {
  for (const end = Date.now() + DEADLINE_MS; !holds(); await sleep(1))
    assert(Date.now() < end, what);
}

/** Makes every `FileHandle` share a disk with this much room, until the result is called. */
async function shrinkDisk(room) {
  const probe = await fs.promises.open(__filename);
  const handles = Object.getPrototypeOf(probe);
  await probe.close();
  const { writev } = handles;
  handles.writev = async function (pieces, at) {
    if (room === 0) throw full();
    const bytes = Buffer.concat(pieces).subarray(0, room);
    room -= bytes.length;
    return writev.call(this, [bytes], at);
  };
  return () => (handles.writev = writev);
}

function sinkWith(room, delay) {
  const chunks = [];
  const sink = new Writable({
    write(chunk, _, done) {
      chunks.push(chunk);
      const error = (room -= chunk.length) < 0 ? full() : null;
      if (delay) setTimeout(done, delay, error);
      else setImmediate(done, error);
    },
  });
  return Object.assign(
    sink.on('error', () => {}),
    { content: () => Buffer.concat(chunks) },
  );
}

/** Whether `error` names the cell's failure. */
function saysWhy({ subject, consumer, failure, place }, error) {
  if (subject === 'forwardBody') return error.code === 'FALSE';
  if (consumer === 'throws' && error.message === 'slip') return true;
  // The SDK hears nothing of a body's failure, and one that is refused may find its socket closed.
  if (consumer === 'S3 refuses' || (consumer === 'S3 PutObject' && failure !== 'none')) {
    if (error.$metadata || error.syscall === 'write') return true;
  }
  if (failure === 'abort') return error.name === 'AbortError';
  if (failure === 'full disk') return error.code === 'ENOSPC';
  if (failure in ENDINGS) return error.code === 'ERR_MULTIDICT_TRUNCATED';
  const expected = REFUSALS[failure]?.[place][1];
  return expected !== undefined && (error.status ?? error.code) === expected;
}

async function runCell(cell, { source, folder, random, bucket }) {
  const { subject, coding, consumer, failure, place } = cell;
  const { bytes, headers, at } = BODIES[coding];
  const content = subjects[subject].raw ? bytes : CONTENT;
  const [temporary, kept] = ['temporary', 'kept'].map((name) =>
    fs.mkdtempSync(path.join(folder, name)),
  );
  const before = descriptors();
  const room = failure === 'full disk' ? ROOM[place] : Infinity;
  const restoreDisk = room < Infinity ? await shrinkDisk(room) : undefined;
  const [sinks, readings] = [[], []];
  const sink = (delay) => sinks[sinks.push(sinkWith(room, delay)) - 1];
  const tools = { ...bucket, temporary, kept, sink, later: (reading) => readings.push(reading) };
  bucket.objects.clear();

  const stop = failure in ENDINGS ? at[place] : bytes.length;
  const plan = { bytes, headers, stop, ending: ENDINGS[failure] ?? 'end', random };
  const { request, sent, close } = await source.open(plan);
  const controller = new AbortController();
  const { signal } = controller;
  if (failure === 'abort' && cell.source === 'event') controller.abort();
  // A consumer that stands still keeps the bytes from going out.
  else if (failure === 'abort')
    Promise.race([sent, sleep(40)])
      .then(() => sleep(2))
      .then(() => controller.abort());

  let outcome;
  try {
    subjects[subject]
      .run(request, consumer, { ...REFUSALS[failure]?.[place][0], signal }, tools)
      .then(
        (result) => (outcome = { result }),
        (error) => (outcome = { error }),
      );
    await eventually('the call never settled', () => outcome);
    await eventually('a target was left open', () => sinks.every(({ closed }) => closed));
    const settled = [];
    for (const reading of readings)
      reading.then(
        (result) => settled.push(result),
        () => settled.push(undefined),
      );
    await eventually('a reading never settled', () => settled.length === readings.length);

    const { result, error } = outcome;
    const claims = [
      ...[result, ...settled].filter(Buffer.isBuffer),
      ...sinks.filter(({ writableFinished }) => writableFinished).map((one) => one.content()),
      ...bucket.objects.values(),
      ...fs.readdirSync(kept).map((name) => fs.readFileSync(path.join(kept, name))),
    ];
    assert(
      claims.every((claim) => claim.equals(content)),
      'less than the content passed for all of it',
    );
    if (error) assert(saysWhy(cell, error), `the wrong error: ${error.stack}`);
    if (!error && consumer in COMPLETE) {
      assert(failure === 'none' || failure === 'full disk', 'the failure went unreported');
      assert(claims.length > 0 || sinks.some(({ errored }) => errored), 'the content was lost');
    }
    for (const event of ['data', 'readable'])
      assert(!request.listenerCount?.(event), `a ${event} listener is left`);
    assert.equal(getEventListeners(signal, 'abort').length, 0, 'a listener is left on the signal');
  } finally {
    restoreDisk?.();
    close();
  }
  await eventually('a file is left', () => fs.readdirSync(temporary).length === 0);
  await eventually('a descriptor is left', () => descriptors() <= before);
  for (const made of [temporary, kept]) fs.rmSync(made, { recursive: true });
}

module.exports = { runCell };
