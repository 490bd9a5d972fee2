const fc = require('fast-check');
const { textFrom } = require('./random');

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** The standard's parser, step by step. `URLSearchParams` departs from it on some escapes. */
function referenceParse(bytes) {
  const decode = (piece) => {
    const unescaped = piece
      .replaceAll('+', ' ')
      .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    return utf8.decode(Buffer.from(unescaped, 'latin1'));
  };
  return bytes
    .toString('latin1')
    .split('&')
    .filter((field) => field !== '')
    .map((field) => /^([^=]*)=?([^]*)$/.exec(field).slice(1).map(decode));
}

const escape = fc.nat(255).map((byte) => `%${byte.toString(16).padStart(2, '0')}`);

/** Queries thick with delimiters, broken escapes and broken UTF-8. */
const queries = (maxPieces) =>
  textFrom(
    [
      ...['&', '&', '=', '=', '+', '%', '%4', '%zz', ';', '[]', '?', '\0', 'a', 'sixteen-letters!'],
      ...['%C3', '%A9', '%E2%82', '%F0%9F%98', '%ED%A0%80', '%F4%90', '%E0%80', '%EF%BB%BF'],
      ...['é', '中', '😀', '\ud83d', '\ude00', escape],
    ],
    maxPieces,
  );

module.exports = { queries, referenceParse };
