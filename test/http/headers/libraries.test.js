// Header work beside the libraries that real applications have.
const http = require('node:http');
const http2 = require('node:http2');
const otel = require('@opentelemetry/api');
const { W3CTraceContextPropagator } = require('@opentelemetry/core');
const aws4 = require('aws4');
const cors = require('cors');
const express = require('express');
const fastify = require('fastify');
const helmet = require('helmet');
const CachePolicy = require('http-cache-semantics');
const { HeaderMap } = require('multidict-native');
const { createProxy } = require('multidict-native/proxy');
const { answerOf, exchange, own, recorder } = require('../../support/loopback');
const { listen } = require('../../support/servers');

describe('a cache on http-cache-semantics', () => {
  const shaped = (text) => HeaderMap.parse(text).toObject({ joined: true });
  const request = (text) => ({ method: 'GET', url: '/', headers: shaped(text) });
  const policyOf = (answer) =>
    new CachePolicy(request('Accept: a\nAccept: b\nX-Lang: en'), {
      status: 200,
      headers: shaped(answer),
    });

  test('does not store a response whose second Cache-Control is private', () => {
    expect(policyOf('Cache-Control: max-age=60').storable()).toBe(true);
    expect(policyOf('Cache-Control: max-age=60\nCACHE-CONTROL: private').storable()).toBe(false);
  });

  test('follows every Vary, and gives every cookie back', () => {
    const cookies = 'Set-Cookie: a=1\nSet-Cookie: b=2';
    const policy = policyOf(
      `Cache-Control: public, max-age=60\nVary: Accept\nvary: X-Lang\n${cookies}`,
    );
    const isHit = (text) => policy.satisfiesWithoutRevalidation(request(text));
    expect(
      ['accept: a, b\nx-lang: en', 'Accept: a\nX-Lang: en', 'Accept: a, b\nX-Lang: fr'].map(isHit),
    ).toEqual([true, false, false]);
    expect(new HeaderMap(policy.responseHeaders()).getAll('Set-Cookie')).toEqual(['a=1', 'b=2']);
  });
});

test('a gateway strips by prefix, passes the trace on, and signs what it sends', async () => {
  const credentials = { accessKeyId: 'id', secretAccessKey: 'secret' };
  const sign = (headers) =>
    aws4.sign({ service: 'execute-api', path: '/', headers }, credentials).headers;
  const propagator = new W3CTraceContextPropagator();
  const setter = { set: (map, name, value) => map.set(name, value) };
  const getter = { get: (map, name) => map.getJoined(name), keys: (map) => [...map.keys()] };
  const upstream = await recorder();
  const gateway = http.createServer((req, res) => {
    const headers = HeaderMap.fromIncoming(req).stripHopByHop();
    const trace = otel.trace.getSpanContext(propagator.extract(otel.ROOT_CONTEXT, headers, getter));
    const span = { ...trace, spanId: '2'.repeat(16) };
    headers.delete(/^x-internal-/);
    propagator.inject(otel.trace.setSpanContext(otel.ROOT_CONTEXT, span), headers, setter);
    const signed = new HeaderMap(sign(headers.toOutgoing()));
    http.get(upstream.url, { headers: signed.toOutgoing() }, () => res.end());
  });
  await exchange(await listen(gateway), [
    'Host: h',
    'X-Internal-User: root',
    'x-INTERNAL-role: admin',
    `Traceparent: 00-${'a'.repeat(32)}-${'1'.repeat(16)}-01`,
    'Tracestate: a=1',
    'tracestate: b=2',
    'X-Tag: 1',
    'x-tag: 2',
  ]);
  const arrived = HeaderMap.parse(upstream.heads[0].join('\n')).stripHopByHop();
  const { authorization, ...others } = arrived.toObject();
  expect(others).toEqual({
    host: 'h',
    traceparent: `00-${'a'.repeat(32)}-${'2'.repeat(16)}-01`,
    tracestate: 'a=1,b=2',
    'x-amz-date': expect.any(String),
    'x-tag': ['1', '2'],
  });
  expect(sign(others).Authorization).toBe(authorization);
});

