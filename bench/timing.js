/** How long one contender runs before it is the next one's turn. */
const TURN_NS = 8e6;
const WARM_UP_NS = 200e6;

/** Inputs are made this many at a time, so that they are about as warm as from a socket. */
const BATCH = 128;

/** What the benchmark does with each string that it gets, so that none can be optimised away. */
const read = (text) => (text ? text.charCodeAt(0) : 0);

/**
 * Times `run` over `sources`. `make` builds each input anew, outside the timing. With `aged`, each
 * batch also leaves the young generation there, or the time would be the collector's for moving it.
 *
 * @returns `checksum`, the sum of the results of one pass, on which contenders must agree; and
 *   `sample()`, which takes one turn and gives nanoseconds per input, divided by `per`.
 */
function timed(sources, make, run, { batch = BATCH, per = 1, aged = false } = {}) {
  let next = 0;
  let sink = 0;
  function turn() {
    let spent = 0;
    let count = 0;
    while (spent < TURN_NS) {
      const inputs = Array.from({ length: batch }, () => make(sources[next++ % sources.length]));
      for (let i = 0; aged && i < 2; i++) global.gc({ type: 'minor' });
      const start = process.hrtime.bigint();
      for (let i = 0; i < batch; i++) sink = (sink + run(inputs[i])) | 0;
      spent += Number(process.hrtime.bigint() - start);
      count += batch;
    }
    return { spent, each: spent / count / per };
  }
  const checksum = sources.reduce((sum, source) => sum + run(make(source)), 0);
  for (let spent = 0; spent < WARM_UP_NS;) spent += turn().spent;
  return { checksum, sample: () => turn().each };
}

/** As {@link timed}, for work that gives a promise. It runs on one input at a time. */
async function timedAsync(make, run) {
  async function turn() {
    let spent = 0;
    let count = 0;
    for (; spent < TURN_NS; count++) {
      const input = make();
      const start = process.hrtime.bigint();
      await run(input);
      spent += Number(process.hrtime.bigint() - start);
    }
    return { spent, each: spent / count };
  }
  const checksum = await run(make());
  for (let spent = 0; spent < 3 * WARM_UP_NS;) spent += (await turn()).spent;
  return { checksum, sample: async () => (await turn()).each };
}

/** Bytes in use on and off the JavaScript heap, once garbage is gone. */
function retainedBytes() {
  // The second collection frees the buffers that the first one found dead.
  global.gc();
  global.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

module.exports = { read, retainedBytes, timed, timedAsync };
