// A proxy that is built from the three functions has the guards of `createProxy`.
const { once } = require('node:events');
const http = require('node:http');
const { text } = require('node:stream/consumers');
const {
  createProxy,
  forwardBody,
  forwardRequest,
  forwardResponse,
} = require('multidict-native/proxy');
const { headersKept } = require('../../support/header-limit');
const { exchange, recorder } = require('../../support/loopback');
const { listen } = require('../../support/servers');

const fromParts = (origin) => async (req, res) => {
  try {
    const { method, path, headers } = forwardRequest(req);
    const outgoing = http.request(origin, { method, path, headers: headers.toRaw() });
    forwardBody(req, outgoing);
    const [answer] = await once(outgoing, 'response');
    forwardResponse(answer).writeHead(res, answer.statusCode);
    forwardBody(answer, res);
  } catch (error) {
    res.writeHead(error.status ?? 502).end();
  }
};

const echo = () => listen(http.createServer(async (req, res) => res.end(await text(req))));
const many = (count) => Array(count).fill('a: 1');
const post = (url, lines = []) =>
  exchange(url, ['Host: h', ...lines, 'Content-Length: 4'], {
    startLine: 'POST / HTTP/1.1',
    body: 'sent',
  });

describe.each([
  ['createProxy', createProxy],
  ['the parts', fromParts],
])('%s', (_, proxyTo) => {
  test.each([1005, 1200])('a POST with %i headers, its length last, is a 431', async (count) => {
    const url = await listen(http.createServer(proxyTo(await echo())));
    expect((await post(url, many(count))).startLine).toContain(' 431 ');
  });

  test('a body passes although middleware has deleted its length', async () => {
    const proxy = proxyTo(await echo());
    const server = http.createServer((req, res) => {
      delete req.headers['content-length'];
      proxy(req, res);
    });
    expect((await post(await listen(server))).body).toBe('sent');
  });

  test('a body that a parser has kept passes although middleware has changed its length', async () => {
    const proxy = proxyTo(await echo());
    const server = http.createServer(async (req, res) => {
      req.rawBody = await text(req);
      req.headers['content-length'] = '9';
      proxy(req, res);
    });
    expect((await post(await listen(server))).body).toBe('sent');
  });

  test('a write that throws breaks the response off, and nothing is uncaught', async () => {
    const proxy = proxyTo(await echo());
    const server = http.createServer((req, res) => {
      res.write = () => {
        throw new Error('a slip in middleware');
      };
      proxy(req, res);
    });
    const request = http.request(await listen(server), { method: 'POST' }).end('sent');
    await expect(once(request, 'response')).rejects.toThrow('socket hang up');
  });
});

test('forwardBody passes a body whose length Node has dropped', async () => {
  const server = http.createServer((req, res) => forwardBody(req, res));
  const { startLine, body } = await post(await listen(server), many(1200));
  if ((await headersKept(null, 1200)) === 'refused') expect(startLine).toContain(' 431 ');
  else expect(body).toContain('sent');
});

test('a response with 1,200 headers is refused, unless its request has lifted the limit', async () => {
  const { url } = await recorder(['HTTP/1.1 204 No Content', ...many(1200), '\r\n'].join('\r\n'));
  const countWith = async (maxHeadersCount) => {
    const [answer] = await once(Object.assign(http.get(url), { maxHeadersCount }), 'response');
    return forwardResponse(answer.resume()).size;
  };
  await expect(countWith(null)).rejects.toThrow(/maxHeadersCount|Header overflow/);
  expect(await countWith(0)).toBe(1200);
});