describe('a response is read, edited and written back', () => {
  function edit(target) {
    const headers = new HeaderMap(target.getHeaders());
    headers.delete(/^x-(frame|gone)/);
    headers.append('Vary', 'Accept');
    headers.applyTo(target, { replace: true });
  }

  test('after helmet, cors and a cookie, in Express', async () => {
    const app = express().use(helmet(), cors({ origin: true }));
    app.get('/', (req, res) => {
      if ('edit' in req.query) edit(res.cookie('a', '1').cookie('b', '2'));
      res.end();
    });
    const url = await listen(http.createServer(app));
    const get = async (target) => {
      const { lines } = await exchange(url, ['Host: h', 'Origin: http://o'], {
        startLine: `GET ${target} HTTP/1.1`,
      });
      return HeaderMap.parse(own(lines).join('\n')).toObject();
    };
    const { 'x-frame-options': deleted, ...before } = await get('/');
    expect([deleted, before.vary]).toEqual(['SAMEORIGIN', 'Origin']);
    expect(await get('/?edit')).toEqual({
      ...before,
      vary: ['Origin', 'Accept'],
      'set-cookie': ['a=1; Path=/', 'b=2; Path=/'],
    });
  });

  const EARLIER = { 'X-Gone': '1', Vary: 'Origin', 'Set-Cookie': ['a=1', 'b=2'] };
  const EDITED = ['vary: Origin', 'vary: Accept', 'set-cookie: a=1', 'set-cookie: b=2'];

  test.each([http, http2])('on a response of Node, %#', async (protocol) => {
    const lines = await answerOf(protocol, (res) => {
      new HeaderMap(EARLIER).applyTo(res);
      edit(res);
    });
    expect(own(lines)).toEqual(EDITED);
  });

  test.each([http, http2])('and a Date that was set goes too, %#', async (protocol) => {
    const lines = await answerOf(protocol, (res) => {
      res.setHeader('Date', new Date(0).toUTCString());
      new HeaderMap().applyTo(res, { replace: true });
    });
    expect(lines.join()).not.toContain('1970');
  });

  test.each(['fastify', 'fastify4'])('on a reply of %s', async (name) => {
    const app = require(name)().get('/', (request, reply) => {
      reply.raw.setHeader('X-Gone-Too', '1');
      edit(reply.headers(EARLIER));
      reply.send();
    });
    await app.ready();
    expect(own((await exchange(await listen(app.server))).lines)).toEqual(EDITED);
  });

  test('on a fetch Headers', () => {
    const target = new HeaderMap(EARLIER).toFetch();
    new HeaderMap({ 'Set-Cookie': 'c=3' }).applyTo(target, { replace: true });
    expect([...target]).toEqual([['set-cookie', 'c=3']]);
  });

  test('and a call that throws removes nothing', async () => {
    const lines = await answerOf(http2, (res) => {
      res.setHeader('A', '1');
      const apply = (init, replace) => () => new HeaderMap(init).applyTo(res, { replace });
      expect(apply({ ETag: ['"a"', '"b"'] }, true)).toThrow('values that differ');
      expect(apply({}, 'yes')).toThrow('replace must be a boolean');
    });
    expect(own(lines)).toEqual(['a: 1']);
  });
});

describe('a member of Vary that is there already is not added again', () => {
  const headers = HeaderMap.parse('Vary: ORIGIN\nA: 1\nvary: accept, Cookie, Range\nVary: cookie');
  const EARLIER = 'Origin, Accept';
  const varyOf = (lines) => HeaderMap.parse(own(lines).join('\n')).getJoined('Vary');
  const MERGED = 'Origin, Accept, Cookie, Range';

  test.each([
    ['applyTo', http, (res) => headers.applyTo(res)],
    ['applyTo', http2, (res) => headers.applyTo(res)],
    ['writeHead', http, (res) => headers.writeHead(res, 200)],
    ['writeHead', http2, (res) => headers.writeHead(res, 200)],
  ])('by %s, %#', async (_, protocol, write) => {
    const lines = await answerOf(protocol, (res) => (res.setHeader('Vary', EARLIER), write(res)));
    expect(varyOf(lines)).toBe(MERGED);
  });

  test('on a Fastify reply and a fetch Headers', async () => {
    const app = fastify().get('/', (request, reply) => {
      reply.raw.setHeader('Vary', 'Origin');
      headers.applyTo(reply.header('Vary', EARLIER));
      reply.send();
    });
    await app.ready();
    const target = new Headers({ Vary: EARLIER });
    headers.applyTo(target);
    const { lines } = await exchange(await listen(app.server));
    expect([varyOf(lines), target.get('vary')]).toEqual([MERGED, MERGED]);
  });

  test('by the proxy, behind cors', async () => {
    const upstream = await recorder(
      'HTTP/1.1 204 OK\r\nVary: origin, Accept\r\nConnection: close\r\n\r\n',
    );
    const proxy = createProxy(upstream.url);
    const app = express().use(cors({ origin: true }), proxy);
    const { lines } = await exchange(await listen(http.createServer(app)), [
      'Host: h',
      'Origin: http://o',
    ]);
    await proxy.close();
    expect(varyOf(lines)).toBe('Origin, Accept');
  });

  test('but a response without one gets the lines as they are', async () => {
    const lines = await answerOf(http, (res) => headers.applyTo(res));
    expect(varyOf(lines)).toBe(headers.getJoined('Vary'));
  });
});
