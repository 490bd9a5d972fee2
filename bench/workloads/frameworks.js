// A form in Express and in Fastify, until the handler has its fields and the file's bytes in hand.
const { once } = require('node:events');
const { bodyOf, MULTIPART, ORDER, randomBytes, sumOfOrder } = require('../form-bodies');
const { cpuUnderWrk, withoutWrk } = require('../load');
const { timed } = require('../timing');

const upload = () => ({ type: MULTIPART, body: bodyOf(5, randomBytes(50e3)) });
const order = () => ({ type: 'application/x-www-form-urlencoded', body: Buffer.from(ORDER) });

function sumOfUpload(body, bytes) {
  let sum = bytes.length + bytes[bytes.length - 1];
  for (const name in body) if (name !== 'file') sum += body[name].length;
  return sum;
}

let filesOf;
async function withOurFile(request) {
  filesOf ??= require('multidict-native/forms').filesOf;
  return sumOfUpload(request.body, await filesOf(request, RULES.files).file.bytes());
}
const withOrder = ({ body }) => sumOfOrder(body);

const onExpress = (request, middleware, sum) => async () => {
  const express = require('express');
  const app = express().post('/', middleware(express), async (req, res) =>
    res.end(String(await sum(req))),
  );
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return cpuUnderWrk(server, request());
};

const onFastify = (request, plugin, sum) => async () => {
  const app = require('fastify')().register(...plugin());
  await app.post('/', async (req) => String(await sum(req))).listen({ port: 0, host: '127.0.0.1' });
  return cpuUnderWrk(app.server, request());
};

const form = (options) => () => require('multidict-native/express').form(options);
const forms = (options) => () => [require('multidict-native/fastify').forms, options];
const RULES = { files: { file: { required: true, maxFiles: 1 } } };

const versus = (title, ours, name, peer, atLeast) => ({
  title,
  unit: 'ns of CPU',
  turns: 6,
  missing: withoutWrk,
  ours,
  peers: { [name]: peer },
  targets: [{ over: [name], atLeast }],
});

// A new string each time, as from a socket. Its brackets are bare, since picoquery reads no escaped one.
const parsing = (parse) =>
  timed(
    [Buffer.from(ORDER.replace(/%5[BD]/g, decodeURIComponent))],
    (bytes) => bytes.toString('latin1'),
    (text) => sumOfOrder(parse(text)),
  );

module.exports = [
  versus(
    'Express: 5 fields and a 50 KB file',
    onExpress(upload, form(RULES), withOurFile),
    'multer',
    onExpress(
      upload,
      () => require('multer')().single('file'),
      ({ body, file }) => sumOfUpload(body, file.buffer),
    ),
    1.3,
  ),
  versus(
    'Fastify: 5 fields and a 50 KB file',
    onFastify(upload, forms(RULES), withOurFile),
    '@fastify/multipart',
    onFastify(
      upload,
      () => [require('@fastify/multipart'), { attachFieldsToBody: 'keyValues' }],
      ({ body }) => sumOfUpload(body, body.file),
    ),
    1.5,
  ),
  versus(
    'Express: 12 urlencoded fields, nested',
    onExpress(order, form({ nest: true }), withOrder),
    'express.urlencoded',
    onExpress(order, (express) => express.urlencoded({ extended: true }), withOrder),
    1.1,
  ),
  versus(
    'Fastify: 12 urlencoded fields, nested',
    onFastify(order, forms({ nest: true }), withOrder),
    '@fastify/formbody, qs',
    onFastify(
      order,
      () => [require('@fastify/formbody'), { parser: require('qs').parse }],
      withOrder,
    ),
    1.1,
  ),
  {
    title: 'nest(parseQuery(text)) of 12 bracket fields',
    ours: ({ lib: { nest, parseQuery } }) => parsing((text) => nest(parseQuery(text))),
    peers: {
      qs: () => parsing(require('qs').parse),
      picoquery() {
        const { parse } = require('picoquery');
        const options = {
          nesting: true,
          nestingSyntax: 'index',
          arrayRepeat: true,
          arrayRepeatSyntax: 'bracket',
        };
        return parsing((text) => parse(text, options));
      },
    },
    targets: [
      { over: ['qs'], atLeast: 5 },
      { over: ['picoquery'], atLeast: 1.3 },
    ],
  },
];
