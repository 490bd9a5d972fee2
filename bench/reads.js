// How each contender comes by its headers, and what it reads of them.
const { fresh } = require('./inputs');
const { read } = require('./timing');

// Requests and responses each lack some of the six. Both are spelt out, as a handler would be.
const sixGets = (headers) =>
  read(headers.get('user-agent')) +
  read(headers.get('content-type')) +
  read(headers.get('content-length')) +
  read(headers.get('cache-control')) +
  read(headers.get('authorization')) +
  read(headers.get('x-request-id'));

const sixProperties = (headers) =>
  read(headers['user-agent']) +
  read(headers['content-type']) +
  read(headers['content-length']) +
  read(headers['cache-control']) +
  read(headers['authorization']) +
  read(headers['x-request-id']);

const SIX = 'user-agent content-type content-length cache-control authorization x-request-id'.split(
  ' ',
);

// The same by variable, as middleware asks for the names in its settings.
function getEach(headers) {
  let sum = 0;
  for (let i = 0; i < SIX.length; i++) sum += read(headers.get(SIX[i]));
  return sum;
}

function eachProperty(headers) {
  let sum = 0;
  for (let i = 0; i < SIX.length; i++) sum += read(headers[SIX[i]]);
  return sum;
}

function rawOf(list) {
  const raw = [];
  for (const [name, value] of list) raw.push(fresh(name), fresh(value));
  // Node's array has no spare room.
  return raw.slice();
}

/** Gives `message` new raw headers as Node's parser does. Its `headers` is built when first read. */
function receive(message, raw) {
  message.headers = null;
  message._addHeaderLines(raw, raw.length);
  return message;
}

function fetchHeaders(raw) {
  const headers = new Headers();
  for (let at = 0; at < raw.length; at += 2) headers.append(raw[at], raw[at + 1]);
  return headers;
}

module.exports = { eachProperty, fetchHeaders, getEach, rawOf, receive, sixGets, sixProperties };
