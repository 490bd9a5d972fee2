// The real AWS SDK, and a stand-in for S3 on loopback that takes PutObject and multipart uploads.
const { once } = require('node:events');
const http = require('node:http');
const { buffer } = require('node:stream/consumers');

// Its notice about the versions of Node that it will drop is no output of ours.
process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = 'true';
const { S3Client } = require('@aws-sdk/client-s3');

/** S3 gives up on a silent sender after 20 seconds. */
const IDLE_MS = 400;

function unchunked(body) {
  const pieces = [];
  for (let at = 0, size; (size = parseInt(body.toString('latin1', at, at + 12), 16)) > 0;) {
    at = body.indexOf('\r\n', at) + 2;
    pieces.push(body.subarray(at, at + size));
    at += size + 2;
  }
  return Buffer.concat(pieces);
}

/**
 * Gives `{ s3, objects, unfinished, close }`, where `unfinished` has the parts of each multipart
 * upload that is under way. The bucket `refused` answers 403 without reading. With an `idleMs` of 0,
 * a silent sender is waited for without end.
 */
async function standIn({ idleMs = IDLE_MS } = {}) {
  const objects = new Map();
  const unfinished = new Map();

  /** Does what a whole request asks for, and gives the body of the answer. */
  function perform(method, { pathname: key, searchParams: query }, content) {
    if (query.has('uploads')) {
      unfinished.set(key, []);
      return '<Result><UploadId>1</UploadId></Result>';
    }
    const parts = unfinished.get(key);
    if (!query.has('uploadId')) objects.set(key, content);
    else if (method === 'PUT') (parts ?? [])[query.get('partNumber') - 1] = content;
    else if (unfinished.delete(key) && method === 'POST') objects.set(key, Buffer.concat(parts));
    return method === 'POST' ? '<Result></Result>' : '';
  }

  const server = http.createServer(async (req, res) => {
    const refuse = (status, code) =>
      res.headersSent ||
      res.writeHead(status, { connection: 'close' }).end(`<Error><Code>${code}</Code></Error>`);
    if (req.url.startsWith('/refused/')) return refuse(403, 'AccessDenied');
    req.setTimeout(idleMs, () => refuse(400, 'RequestTimeout'));
    const body = await buffer(req).catch(() => undefined);
    if (body === undefined || res.headersSent) return;
    const chunked = req.headers['content-encoding'] === 'aws-chunked';
    const url = new URL(req.url, 'http://localhost');
    const answer = perform(req.method, url, chunked ? unchunked(body) : body);
    res.writeHead(200, { connection: 'close', etag: '"1"' }).end(answer);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const s3 = new S3Client({
    endpoint: `http://127.0.0.1:${server.address().port}`,
    region: 'us-east-1',
    credentials: { accessKeyId: 'test', secretAccessKey: 'test' },
    defaultsMode: 'standard',
    forcePathStyle: true,
    maxAttempts: 1,
    logger: { debug() {}, info() {}, warn() {}, error() {} },
  });
  return { s3, objects, unfinished, close: () => server.close().closeAllConnections() };
}

module.exports = { standIn };
