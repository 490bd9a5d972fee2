// Each multipart reader as a function from a request to the sum of what it read: every name and
// value as a string, and every file kept in memory.
const { read } = require('./timing');

const ofField = (name, value) => read(name) + read(value) + value.length;

const withBusboy = (create) => (req) =>
  new Promise((resolve, reject) => {
    let sum = 0;
    const kept = [];
    const parser = create({ headers: req.headers });
    parser.on('field', (name, value) => (sum += ofField(name, value)));
    parser.on('file', (name, file) =>
      file.on('data', (chunk) => (kept.push(chunk), (sum += chunk.length))),
    );
    req.pipe(parser.on('error', reject).on('finish', () => resolve(sum)));
  });

function sumOfForm({ fields, files }) {
  let sum = 0;
  for (const [name, value] of fields) sum += ofField(name, value);
  for (const [, file] of files) sum += file.size;
  return sum;
}

const peers = {
  busboy: () => withBusboy(require('busboy')),
  '@fastify/busboy': () => withBusboy(require('@fastify/busboy')),
  multipasta() {
    const { decodeField, make } = require('multipasta');
    return (req) =>
      new Promise((resolve, reject) => {
        let sum = 0;
        const kept = [];
        const parser = make({
          headers: req.headers,
          onField: (info, value) => (sum += ofField(info.name, decodeField(info, value))),
          onFile: () => (chunk) => chunk && (kept.push(chunk), (sum += chunk.length)),
          onError: reject,
          onDone: () => resolve(sum),
        });
        req.on('data', parser.write).on('end', parser.end);
      });
  },
  async '@remix-run/multipart-parser'() {
    const { getMultipartBoundary, MultipartParser } = await import('@remix-run/multipart-parser');
    // Its synchronous parser, which is faster than its reader of Node streams.
    return (req) =>
      new Promise((resolve) => {
        let sum = 0;
        const boundary = getMultipartBoundary(req.headers['content-type']);
        const parser = new MultipartParser(boundary, {
          maxFileSize: Infinity,
          maxTotalSize: Infinity,
        });
        req.on('data', (chunk) => {
          for (const part of parser.write(chunk))
            sum += part.isFile ? part.size : ofField(part.name, part.text);
        });
        req.on('end', () => (parser.finish(), resolve(sum)));
      });
  },
};

module.exports = { ofField, peers, sumOfForm };
