// The tables of README.md and docs/performance.md, by the name in their `<!-- table: -->` comment.
// A row has its words for the reader, the title of its workload, and optionally the peers to choose
// among. It is compared with the fastest of its peers.

const NODE_CLIENT = ['httpxy', 'http-proxy-3'];

module.exports = {
  headline: [
    ["Read a request's headers and look up 6", 'fromIncoming, 6 gets by variable'],
    ['`CIMultiDict.get` among 100 keys', 'CIMultiDict: get, 100 keys'],
    ['`MultiDict.get` among 100 keys', 'MultiDict: get, 100 keys'],
    ['The dictionaries, mean of 90 workloads', 'python: geometric mean'],
    ['Parse a query of 12 fields and read them', 'parse and read 12 fields, half escaped'],
    ['5 fields and a 50 KB file in Express', 'Express: 5 fields and a 50 KB file'],
    ['5 fields and a 50 KB file in Fastify', 'Fastify: 5 fields and a 50 KB file'],
    ['Proxy a small GET with an undici dispatcher', 'proxy a small GET, with a dispatcher'],
    ['Proxy a small GET on node:http', 'proxy a small GET, on node:http'],
    ['Answer a request with 12 headers', 'answer with 12 fields, prepared map'],
  ],
  dictionaries: [
    ['`MultiDict.get`, 100 keys', 'MultiDict: get, 100 keys'],
    ['`MultiDict.getAll`, 5 values', 'MultiDict: getAll of 5'],
    ['`MultiDict.set`', 'MultiDict: set'],
    ['`CIMultiDict.get`, 100 keys', 'CIMultiDict: get, 100 keys'],
    ['`CIMultiDict.set`', 'CIMultiDict: set'],
    ['`HeaderMap.get`, 12 fields', 'HeaderMap: get, 12 fields, from a request'],
    ['New strings: build, get 100', '100 keys: build, get each'],
    ['New strings: build, get 100,000', '100,000 keys: build, get each'],
    ['Geometric mean of 90 workloads', 'python: geometric mean'],
    ['The worst of those', 'python: worst'],
  ],
  headers: [
    ['`fromIncoming`, 6 lookups', 'fromIncoming, 6 gets by variable'],
    ['Parse bytes, 6 lookups', 'parse bytes, 6 gets by variable'],
    ['`for...of`', 'iterate over every field'],
    ['Answer with 12 fields', 'answer with 12 fields, prepared map'],
    ['Parse 15 cookies', 'parseCookies, 1 get: 15 in 1 KB'],
    ['Parse a Content-Type', 'parseParameters: real Content-Types'],
    ['Parse 12 query fields', 'parse and read 12 fields, half escaped'],
    ['Nest 12 query fields', 'nest(parseQuery(text)) of 12 bracket fields'],
    ['Write 3 query fields', 'stringify 3 plain fields'],
    ['Write 100 query fields', 'stringify 100 fields, half escaped'],
    ['Handle a Lambda event', 'handle an event of payload 2.0'],
    ['Load the package', 'require the main entry'],
    ['Memory of a parsed map', 'a map from parse retains'],
  ],
  uploads: [
    ['Express: 5 fields, 50 KB file', 'Express: 5 fields and a 50 KB file'],
    ['Fastify: 5 fields, 50 KB file', 'Fastify: 5 fields and a 50 KB file'],
    ['Express: 12 urlencoded fields', 'Express: 12 urlencoded fields, nested'],
    ['Fastify: 12 urlencoded fields', 'Fastify: 12 urlencoded fields, nested'],
    ['Parse 100 multipart fields', '100 fields'],
    ['Parse a 10 MB file', '10 MB of random bytes'],
    ['The same from a generic stream', '10 MB of random bytes, copied from a generic stream'],
    ['Store 5 MB', 'store 5 MB: readForm with uploadDir, save'],
    ['Store 200 MB', 'store 200 MB: readForm with uploadDir, save'],
  ],
  proxy: [
    ['Small GET, dispatcher', 'proxy a small GET, with a dispatcher'],
    ['1 KB POST, dispatcher', 'proxy a 1 KB POST, with a dispatcher'],
    ['100 MB download, dispatcher', 'proxy a 100 MB download, with a dispatcher'],
    ['Small GET, node:http', 'proxy a small GET, on node:http', ['@fastify/http-proxy']],
    ['The same, against peers on node:http', 'proxy a small GET, on node:http', NODE_CLIENT],
    ['1 KB POST, node:http', 'proxy a 1 KB POST, on node:http'],
    ['100 MB download, node:http', 'proxy a 100 MB download, on node:http'],
    ['8 downloads of 1 MB, 40 ms away, HTTP/2', 'proxy 8 distant downloads of 1 MB, with http2'],
    ['The same of 10 MB', 'proxy 8 distant downloads of 10 MB, with http2'],
  ],
};
