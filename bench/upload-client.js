// Posts COUNT forms at once to a loopback PORT, each with one file of SIZE random bytes, and prints the
// answers.
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const { text } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');

const [port, size, count] = process.argv.slice(2).map(Number);

const BOUNDARY = '----WebKitFormBoundary7MA4YWxkTrZu0gW';
const HEAD =
  `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n` +
  'Content-Type: application/octet-stream\r\n\r\n';
const TAIL = `\r\n--${BOUNDARY}--\r\n`;
const chunk = randomBytes(1024 * 1024);

function* body() {
  yield HEAD;
  for (let left = size; left > 0; left -= chunk.length) yield chunk.subarray(0, left);
  yield TAIL;
}

async function post() {
  const headers = {
    'content-type': `multipart/form-data; boundary=${BOUNDARY}`,
    'content-length': HEAD.length + size + TAIL.length,
  };
  const signal = AbortSignal.timeout(120_000);
  const request = http.request({ host: '127.0.0.1', port, method: 'POST', headers, signal });
  const [[response]] = await Promise.all([once(request, 'response'), pipeline(body, request)]);
  return text(response);
}

Promise.all(Array.from({ length: count }, post)).then((answers) => console.log(answers.join()));
