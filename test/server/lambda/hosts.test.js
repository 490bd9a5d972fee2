// Hosts that make up a request of their own.
const http = require('node:http');
const zlib = require('node:zlib');
const serverlessExpress = require('@codegenie/serverless-express');
const awsLambdaFastify = require('@fastify/aws-lambda');
const express = require('express');
const Fastify = require('fastify');
const serverless = require('serverless-http');
const { HeaderMap } = require('multidict-native');
const { readForm } = require('multidict-native/forms');
const { requestArgs } = require('multidict-native/werkzeug');
const events = require('../../support/events');
const { serving } = require('../../support/servers');

const URLENCODED = 'application/x-www-form-urlencoded';
const reply = new HeaderMap({ 'Set-Cookie': ['a=1', 'b=2'], 'Content-Type': 'application/json' });

async function seenIn(req) {
  const headers = HeaderMap.fromIncoming(req);
  return {
    token: headers.get('Authorization'),
    city: Buffer.from(headers.get('City'), 'latin1').toString(),
    strings: headers.toRaw().every((cell) => typeof cell === 'string'),
    q: requestArgs(req).get('q'),
    user: (await readForm(req)).fields.get('user'),
  };
}

const expressApp = () =>
  express().post('/p', async (req, res) => {
    const seen = await seenIn(req);
    new HeaderMap({ Link: '</a>' }).writeEarlyHints(res);
    reply.writeHead(res, 200).end(JSON.stringify(seen));
  });

function fastifyApp() {
  const app = Fastify();
  app.addContentTypeParser('*', (request, body, done) => done(null));
  return app.post('/p', (request, answer) => (reply.applyTo(answer), seenIn(request.raw)));
}

test.each([
  ['serverless-http', () => serverless(expressApp())],
  ['@codegenie/serverless-express', () => serverlessExpress({ app: expressApp() })],
  ['@fastify/aws-lambda', () => awsLambdaFastify(fastifyApp())],
])('nothing is lost under %s', async (_, create) => {
  const event = { ...events().http, rawQueryString: 'q=é', queryStringParameters: { q: 'é' } };
  Object.assign(event.headers, { authorization: 'secret', city: '東京' });
  const { body, cookies } = await create()(event, {});
  expect(JSON.parse(body)).toEqual({
    token: 'secret',
    city: '東京',
    strings: true,
    q: 'é',
    user: 'ann',
  });
  expect(cookies).toEqual(['a=1', 'b=2']);
});

test.each([
  ['serverless-http', (app) => serverless(app)],
  ['@codegenie/serverless-express', (app) => serverlessExpress({ app })],
])('a byte above 0x7F in a header leaves the body alone under %s', async (_, create) => {
  const headers = { 'x-user': 'caf\xe9', 'content-disposition': 'inline; filename=caf\xe9' };
  const app = express().use((req, res) => (new HeaderMap(headers).applyTo(res), res.send('é')));
  expect(await create(app)(events().http, {})).toMatchObject({ headers, body: 'é' });
});

test("Fastify's inject may leave a field undefined", async () => {
  const app = Fastify().get('/', async (request) => HeaderMap.fromIncoming(request.raw).toRaw());
  const answer = await app.inject({ url: '/', headers: { 'user-agent': undefined, age: 5 } });
  expect(answer.json()).toEqual(['age', '5', 'host', 'localhost:80']);
});

test("the bytes in an IncomingMessage that no parser has filled in are not taken for a host's text", () => {
  const rawHeaders = ['City', Buffer.from('Zürich').toString('latin1')];
  const message = Object.assign(new http.IncomingMessage(null), { rawHeaders });
  expect(HeaderMap.fromIncoming(message).toRaw()).toEqual(rawHeaders);
});

test('made-up fields are validated', () => {
  const made = () => HeaderMap.fromIncoming({ rawHeaders: [], headers: { a: '1\r\nb: 2' } });
  expect(made).toThrow(
    expect.objectContaining({ code: 'ERR_MULTIDICT_HEADER_VALUE', status: 400 }),
  );
});

test.each([
  [{}, 'a=1&a=2'],
  [{ 'content-encoding': 'gzip' }, zlib.gzipSync('a=1&a=2')],
])('a body that the host has kept in rawBody is read, with %j', (more, body) => {
  const verify = (req, res, bytes) => (req.rawBody = bytes);
  const app = express().use(express.urlencoded({ verify }), async (req, res) => {
    const wrapper = { headers: req.headers, body: req.body, rawBody: req.rawBody };
    res.json([(await readForm(req)).fields.getall('a'), (await readForm(wrapper)).fields.size]);
  });
  return serving(
    app,
    async (url) => {
      const answer = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': URLENCODED, ...more },
        body,
      });
      expect(await answer.json()).toEqual([['1', '2'], 2]);
    },
    http.createServer,
  );
});

test("a kept body is read though the request's own signal has fired", async () => {
  const request = {
    headers: { 'content-type': URLENCODED },
    rawBody: 'a=1',
    signal: AbortSignal.abort(),
  };
  expect((await readForm(request)).fields.get('a')).toBe('1');
});

test('the headers and body of an event are enough for readForm', async () => {
  const { headers, body } = events().http;
  expect((await readForm({ headers, body, isBase64Encoded: true })).fields.get('user')).toBe('ann');
});
