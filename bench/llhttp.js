const { HTTPParser } = require('_http_common');

/** What goes before a header block to make a message of it. */
const START_LINE = 'HTTP/1.1 200 OK\r\n';

const SKIP_BODY = 1;

/**
 * Node's own parser as a function from a message's bytes to its raw headers. The parser is set up
 * once, and no stream is made for the message, which both favour it.
 */
function llhttp() {
  const parser = new HTTPParser();
  parser.initialize(HTTPParser.RESPONSE, {}, 0, HTTPParser.kLenientKeepAlive);
  let raw;
  let flushed = [];
  parser[HTTPParser.kOnHeaders] = (some) => flushed.push(...some);
  parser[HTTPParser.kOnHeadersComplete] = (major, minor, all) => {
    raw = all;
    if (all === undefined) [raw, flushed] = [flushed, []];
    return SKIP_BODY;
  };
  return (bytes) => {
    const result = parser.execute(bytes);
    if (result !== bytes.length) throw result;
    return raw;
  };
}

module.exports = { llhttp, START_LINE };
