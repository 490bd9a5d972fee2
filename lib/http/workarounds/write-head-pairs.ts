// Fault: once a header has been set, `writeHead` keeps only the last value of each name in a flat
// list. That holds even if the header was removed again, which nothing public shows. Node also takes
// a list of pairs, though it does not document that, and in the same state it throws for one before
// it sends anything. So pairs are either sent exactly or refused.
// Versions: Node 20. Current releases of Node 22 keep the values, as Node 24 and 26 do.
// Test: test/http/headers/adapters/write-head.test.js, "after one was set and removed".
import { nodeMajor } from '../../support/node-version';

/** The `writeHead` of a node:http response. */
export interface Http1Response {
  writeHead(status: number, ...rest: unknown[]): unknown;
}

/** Whether this Node may lose values from the flat list that it documents. */
export function needsPairs(): boolean {
  return nodeMajor() < 24;
}

const REFUSAL_CODES = ['ERR_INVALID_ARG_VALUE', 'ERR_INVALID_ARG_TYPE', 'ERR_INVALID_HTTP_TOKEN'];

/** Writes a head with valid `[name, value]` pairs. Returns `false` if Node refuses the list. */
export function tryWriteHeadPairs(
  response: Http1Response,
  status: number,
  reason: string | undefined,
  pairs: string[][],
): boolean {
  try {
    if (reason === undefined) response.writeHead(status, pairs);
    else response.writeHead(status, reason, pairs);
    return true;
  } catch (error) {
    if (REFUSAL_CODES.includes((error as { code: string }).code)) return false;
    throw error;
  }
}
