// Sends a head in one call. Only this keeps the exact order, and Node then builds no header object.
import type { Table } from '../../../core/table';
import { type NodeResponse, streamOf, unsentResponse } from '../../messages/response';
import { typeName } from '../../../support/describe';
import { hasMethod } from '../../../support/guards';
import { hasUnwrappedWriteHead } from '../../workarounds/unwrapped-write-head';
import { needsPairs, tryWriteHeadPairs } from '../../workarounds/write-head-pairs';
import type { SensitiveNames } from '../common/sensitive';
import { checkValue, isBeyondAscii } from '../syntax';
import { setFields } from './apply';
import { hasHighByte, keepHighBytes } from './high-bytes';
import { http1List, http1Pairs } from './http1';
import { writeInterim } from './interim';

const METHOD = 'writeHead';

/** The members of a response that are used here. */
interface Response extends NodeResponse {
  getHeaderNames(): string[];
  writeHead(status: number, ...rest: unknown[]): unknown;
}

function writeHttp1(
  response: Response,
  fields: Table<string>,
  status: number,
  reason: string | undefined,
): void {
  if (hasHighByte(fields) || (reason !== undefined && isBeyondAscii(reason))) {
    keepHighBytes(response);
  }
  // Node keeps the order of a list only if it has no earlier headers to merge the list with.
  const canBeExact = hasUnwrappedWriteHead(response) && response.getHeaderNames().length === 0;
  if (canBeExact && !needsPairs()) {
    if (reason === undefined) response.writeHead(status, http1List(fields));
    else response.writeHead(status, reason, http1List(fields));
    return;
  }
  if (canBeExact && tryWriteHeadPairs(response, status, reason, http1Pairs(fields))) return;
  setFields(METHOD, fields, undefined, response);
  if (reason === undefined) response.writeHead(status);
  else response.writeHead(status, reason);
}

/** The work of {@link HeaderMap.writeHead}. */
export function writeFields(
  fields: Table<string>,
  sensitive: SensitiveNames,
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
    writeInterim(METHOD, fields, sensitive, response, status, statusMessage);
  } else if (http2) {
    setFields(METHOD, fields, sensitive, response);
    (response as Response).writeHead(status);
  } else {
    writeHttp1(response as Response, fields, status, statusMessage);
  }
}
