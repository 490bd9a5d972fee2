// Interim (1xx) responses, such as 103 Early Hints.
import type { Table } from '../../../core/table';
import { type NodeResponse, streamOf, unsentResponse } from '../../messages/response';
import { type ResponseWithSocket, writeRawInterimHead } from '../../workarounds/raw-interim-head';
import type { SensitiveNames } from '../common/sensitive';
import { http1Pairs, wireBlock } from './http1';
import { http2Object } from './http2';

/** The members of a node:http response that are used here. */
interface Http1Response extends ResponseWithSocket {
  readonly req?: { readonly httpVersionMinor: unknown };
  /** Only later releases of Node 24 and 26 have it. */
  writeInformation?(status: number, pairs: string[][]): unknown;
}

const REASONS: Record<number, string | undefined> = {
  100: 'Continue',
  102: 'Processing',
  103: 'Early Hints',
};

/** Sends valid fields as a 1xx response. Returns `false` if the client cannot receive one. */
export function writeInterim(
  method: string,
  fields: Table<string>,
  sensitive: SensitiveNames,
  response: NodeResponse,
  status: number,
  reason = REASONS[status] ?? '',
): boolean {
  const stream = streamOf(response);
  if (stream !== undefined) {
    const object = { ...http2Object(method, fields, sensitive), ':status': status };
    if (stream.closed || stream.destroyed) return false;
    stream.additionalHeaders(object);
    return true;
  }
  const http1 = response as unknown as Http1Response;
  // An HTTP/1.0 client would take a 1xx for the final head. A serverless host would take it for the body.
  if (http1.req?.httpVersionMinor !== 1 || http1.socket?.writable === false) return false;
  if (http1.writeInformation && http1.socket && reason === REASONS[status]) {
    http1.writeInformation(status, http1Pairs(fields));
  } else {
    writeRawInterimHead(http1, `HTTP/1.1 ${status} ${reason}\r\n${wireBlock(fields)}`);
  }
  return true;
}

/** The work of {@link HeaderMap.writeEarlyHints}. */
export function writeEarlyHints(
  fields: Table<string>,
  sensitive: SensitiveNames,
  target: unknown,
): boolean {
  const method = 'writeEarlyHints';
  return writeInterim(method, fields, sensitive, unsentResponse(method, target), 103);
}
