// The soak's uploads: a server that stores each file, and clients of which a tenth leave.
const { once } = require('node:events');
const http = require('node:http');
const { form } = require('multidict-native/express');
const { forms } = require('multidict-native/fastify');
const { filesOf } = require('multidict-native/forms');
const { bodyOf, MULTIPART, randomBytes } = require('./form-bodies');

const FILE_BYTES = 50_000;
const BODY = bodyOf(5, randomBytes(FILE_BYTES));
const files = { file: { required: true, maxFiles: 1 } };

/** Each gives a server that is not listening yet. */
const SERVERS = {
  Express(options, handle) {
    const app = require('express')().set('env', 'test');
    app.post('/', form(options), async (req, res) => res.end(await handle(req, res)));
    return http.createServer(app);
  },
  async Fastify(options, handle) {
    const app = await require('fastify')().register(forms, options);
    await app.post('/', (request, reply) => handle(request, reply.raw)).ready();
    return app.server;
  },
};

/** Starts a server. `upload()` makes one request, and rejects if a handler did not get its file. */
async function start(name, uploadDir) {
  /** For each client that is to leave while its handler waits, what that handler calls. */
  const leaving = new Map();
  async function read(request, response) {
    const client = leaving.get(request.headers['x-id']);
    if (client !== undefined) await Promise.all([once(response, 'close'), client.leave()]);
    const reading = filesOf(request, files).file.bytes();
    client?.resolve(reading);
    return String((await reading).length);
  }
  const server = await SERVERS[name]({ files, uploadDir }, read);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const target = { host: '127.0.0.1', port: server.address().port, method: 'POST' };
  const agent = new http.Agent({ keepAlive: true });
  let sent = 0;

  async function upload() {
    const id = ++sent;
    const headers = { 'content-type': MULTIPART, 'content-length': BODY.length, 'x-id': id };
    const request = http.request({ ...target, agent, headers });
    if (id % 10 !== 0) {
      const [response] = await once(request.end(BODY), 'response');
      if ((await response.toArray()).join('') !== String(FILE_BYTES))
        throw new Error('a wrong answer');
      return;
    }
    request.on('error', () => {});
    if (id % 20 === 0) {
      await new Promise((written) => request.write(BODY.subarray(0, FILE_BYTES / 2), written));
      return void request.destroy();
    }
    await new Promise((resolve) => {
      leaving.set(String(id), { resolve, leave: () => request.destroy() });
      request.end(BODY);
    });
    leaving.delete(String(id));
  }
  return { upload, stop: () => server.close().closeAllConnections() };
}

module.exports = { FRAMEWORKS: Object.keys(SERVERS), start };
