const { once } = require('node:events');
const http2 = require('node:http2');
const { cancelStream } = require('../../../lib/server/workarounds/http2-cancel');
const { listen } = require('../../support/servers');

test('a stream is cancelled in the event in which its body ends, and the process survives', async () => {
  const server = http2.createServer().on('stream', (stream) => stream.respond());
  const session = http2.connect(await listen(server));
  const stream = session.request({ ':method': 'POST' }, { waitForTrailers: true });
  stream.on('error', () => {}).on('response', () => process.nextTick(cancelStream, stream.end()));
  const [received] = await once(server, 'stream');
  await once(received.resume(), 'close');
  expect(received.rstCode).toBe(http2.constants.NGHTTP2_CANCEL);
  session.destroy();
});
