// Sending a head at once, which alone keeps the exact order and spares Node its dictionary of fields.
import type { Table } from '../../core/table';
import { type NodeResponse, streamOf, unsentResponse } from '../../hosts/response';
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import type { Marks } from '../sensitive';
import { checkValue, isBeyondAscii, isPseudo } from '../syntax';
import { setFields } from './apply';
import { putLengthLast } from './http1';
import { writeInterim } from './interim';

/** What is used here of a node:http response. */
interface Http1Response extends NodeResponse {
  getHeaderNames(): string[];
  removeHeader(name: string): void;
  writeHead(status: number, message?: string, headers?: string[] | string[][]): unknown;
  write(chunk: Uint8Array): unknown;
}

const METHOD = 'writeHead';

/** How node:http refuses a list of pairs once a field has been set, before it does anything. */
const PAIRS_REFUSED = ['ERR_INVALID_ARG_VALUE', 'ERR_INVALID_ARG_TYPE', 'ERR_INVALID_HTTP_TOKEN'];

let knownWriteHead: unknown;

/** Middleware, test doubles and other runtimes bring a `writeHead` that may garble or hide a list. */
function hasNodesWriteHead(response: Http1Response): boolean {
  if (response.writeHead === knownWriteHead) return true;
  let owner: object = response;
  while (!Object.hasOwn(owner, 'writeHead')) owner = Object.getPrototypeOf(owner) as object;
  const isNodes =
    owner !== response &&
    owner.constructor.name === 'ServerResponse' &&
    process.versions.bun === undefined &&
    process.versions.deno === undefined;
  if (isNodes) knownWriteHead = response.writeHead;
  return isNodes;
}

/** Writes the fields in exact order, unless Node would merge them. Says whether it did. */
function writeExactly(
  response: Http1Response,
  { cells }: Table<string>,
  status: number,
  message: string | undefined,
): boolean {
  if (!hasNodesWriteHead(response) || response.getHeaderNames().length > 0) return false;
  // Pairs, not a flat list: after a field was set and removed again, which nothing shows, Node 20
  // keeps only the last of each name of a flat list, where it refuses pairs.
  const pairs: string[][] = [];
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name !== undefined && !isPseudo(name)) pairs.push([name, cells[at + 1] as string]);
  }
  try {
    response.writeHead(status, message, pairs);
    return true;
  } catch (error) {
    if (PAIRS_REFUSED.includes((error as { code: string }).code)) return false;
    throw error;
  }
}

function hasHighByte({ cells }: Table<string>): boolean {
  for (let at = 1; at < cells.length; at += 2) {
    const value = cells[at];
    if (value !== undefined && isBeyondAscii(value)) return true;
  }
  return false;
}

function writeHttp1(
  response: Http1Response,
  fields: Table<string>,
  status: number,
  message: string | undefined,
): void {
  const wide = hasHighByte(fields);
  if (wide) putLengthLast((fields = fields.copy()));
  if (!writeExactly(response, fields, status, message)) {
    setFields(METHOD, fields, undefined, response);
    const length = wide ? (response.getHeader('Content-Length') as string | undefined) : undefined;
    if (length !== undefined) {
      response.removeHeader('Content-Length');
      response.setHeader('Content-Length', length);
    }
    if (message === undefined) response.writeHead(status);
    else response.writeHead(status, message);
  }
  // Left to go out with a string, the head would be encoded as UTF-8 with it.
  const hasBody = status !== 204 && status !== 304;
  if (wide && hasBody) response.write(Buffer.alloc(0));
}

/** The work of {@link HeaderMap.writeHead}. */
export function writeFields(
  fields: Table<string>,
  marks: Marks,
  target: unknown,
  status: number,
  statusMessage: string | undefined,
): void {
  const response = unsentResponse(METHOD, target);
  if (response !== target || !hasMethod(response, 'writeHead')) {
    throw new TypeError(
      `${METHOD}: expected a response; for a Fastify reply or a request, use applyTo`,
    );
  }
  const http2 = streamOf(response) !== undefined;
  if (!Number.isInteger(status) || status < 100 || status > (http2 ? 599 : 999)) {
    throw new RangeError(
      `${METHOD}: status must be a whole number from 100 to ${http2 ? 599 : 999}`,
    );
  }
  if (statusMessage !== undefined) {
    if (typeof statusMessage !== 'string') {
      throw new TypeError(
        `${METHOD}: statusMessage must be a string, not ${typeName(statusMessage)}`,
      );
    }
    checkValue(METHOD, 'statusMessage', statusMessage);
  }

  if (status < 200 && (status !== 101 || http2)) {
    writeInterim(METHOD, fields, marks, response, status, statusMessage);
  } else if (http2) {
    setFields(METHOD, fields, marks, response);
    (response as Http1Response).writeHead(status);
  } else {
    writeHttp1(response as Http1Response, fields, status, statusMessage);
  }
}
