// A whole invocation: six headers and a query field read, and an answer with two cookies.
const [pageView] = require('../header-sets');
const { sixGets, sixProperties } = require('../reads');
const { timedAsync } = require('../timing');

const COOKIES = ['session=5b1e0c7a9d3f4e62a8c1; Path=/; HttpOnly', 'region=eu; Path=/'];
const { cookie, ...headers } = Object.fromEntries(
  pageView.map(([name, value]) => [name.toLowerCase(), value]),
);
const EVENT = JSON.stringify({
  version: '2.0',
  rawPath: '/',
  rawQueryString: 'q=desk%20lamp&page=2',
  queryStringParameters: { q: 'desk lamp', page: '2' },
  cookies: cookie.split('; '),
  headers,
  requestContext: { http: { method: 'GET', path: '/', sourceIp: '203.0.113.24' } },
  isBase64Encoded: false,
});

const invoking = (handler) =>
  timedAsync(
    () => JSON.parse(EVENT),
    async (event) => {
      const { body, cookies } = await handler(event, {});
      return body + cookies;
    },
  );

function listener(req, res) {
  const q = new URL(req.url, 'http://localhost').searchParams.get('q');
  res.setHeader('Content-Type', 'text/plain');
  res.setHeader('Set-Cookie', COOKIES);
  res.end(`${q} ${sixProperties({ ...req.headers, 'content-length': '', 'x-request-id': '' })}`);
}

module.exports = [
  {
    title: 'handle an event of payload 2.0',
    ours() {
      const { fromEvent, toResult } = require('multidict-native/lambda');
      return invoking((event) => {
        const { headers, query } = fromEvent(event);
        const reply = { 'Content-Type': 'text/plain', 'Set-Cookie': COOKIES };
        return toResult(event, { headers: reply, body: `${query.get('q')} ${sixGets(headers)}` });
      });
    },
    peers: {
      // What most handlers do. It serves only this kind of event, and validates nothing.
      'the event as it is': () =>
        invoking((event) => ({
          statusCode: 200,
          headers: { 'Content-Type': 'text/plain' },
          cookies: COOKIES,
          body: `${event.queryStringParameters.q} ${sixProperties(event.headers)}`,
        })),
      'serverless-http': () => invoking(require('serverless-http')(listener)),
      '@codegenie/serverless-express': () =>
        invoking(require('@codegenie/serverless-express')({ app: listener })),
    },
  },
];
