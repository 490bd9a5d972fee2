const http = require('node:http');
const http2 = require('node:http2');
const { text } = require('node:stream/consumers');
const express = require('express');
const fastify = require('fastify');
const { LimitError } = require('multidict-native');
const { ImmutableMultiDict, requestArgs } = require('multidict-native/werkzeug');
const { listen } = require('../../support/servers');

test.each([
  ['/search?q=flask&page=2', { q: ['flask'], page: ['2'] }],
  ['http://example.com/?a=1&a=2#b=3', { a: ['1', '2'] }],
  ['/path#not?a=query', {}],
  ['/??a=1?', { '?a': ['1?'] }],
  ['/?a=é+%C3%A9', { a: ['é é'] }],
  ['*', {}],
])('reads the query of %s', (url, expected) => {
  const args = requestArgs({ url });
  expect(args).toBeInstanceOf(ImmutableMultiDict);
  expect(args.toDict({ flat: false })).toEqual(expected);
});

test('gives defaults and converts', () => {
  const parseDate = (value) => new Date(value).toISOString();
  const args = requestArgs(new Request('http://localhost/?id=7&from=2024-02-03&to=soon'));
  expect([args.get('page', 1), args.get('id'), args.get('id', undefined, Number)]).toEqual([
    1,
    '7',
    7,
  ]);
  expect(args.get('from', undefined, parseDate)).toBe('2024-02-03T00:00:00.000Z');
  expect(args.get('to', undefined, parseDate)).toBeUndefined();
});

test('takes the options of parseQuery', () => {
  expect(requestArgs({ url: '/?a=%80' }, { encoding: 'windows-1252' }).get('a')).toBe('€');
  expect(() => requestArgs({ url: '/?a&b' }, { maxFields: 1 })).toThrow(LimitError);
});

test.each([undefined, null, {}, '/?a=1'])('refuses %p as a request', (request) => {
  expect(() => requestArgs(request)).toThrow('requestArgs: request.url must be a string');
});

const greet = (request) => `hello ${requestArgs(request).getone('name')}`;

function startExpress() {
  const app = express().set('env', 'test');
  app.use(
    '/hello',
    express.Router().all('/', (request, response) => response.send(greet(request))),
  );
  return listen(http.createServer(app));
}

async function startFastify() {
  const app = fastify().all('/hello', async (request) => greet(request));
  await app.ready();
  return listen(app.server);
}

test.each([
  ['Express', startExpress],
  ['Fastify', startFastify],
])('%s answers a missing argument with 400', async (_, start) => {
  const url = await start();
  const ask = async (query, init) => {
    const response = await fetch(`${url}/hello${query}`, init);
    return [response.status, await response.text()];
  };
  expect(await ask('?name=a+b&name=c')).toEqual([200, 'hello a b']);
  expect(await ask('?other=1')).toEqual([400, expect.stringContaining('no key')]);
  // The body is no part of the arguments.
  expect((await ask('', { method: 'POST', body: 'name=a' }))[0]).toBe(400);
});

test('decodes the unescaped bytes that http2 lets into a path', async () => {
  const server = http2.createServer((request, response) => response.end(greet(request)));
  const client = http2.connect(await listen(server));
  try {
    const path = Buffer.from('/?name=é中').toString('latin1');
    expect(await text(client.request({ ':path': path }))).toBe('hello é中');
  } finally {
    client.close();
  }
});
