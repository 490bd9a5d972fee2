const { once } = require('node:events');
const { IncomingMessage } = require('node:http');
const { Readable } = require('node:stream');
const { ofField, peers, sumOfForm } = require('../form-readers');
const { bodyOf, BOUNDARY, MULTIPART, randomBytes } = require('../form-bodies');
const { fieldLists } = require('../inputs');
const { timedAsync } = require('../timing');

const forms = () => require('multidict-native/forms');

const CHUNK = 65_536;

/** A plain Node stream that gives the bytes in chunks of 64 KiB. */
function requestOf(type, bytes) {
  let at = 0;
  const stream = new Readable({
    read: () => stream.push(at < bytes.length ? bytes.subarray(at, (at += CHUNK)) : null),
  });
  stream.headers = { 'content-type': type, 'content-length': String(bytes.length) };
  return stream;
}

/** A request of node:http, filled in as its parser does it. Its chunks are copies, as a socket's are. */
function parsedRequestOf(type, bytes) {
  const request = new IncomingMessage(new Readable());
  request.headers = { 'content-type': type, 'content-length': String(bytes.length) };
  request.rawHeaders = Object.entries(request.headers).flat();
  Object.assign(request, { method: 'POST', httpVersionMajor: 1, complete: true });
  for (let at = 0; at < bytes.length;) request.push(Buffer.from(bytes.subarray(at, (at += CHUNK))));
  request.push(null);
  return request;
}

/** As `requestOf`, but recognised as a request of node:http, whose chunks are kept without a copy. */
function sharingRequestOf(type, bytes) {
  const stream = requestOf(type, bytes);
  const rawHeaders = Object.entries(stream.headers).flat();
  return Object.assign(stream, { rawHeaders, method: 'POST', httpVersionMajor: 1, complete: true });
}

const onBody = (type, bytes, run, make = requestOf) => timedAsync(() => make(type, bytes), run);

function reading(title, makeBody, atLeast, more = [], make = requestOf) {
  const peer = (start) => async () => onBody(MULTIPART, makeBody(), await start(), make);
  return {
    title,
    ours() {
      const [{ readForm }, bytes] = [forms(), makeBody()];
      // Its peers keep every file in memory too.
      const options = bytes.length > 256 * 1024 ? { bufferBytes: Infinity } : undefined;
      return onBody(MULTIPART, bytes, (req) => readForm(req, options).then(sumOfForm), make);
    },
    peers: Object.fromEntries(Object.entries(peers).map(([name, start]) => [name, peer(start)])),
    targets: [{ over: Object.keys(peers), atLeast }, ...more],
  };
}

const withFile = () => bodyOf(3, randomBytes(100e3));

const LARGE = {
  'random bytes': () => randomBytes(10e6),
  'CSV with CRLF': () => Buffer.alloc(10e6, '48213,desk lamp,2026-03-03,24.90,-3\r\n'),
  'near-misses': () => Buffer.alloc(10e6, `\r\n--${BOUNDARY.slice(0, -1)}X`),
};

/** What it costs to copy the chunks of a stream that may reuse them. It has no target: most peers copy nothing. */
const copying = {
  ...reading('10 MB of random bytes, copied from a generic stream', () =>
    bodyOf(0, randomBytes(10e6)),
  ),
  targets: undefined,
};

const streaming = {
  title: 'readParts: 3 fields and 10 MB',
  ours: () =>
    onBody(
      MULTIPART,
      bodyOf(3, randomBytes(10e6)),
      async (req) => {
        let sum = 0;
        for await (const part of forms().readParts(req)) {
          if (part.filename === undefined) sum += ofField(part.name, await part.text());
          else
            await once(
              part.stream().on('data', (chunk) => (sum += chunk.length)),
              'end',
            );
        }
        return sum;
      },
      sharingRequestOf,
    ),
  peers: reading('', () => bodyOf(3, randomBytes(10e6)), 1, [], sharingRequestOf).peers,
};

/** @param type - `'bytes'` for a byte stream, which gives its chunks away. Any other may reuse them. */
const fetchRequestOf = (type) => (contentType, bytes) => {
  const chunks = [];
  for (let at = 0; at < bytes.length;)
    chunks.push(new Uint8Array(bytes.subarray(at, (at += CHUNK))));
  const pull = (controller) =>
    chunks.length > 0 ? controller.enqueue(chunks.shift()) : controller.close();
  const [headers, body] = [{ 'content-type': contentType }, new ReadableStream({ type, pull })];
  return new Request('http://localhost/', { method: 'POST', headers, body, duplex: 'half' });
};

function fromFetch(title, type) {
  const on = (run) => onBody(MULTIPART, bodyOf(0, randomBytes(10e6)), run, fetchRequestOf(type));
  return {
    title: `readParts: 10 MB from a fetch Request, ${title}`,
    ours: () =>
      on(async (request) => {
        let sum = 0;
        for await (const part of forms().readParts(request)) {
          for await (const chunk of part.stream()) sum += chunk.length;
        }
        return sum;
      }),
    peers: {
      async '@remix-run/multipart-parser'() {
        const { parseMultipartRequest } = await import('@remix-run/multipart-parser');
        const limits = { maxFileSize: Infinity, maxTotalSize: Infinity };
        return on(async (request) => {
          let sum = 0;
          for await (const part of parseMultipartRequest(request, limits)) {
            for (const chunk of part.content) sum += chunk.length;
          }
          return sum;
        });
      },
    },
    targets: [{ over: ['@remix-run/multipart-parser'], atLeast: 1 }],
  };
}

const onUrlencoded = (run) =>
  onBody(
    'application/x-www-form-urlencoded',
    Buffer.from(String(new URLSearchParams(fieldLists(12, true)[0]))),
    run,
  );

const urlencoded = {
  title: 'a urlencoded body of 12 fields',
  ours() {
    const { readForm } = forms();
    return onUrlencoded((req) => readForm(req).then(sumOfForm));
  },
  peers: {
    'body-parser'() {
      const parse = require('body-parser').urlencoded({ extended: false });
      return onUrlencoded(async (req) => {
        await new Promise((next) => parse(req, {}, next));
        return sumOfForm({ fields: Object.entries(req.body), files: [] });
      });
    },
  },
  targets: [{ over: ['body-parser'], atLeast: 1.5 }],
};

module.exports = [
  reading('5 fields', () => bodyOf(5), 1.5),
  reading('100 fields', () => bodyOf(100), 3, [{ over: ['typescript'], atLeast: 1.3 }]),
  reading('3 fields and a 100 KB file, from node:http', withFile, 1, [], parsedRequestOf),
  reading('3 fields and a 100 KB file, from a generic stream', withFile, 1),
  ...Object.entries(LARGE).map(([name, make]) =>
    reading(`10 MB of ${name}`, () => bodyOf(0, make()), 1, [], sharingRequestOf),
  ),
  ...[copying, streaming, urlencoded],
  fromFetch('as a byte stream', 'bytes'),
  fromFetch('as a generic stream'),
];
