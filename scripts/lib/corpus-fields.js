// What the functions of multidict-native/fields must give for the real fields of a corpus.
const assert = require('node:assert/strict');

const contentType = require('content-type');
const cookie = require('cookie');
const fields = require('multidict-native/fields');

/** For lists that have no quotes, as the corpus's have none. */
const plainSplit = (value) => value.split(/ *, */).filter(Boolean);
const isList = (value) => assert.deepEqual(fields.parseList(value), plainSplit(value));

function hasParameters(line) {
  const { value, parameters } = fields.parseParameters(line);
  const peer = contentType.parse(line);
  assert.deepEqual([value.toLowerCase(), parameters.toDict()], [peer.type, { ...peer.parameters }]);
  const again = fields.parseParameters(fields.stringifyParameters(value, parameters));
  assert.deepEqual([again.value, ...again.parameters], [value, ...parameters]);
}

function hasDirectives(value) {
  const written = Array.from(fields.parseDirectives(value), ([name, given]) =>
    given === true ? name : `${name}=${given}`,
  );
  assert.deepEqual(written, plainSplit(value));
}

const CHECKS = {
  cookie(value) {
    const cookies = fields.parseCookies(value);
    assert.deepEqual([...fields.parseCookies(fields.stringifyCookies(cookies))], [...cookies]);
    // The peer drops a cookie that has no name.
    cookies.delete('');
    assert.deepEqual(cookies.toDict(), { ...cookie.parseCookie(value) });
  },
  'set-cookie': (value) =>
    assert.deepEqual(fields.splitSetCookie(`${value}, ${value}`), value ? [value, value] : []),
  'content-type': hasParameters,
  'content-disposition': hasParameters,
  'cache-control': hasDirectives,
  pragma: hasDirectives,
  // A list has no empty members.
  etag: (value) =>
    assert.deepEqual(fields.parseList(`${value},${value}`), value ? [value, value] : []),
  accept: isList,
  'accept-encoding': isList,
  'accept-language': isList,
  connection: isList,
  vary: isList,
  via: isList,
};

/** Throws unless each field that has a reader is read rightly. */
function checkFields(pairs) {
  for (const [name, value] of pairs) if (Object.hasOwn(CHECKS, name)) CHECKS[name](value);
}

module.exports = { checkFields };
