// A form server on loopback: it shows a form, and answers a post with what it received.
//
//   node examples/form-server.js           posts one form to itself, prints the answer and exits
//   node examples/form-server.js 8080      serves a browser or curl on that port for ten minutes
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const { filesOf, readForm } = require('multidict-native/forms');

const LIFETIME = 10 * 60_000;
const LIMITS = { maxFields: 100, maxBytes: 64 * 1024, maxFileBytes: 50 * 1024 ** 2 };
const files = /** @type {const} */ ({ attachment: { required: true, maxFiles: 1 } });

const PAGE = `<!doctype html>
<html lang="en">
<title>Form</title>
<form method="post" enctype="multipart/form-data">
  <p><label>Title <input name="title"></label>
  <p><label><input type="checkbox" name="tag" value="red" checked> Red</label>
     <label><input type="checkbox" name="tag" value="blue" checked> Blue</label>
  <p><label>File <input type="file" name="attachment" required></label>
  <p><button>Send</button>
</form>`;

/** @param {http.IncomingMessage} request */
async function summarize(request) {
  const signal = AbortSignal.timeout(60_000);
  const form = await readForm(request, { ...LIMITS, files, signal });
  try {
    const { attachment } = filesOf(form, files);
    const hash = createHash('sha256');
    for await (const chunk of attachment.stream()) hash.update(chunk);
    const names = JSON.stringify(['attachment', attachment.name]);
    const lines = Array.from(form.fields, (pair) => `field ${JSON.stringify(pair)}`);
    lines.push(`file ${names} ${attachment.size} bytes, SHA-256 ${hash.digest('hex')}`);
    return lines.join('\n');
  } finally {
    await form.dispose();
  }
}

/**
 * @param {http.IncomingMessage} request
 * @param {http.ServerResponse} response
 */
async function answer(request, response) {
  if (request.method !== 'POST') {
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(PAGE);
    return;
  }
  response.setHeader('content-type', 'text/plain; charset=utf-8');
  response.setHeader('x-content-type-options', 'nosniff');
  try {
    response.end(`${await summarize(request)}\n`);
  } catch (thrown) {
    const error = /** @type {Error & { status?: number }} */ (thrown);
    const status = error.name === 'TimeoutError' ? 408 : (error.status ?? 500);
    if (status === 500) console.error(error);
    // The rest of the body stays unread, so the connection cannot be used again.
    response.writeHead(status, { connection: 'close' });
    response.end(`${error.status ? error.message : http.STATUS_CODES[status]}\n`);
  }
}

/** @param {string} url */
async function postSample(url) {
  const body = new FormData();
  body.append('tag', 'red');
  body.append('title', 'Café');
  body.append('tag', 'blue');
  body.append('attachment', new Blob(['hello']), 'résumé.txt');
  return (await fetch(url, { method: 'POST', body })).text();
}

/** @param {string | undefined} port */
async function main(port) {
  const server = http.createServer(answer).listen(Number(port ?? 0), '127.0.0.1');
  await once(server, 'listening');
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  const url = `http://127.0.0.1:${address.port}/`;
  const stop = () => server.close().closeAllConnections();
  if (port === undefined) {
    process.stdout.write(await postSample(url).finally(stop));
  } else {
    console.log(`Open ${url} or try: curl -F tag=a -F tag=b -F attachment=@README.md ${url}`);
    setTimeout(stop, LIFETIME);
  }
}

main(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
