// Fault: a body parser of Express 4 knows that a body has been read only by the private `req._body`.
// Without the flag, an `express.urlencoded()` after `form()` fails with "stream is not readable".
// Versions: body-parser 1. Version 2 asks the stream.
// Test: test/server/frameworks/express.test.js, "a body parser after form()".

interface Flagged {
  _body?: boolean;
}

/** Tells the body parsers that come later to leave the request alone. */
export function markBodyRead(request: object): void {
  (request as Flagged)._body = true;
}

/** Whether a body parser of Express 4 has read the body. They all set `body` to `{}`, read or not. */
export function isMarkedRead(request: object): boolean {
  return (request as Flagged)._body === true;
}
