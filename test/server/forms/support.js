const { Readable } = require('node:stream');

const URLENCODED = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data; boundary=XX';

const latin1 = (text) => (typeof text === 'string' ? Buffer.from(text, 'latin1') : text);

/** A readable with headers. Strings are bytes, one a character. */
function request(type, chunks, headers) {
  const stream = Readable.from(Array.isArray(chunks) ? chunks.map(latin1) : [latin1(chunks)]);
  return Object.assign(stream, { headers: { 'content-type': type, ...headers } });
}

/** One part with its leading delimiter. `rest` follows `form-data; `. */
const part = (rest, content) =>
  `--XX\r\nContent-Disposition: form-data; ${rest}\r\n\r\n${content}\r\n`;
const body = (...parts) => `${parts.join('')}--XX--\r\n`;
const multipart = (...parts) => request(MULTIPART, body(...parts));

/** A form as plain data, after which it is disposed of. */
async function contents(reading) {
  const form = await reading;
  const files = [];
  for (const [key, file] of form.files) {
    files.push([key, file.name, file.type, (await file.bytes()).toString('latin1')]);
  }
  await form.dispose();
  return { fields: [...form.fields], files };
}

/** Every way to cut bytes in two, and then into single bytes. */
function splits(text) {
  const bytes = latin1(text);
  const halves = Array.from(bytes, (_, at) => [bytes.subarray(0, at), bytes.subarray(at)]);
  return [...halves, Array.from(bytes, (byte) => Buffer.of(byte))];
}

module.exports = {
  body,
  contents,
  multipart,
  MULTIPART,
  part,
  request,
  splits,
  URLENCODED,
};
