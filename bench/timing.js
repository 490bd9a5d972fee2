/** How long one contender runs before it is the next one's turn. */
const TURN_NS = 30e6;
const WARM_UP_TURNS = 6;

/** Inputs are made this many at a time, so that they are about as warm as from a socket. */
const BATCH = 128;

/** What the benchmark does with each string that it gets, so that none can be optimised away. */
const read = (text) => (text ? text.charCodeAt(0) : 0);

/**
 * Times `run` over `sources`. `make` builds each input anew, outside the timing.
 *
 * @returns `checksum`, the sum of the results of one pass, on which contenders must agree; and
 *   `sample()`, which takes one turn and gives nanoseconds per input, divided by `per`.
 */
function timed(sources, make, run, { batch = BATCH, per = 1 } = {}) {
  let next = 0;
  let sink = 0;
  function sample() {
    let spent = 0;
    let count = 0;
    while (spent < TURN_NS) {
      const inputs = Array.from({ length: batch }, () => make(sources[next++ % sources.length]));
      const start = process.hrtime.bigint();
      for (let i = 0; i < batch; i++) sink = (sink + run(inputs[i])) | 0;
      spent += Number(process.hrtime.bigint() - start);
      count += batch;
    }
    return spent / count / per;
  }
  const checksum = sources.reduce((sum, source) => sum + run(make(source)), 0);
  for (let turn = 0; turn < WARM_UP_TURNS; turn++) sample();
  return { checksum, sample };
}

/** Bytes in use on and off the JavaScript heap, once garbage is gone. */
function retainedBytes() {
  // The second collection frees the buffers that the first one found dead.
  global.gc();
  global.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

module.exports = { median, read, retainedBytes, timed };
