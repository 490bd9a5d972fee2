// The tables of README.md and docs/performance.md, by the name in their `<!-- table: -->` comment.
// A row has its words for the reader, the title of its workload, and optionally the peers to choose
// among. It is compared with the fastest of its peers.

const ON_HTTP = ['httpxy', 'http-proxy-3'];
const ON_UNDICI = ['@fastify/http-proxy'];
const READING = 'fromIncoming, 6 gets';
const LONG_KEYS = '500 keys of 43 characters, differing at the end';

module.exports = {
  headline: [
    ['Read 6 headers of a request', READING, ['req.headersDistinct']],
    ['The same, beside the object that loses repeats', READING, ['req.headers']],
    ['Set one field of a real URL', 'editQuery: set a field of real URLs', ['URL']],
    ['Remove one cookie of 15', 'editCookies: remove 1 of 15'],
    ['Parse a query of 12 fields and read them', 'parse and read 12 fields, half escaped'],
    ['Receive 5 fields and a 50 KB file in Express', 'Express: 5 fields and a 50 KB file'],
    ['Proxy a small GET in Fastify', 'proxy a small GET, in Fastify', ON_UNDICI],
  ],
  edits: [
    ['Set one field of a real URL', 'editQuery: set a field of real URLs', ['URL']],
    ['Set one field of 8', 'editQuery: set 1 of 8 fields', ['URL']],
    ['The same, beside the fastest package', 'editQuery: set 1 of 8 fields', ['fast-querystring']],
    ['Strip `utm_*` with a function', 'editQuery: strip utm_* by a function'],
    ['Remove one cookie of 15', 'editCookies: remove 1 of 15'],
    ['The same in real lines of about 2', 'editCookies: remove 1 of real cookies'],
  ],
  dictionaries: [
    ['`MultiDict.get`, 100 keys', 'MultiDict: get, 100 keys'],
    ['`MultiDict.getAll`, 5 values', 'MultiDict: getAll of 5'],
    ['`MultiDict.set`', 'MultiDict: set'],
    ['`CIMultiDict.get`, 100 keys', 'CIMultiDict: get, 100 keys'],
    ['`CIMultiDict.set`', 'CIMultiDict: set'],
    ['Long keys, new strings', `${LONG_KEYS}: new strings`],
    ['Long keys, all absent', `${LONG_KEYS}: absent keys`],
    ['New strings: build, get 100', '100 keys: build, get each'],
    ['The same of 45 characters', '100 keys: build, get each, of 45 characters'],
    ['New strings: build, get 100,000', '100,000 keys: build, get each'],
    ['Geometric mean of 90 workloads', 'python: geometric mean'],
    ['The worst of those', 'python: worst'],
  ],
  headers: [
    ['`parseHead`, 6 lookups', 'parseHead, 6 gets by variable'],
    ['`for...of`', 'iterate over every field'],
    ['Answer with 12 fields', 'answer with 12 fields, prepared map'],
    ['Parse 15 cookies', 'parseCookies, 1 get: 15 in 1 KB'],
    ['Parse real lines of about 2 cookies', 'parseCookies, 1 get: real cookies'],
    ['Parse a Content-Type', 'parseParameters: real Content-Types'],
    ['The same, of requests with a body', 'parseParameters: Content-Types as a server sees them'],
    ['Parse 12 query fields', 'parse and read 12 fields, half escaped'],
    ['Nest 12 query fields', 'nest(parseQuery(text)) of 12 bracket fields'],
    ['Write 3 query fields', 'stringify 3 plain fields'],
    ['Write 100 query fields', 'stringify 100 fields, half escaped'],
    ['Handle a Lambda event', 'handle an event of payload 2.0', ['the event as it is']],
    [
      'The same, beside an adapter',
      'handle an event of payload 2.0',
      ['serverless-http', '@codegenie/serverless-express'],
    ],
    ['Load the package', 'require the main entry'],
    ["Memory of a request's map", 'a map from fromIncoming adds to its request'],
  ],
  uploads: [
    ['Express: 5 fields, 50 KB file', 'Express: 5 fields and a 50 KB file'],
    ['Fastify: 5 fields, 50 KB file', 'Fastify: 5 fields and a 50 KB file'],
    ['Express: 12 urlencoded fields', 'Express: 12 urlencoded fields, nested'],
    ['Fastify: 12 urlencoded fields', 'Fastify: 12 urlencoded fields, nested'],
    ['Parse 100 multipart fields', '100 fields'],
    ['Parse a 10 MB file', '10 MB of random bytes'],
    ['The same from a generic stream', '10 MB of random bytes, copied from a generic stream'],
    ['The same from a fetch `Request`', 'readParts: 10 MB from a fetch Request, as a byte stream'],
    ['Store 5 MB', 'store 5 MB: readForm with uploadDir, save'],
    ['Store 200 MB', 'store 200 MB: readForm with uploadDir, save'],
  ],
  proxy: [
    ['Small GET in Fastify, dispatcher', 'proxy a small GET, in Fastify', ON_UNDICI],
    ['Small GET, dispatcher', 'proxy a small GET, with a dispatcher', ON_HTTP],
    ['1 KB POST, dispatcher', 'proxy a 1 KB POST, with a dispatcher', ON_HTTP],
    ['100 MB download, dispatcher', 'proxy a 100 MB download, with a dispatcher'],
    ['Small GET, node:http', 'proxy a small GET, on node:http', ON_HTTP],
    ['1 KB POST, node:http', 'proxy a 1 KB POST, on node:http', ON_HTTP],
    ['100 MB download, node:http', 'proxy a 100 MB download, on node:http'],
    ['Small GET, HTTP/2, 50 clients', 'proxy a small GET, with http2 and 50 clients'],
    ['8 downloads of 1 MB, 40 ms away, HTTP/2', 'proxy 8 distant downloads of 1 MB, with http2'],
    ['The same of 10 MB', 'proxy 8 distant downloads of 10 MB, with http2'],
  ],
};
