const { IncomingMessage } = require('node:http');
const { besideRelease } = require('../first-release');
const { blockOf, headerLists } = require('../inputs');
const { llhttp, START_LINE } = require('../llhttp');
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

/** Runs on the bytes of each list that llhttp accepts; it refuses, say, two Content-Lengths. */
function onBytes(corpus, startLine, run) {
  const blocks = headerLists(corpus)
    .map(blockOf)
    // No body follows, and llhttp would carry the unread length into the next message.
    .map((block) => block.replace(/(?<=^content-length: )\d+/gim, (n) => '0'.repeat(n.length)))
    .filter((block) => {
      try {
        return llhttp()(Buffer.from(START_LINE + block, 'latin1'));
      } catch {
        return false;
      }
    });
  return timed(blocks, (block) => Buffer.from(startLine + block, 'latin1'), run);
}

function afterLlhttp(corpus, run) {
  const parse = llhttp();
  return onBytes(corpus, START_LINE, (bytes) => run(parse(bytes)));
}

const parse = {
  title: 'parse bytes, 6 gets',
  ours: ({ lib: { HeaderMap }, corpus }) =>
    onBytes(corpus, '', (bytes) => sixGets(HeaderMap.parse(bytes))),
  peers: {
    'llhttp + req.headers': ({ corpus }) => {
      const message = new IncomingMessage(null);
      return afterLlhttp(corpus, (raw) => sixProperties(receive(message, raw).headers));
    },
    'llhttp + Headers': ({ corpus }) => afterLlhttp(corpus, (raw) => sixGets(fetchHeaders(raw))),
  },
  floor: ({ addon, corpus }) =>
    onBytes(corpus, '', (bytes) => addon.nothing() ?? read(bytes.latin1Slice())),
  targets: [
    { over: ['llhttp + req.headers'], atLeast: 5 },
    { over: ['typescript'], atLeast: 1.4 },
  ],
};

const parseByVariable = {
  title: 'parse bytes, 6 gets by variable',
  ours: ({ lib: { HeaderMap }, corpus }) =>
    onBytes(corpus, '', (bytes) => getEach(HeaderMap.parse(bytes))),
  peers: {
    'llhttp + req.headers': ({ corpus }) => {
      const message = new IncomingMessage(null);
      return afterLlhttp(corpus, (raw) => eachProperty(receive(message, raw).headers));
    },
  },
  targets: [{ over: ['llhttp + req.headers'], atLeast: 5 }],
};

/** The first value of each name, found in the parser's own array. It is the least that llhttp's user can do. */
const scanning = (raw) => ({
  get(name) {
    for (let at = 0; at < raw.length; at += 2) {
      if (raw[at].length === name.length && raw[at].toLowerCase() === name) return raw[at + 1];
    }
  },
});

/** Both sides are given the start line too. */
const head = {
  title: 'parseHead, 6 gets by variable',
  ours: ({ lib: { parseHead }, corpus }) =>
    onBytes(corpus, START_LINE, (bytes) => getEach(parseHead(bytes).headers)),
  peers: {
    ...parseByVariable.peers,
    'llhttp + a loop': ({ corpus }) => afterLlhttp(corpus, (raw) => getEach(scanning(raw))),
  },
};

const HOP_BY_HOP = 'connection keep-alive proxy-connection te transfer-encoding upgrade'.split(' ');

// The peer merges repeats, so only the block's end is the same in both results.
const lastByte = (bytes) => bytes[bytes.length - 1];

const proxyCycle = {
  title: 'parse, strip, append, serialize',
  ours: ({ lib: { HeaderMap }, corpus }) =>
    onBytes(corpus, '', (bytes) => {
      const headers = HeaderMap.parse(bytes);
      headers.stripHopByHop();
      headers.append('Via', '1.1 gateway');
      return lastByte(headers.toBuffer());
    }),
  peers: {
    'llhttp + req.headers': ({ corpus }) => {
      const message = new IncomingMessage(null);
      return afterLlhttp(corpus, (raw) => {
        const { headers } = receive(message, raw);
        const named = headers.connection?.split(',').map((name) => name.trim().toLowerCase());
        for (const name of [...HOP_BY_HOP, ...(named ?? [])]) delete headers[name];
        headers.via = headers.via ? `${headers.via}, 1.1 gateway` : '1.1 gateway';
        let block = '';
        for (const name in headers) {
          const value = headers[name];
          if (typeof value === 'string') block += `${name}: ${value}\r\n`;
          else for (const one of value) block += `${name}: ${one}\r\n`;
        }
        return lastByte(Buffer.from(`${block}\r\n`, 'latin1'));
      });
    },
  },
};

/** Runs on containers that are built already, from lists without repeats, which peers would merge. */
function onBuilt(corpus, build, run) {
  const lists = headerLists(corpus).filter(
    (list) => new Set(list.map(([name]) => name.toLowerCase())).size === list.length,
  );
  return timed(lists, (list) => build(rawOf(list)), run);
}

const nodeHeaders = (raw) => receive(new IncomingMessage(null), raw).headers;

function readPairs(pairs) {
  let sum = 0;
  for (const [name, value] of pairs) sum += name.length + (value.length > 0);
  return sum;
}

const iterate = {
  title: 'iterate over every field',
  ours: ({ lib, corpus }) => onBuilt(corpus, (raw) => lib.HeaderMap.fromRaw(raw), readPairs),
  peers: {
    'req.headers': ({ corpus }) =>
      onBuilt(corpus, nodeHeaders, (headers) => {
        let sum = 0;
        for (const name in headers) sum += name.length + (headers[name].length > 0);
        return sum;
      }),
    Headers: ({ corpus }) => onBuilt(corpus, fetchHeaders, readPairs),
  },
};

const forEach = {
  title: 'forEach over every field',
  ours: ({ lib, corpus }) =>
    onBuilt(
      corpus,
      (rawHeaders) => lib.HeaderMap.fromIncoming({ rawHeaders }),
      (headers) => {
        let sum = 0;
        headers.forEach((value, name) => {
          sum += name.length + (value.length > 0);
        });
        return sum;
      },
    ),
  peers: { 'req.headers': iterate.peers['req.headers'] },
  targets: [{ over: ['req.headers'], atLeast: 1 }],
};

const copy = {
  title: 'copy, 1 get',
  ours: ({ lib, corpus }) =>
    onBuilt(
      corpus,
      (raw) => lib.HeaderMap.fromRaw(raw),
      (headers) => read(headers.copy().get('content-type')),
    ),
  peers: {
    'req.headers': ({ corpus }) =>
      onBuilt(corpus, nodeHeaders, (headers) => read({ ...headers }['content-type'])),
    Headers: ({ corpus }) =>
      onBuilt(corpus, fetchHeaders, (headers) => read(new Headers(headers).get('content-type'))),
  },
};

module.exports = [
  ...[besideRelease(parse), parseByVariable, head, proxyCycle, forEach],
  ...[iterate, copy].map(besideRelease),
];
