// The calls under test, each used as the manual shows.
const { once } = require('node:events');
const { addAbortSignal, PassThrough } = require('node:stream');
const { pipeline } = require('node:stream/promises');
const { readForm, readParts } = require('multidict-native/forms');
const { forwardBody } = require('multidict-native/proxy');
const { CONSUMERS } = require('./consumers');

const whole = (where) => ({
  consumers: Object.keys(CONSUMERS),
  async run(request, consumer, options, tools) {
    const { files, dispose } = await readForm(request, { ...options, ...where(tools) });
    try {
      return await CONSUMERS[consumer](files.getone('f'), tools);
    } finally {
      await dispose();
    }
  },
});

const parts = {
  consumers: Object.keys(CONSUMERS),
  async run(request, consumer, options, tools) {
    let result;
    for await (const part of readParts(request, options)) {
      if (part.name === 'f') result = await CONSUMERS[consumer](part, tools);
      if (result === 'leave') break;
    }
    return result;
  },
};

/** Each gives the target of `forwardBody`, and a promise of its end. */
const TARGETS = {
  'reads all': ({ sink }) => [sink()],
  'reads slowly': ({ sink }) => [sink(1)],
  pipeline({ sink }) {
    const through = new PassThrough();
    return [through, pipeline(through, sink())];
  },
  throws: ({ sink }) => [
    Object.assign(sink(), {
      write: () => {
        throw new Error('slip');
      },
    }),
  ],
  breaks({ sink }) {
    const target = sink(1);
    setImmediate(() => target.destroy());
    return [target, once(target, 'close')];
  },
};

const forwarding = {
  consumers: Object.keys(TARGETS),
  // It takes Node's streams, and has no limits. Only a protocol can tell it that a body is cut.
  takes: ({ source, coding, failure }) =>
    !['fetch', 'event'].includes(source) &&
    coding === 'none' &&
    !['limit', 'rule', 'filter'].includes(failure) &&
    (source !== 'stream' || failure !== 'cut'),
  raw: true,
  async run(request, consumer, { signal }, tools) {
    const [target, ended] = TARGETS[consumer](tools);
    const [sent] = await Promise.all([
      forwardBody(request, addAbortSignal(signal, target)),
      ended?.catch(() => {}),
    ]);
    if (!sent) throw Object.assign(new Error('not forwarded'), { code: 'FALSE' });
  },
};

module.exports = {
  'readForm in memory': whole(() => ({ bufferBytes: Infinity })),
  'readForm on disk': whole(({ temporary }) => ({ tempDir: temporary })),
  'readForm with uploadDir': whole(({ temporary }) => ({ uploadDir: temporary })),
  readParts: parts,
  forwardBody: forwarding,
};
