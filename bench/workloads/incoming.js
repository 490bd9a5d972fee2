// Reading a request's headers as a handler gets the request. By then node:http has built `req.headers`,
// and a framework its request, so neither is timed.
const { IncomingMessage, ServerResponse } = require('node:http');
const { Socket } = require('node:net');
const { useEveryClass } = require('../every-class');
const { requestLists } = require('../inputs');
const {
  eachProperty,
  fetchHeaders,
  getEach,
  rawOf,
  receive,
  sixGets,
  sixProperties,
} = require('../reads');
const { read, timed } = require('../timing');

/** So many inputs are made ahead that each has left the processor's nearer caches when it is read. */
const COLD = { batch: 20_000, aged: true };

/** @param wrap - Makes a framework's request from Node's. */
function onRequests(corpus, run, { wrap = (req) => req, ...options } = {}) {
  const socket = new Socket();
  const make = (list) => {
    const req = receive(new IncomingMessage(socket), rawOf(list));
    Object.assign(req, { httpVersionMajor: 1, httpVersionMinor: 1, method: 'GET', url: '/' });
    // node:http looks for Host before it calls the handler.
    if (req.headers.host === undefined) throw new Error('a request has no Host');
    return wrap(req);
  };
  return timed(requestLists(corpus), make, run, options);
}

const sixFirsts = (lists) =>
  read(lists['user-agent']?.[0]) +
  read(lists['content-type']?.[0]) +
  read(lists['content-length']?.[0]) +
  read(lists['cache-control']?.[0]) +
  read(lists['authorization']?.[0]) +
  read(lists['x-request-id']?.[0]);

const onFetchRequests = (corpus, wrap) =>
  onRequests(corpus, (request) => sixGets(request.headers), { wrap });

const incoming = {
  title: 'fromIncoming, 6 gets',
  ours: ({ lib: { HeaderMap }, corpus }) =>
    onRequests(corpus, (req) => sixGets(HeaderMap.fromIncoming(req))),
  peers: {
    'req.headers': ({ corpus }) => onRequests(corpus, (req) => sixProperties(req.headers)),
    'req.headersDistinct': ({ corpus }) =>
      onRequests(corpus, (req) => sixFirsts(req.headersDistinct)),
    async srvx({ corpus }) {
      const { NodeRequest } = await import('srvx/node');
      return onFetchRequests(
        corpus,
        (req) => new NodeRequest({ req, res: new ServerResponse(req) }),
      );
    },
    async '@hono/node-server'({ corpus }) {
      const { getRequestListener } = await import('@hono/node-server');
      let request;
      const listener = getRequestListener((given) => ((request = given), new Promise(() => {})));
      return onFetchRequests(corpus, (req) => (listener(req, new ServerResponse(req)), request));
    },
    'new Headers': ({ corpus }) =>
      onRequests(corpus, (req) => sixGets(fetchHeaders(req.rawHeaders))),
  },
  targets: [
    { over: ['req.headersDistinct'], atLeast: 2 },
    { over: ['typescript'], atLeast: 0.9 },
  ],
};

const byVariable = (title, options) => ({
  title,
  turns: options && 12,
  ours: ({ lib: { HeaderMap }, corpus }) =>
    onRequests(corpus, (req) => getEach(HeaderMap.fromIncoming(req)), options),
  peers: {
    'req.headers': ({ corpus }) => onRequests(corpus, (req) => eachProperty(req.headers), options),
  },
});

const withEdits = {
  title: 'fromIncoming with edits, 6 gets',
  ours: ({ lib: { HeaderMap }, corpus }) =>
    onRequests(corpus, (req) => sixGets(HeaderMap.fromIncoming(req, { edits: true }))),
  peers: { 'req.headers': incoming.peers['req.headers'] },
};

const byConstant = {
  title: 'fromIncoming, 6 gets by hdrs constant',
  ours({ lib: { HeaderMap, hdrs, istr }, corpus }) {
    const requestId = istr('X-Request-Id');
    return onRequests(corpus, (req) => {
      const headers = HeaderMap.fromIncoming(req);
      return (
        read(headers.get(hdrs.USER_AGENT)) +
        read(headers.get(hdrs.CONTENT_TYPE)) +
        read(headers.get(hdrs.CONTENT_LENGTH)) +
        read(headers.get(hdrs.CACHE_CONTROL)) +
        read(headers.get(hdrs.AUTHORIZATION)) +
        read(headers.get(requestId))
      );
    });
  },
  peers: {
    'ours, by string'({ corpus }) {
      const lib = require('multidict-native');
      useEveryClass(lib);
      return incoming.ours({ lib, corpus });
    },
  },
  targets: [{ over: ['ours, by string'], atLeast: 1 }],
};

module.exports = [
  incoming,
  byVariable('fromIncoming, 6 gets by variable'),
  byVariable('fromIncoming, 6 gets by variable, out of cache', COLD),
  withEdits,
  byConstant,
];
