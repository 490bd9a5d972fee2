// Sending a head at once, which alone keeps the exact order and spares Node its dictionary of fields.
import type { Table } from '../../core/table';
import { hasNodesWriteHead, streamOf, unsentResponse } from '../../messages/response';
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import type { Marks } from '../common/sensitive';
import { checkValue, isBeyondAscii, isPseudo } from '../syntax';
import { setFields } from './apply';
import { hasHighByte, type Http1Message, sendAsBytes, setLengthLast } from './high-bytes';
import { putLengthLast } from './http1';
import { writeInterim } from './interim';

const METHOD = 'writeHead';

/** How node:http refuses a list of pairs once a field has been set, before it does anything. */
const PAIRS_REFUSED = ['ERR_INVALID_ARG_VALUE', 'ERR_INVALID_ARG_TYPE', 'ERR_INVALID_HTTP_TOKEN'];

/** Writes the fields in exact order, unless Node would merge them. Says whether it did. */
function writeExactly(
  response: Http1Message,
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
    if (message === undefined) response.writeHead(status, pairs);
    else response.writeHead(status, message, pairs);
    return true;
  } catch (error) {
    if (PAIRS_REFUSED.includes((error as { code: string }).code)) return false;
    throw error;
  }
}

function writeHttp1(
  response: Http1Message,
  fields: Table<string>,
  status: number,
  message: string | undefined,
): void {
  const wide = hasHighByte(fields) || (message !== undefined && isBeyondAscii(message));
  if (wide) putLengthLast((fields = fields.copy()));
  if (!writeExactly(response, fields, status, message)) {
    setFields(METHOD, fields, undefined, response);
    if (wide) setLengthLast(response);
    if (message === undefined) response.writeHead(status);
    else response.writeHead(status, message);
  }
  if (wide) sendAsBytes(response);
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
    (response as Http1Message).writeHead(status);
  } else {
    writeHttp1(response as Http1Message, fields, status, statusMessage);
  }
}
