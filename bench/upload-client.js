// Posts one file of SIZE bytes to a loopback PORT, and prints the answer.
const http = require('node:http');
const { pipeline } = require('node:stream/promises');

const [port, size] = process.argv.slice(2).map(Number);

function* body() {
  yield '--edge\r\nContent-Disposition: form-data; name="file"; filename="large.bin"\r\n\r\n';
  const chunk = Buffer.alloc(65_536, 'some text\r\n');
  for (let left = size; left > 0; left -= chunk.length) yield chunk.subarray(0, left);
  yield '\r\n--edge--\r\n';
}

const headers = { 'content-type': 'multipart/form-data; boundary=edge' };
const signal = AbortSignal.timeout(120_000);
const request = http.request({ host: '127.0.0.1', port, method: 'POST', headers, signal });
request.on('response', (response) => response.pipe(process.stdout));
pipeline(body, request);
