// 1xx responses. Node's own `writeEarlyHints` sends nothing without a lower-case `link`, refuses
// valid links, and joins repeats; so the head goes to the socket or to the HTTP/2 stream.
import type { Table } from '../../core/table';
import { type NodeResponse, streamOf } from '../../messages/response';
import type { Marks } from '../common/sensitive';
import { wireBlock } from './http1';
import { http2Object } from './http2';

interface Socket {
  readonly writable: boolean;
  write(text: string, encoding: 'latin1'): unknown;
}

/** What is used here of a node:http response. */
interface OnSocket {
  readonly req?: { readonly httpVersionMinor: unknown };
  /** `null` while earlier responses on the connection are still going out. */
  readonly socket: Socket | null;
  once(event: 'socket', listener: (socket: Socket) => void): unknown;
}

const REASONS: Record<number, string | undefined> = {
  100: 'Continue',
  102: 'Processing',
  103: 'Early Hints',
};

/** Sends checked fields as a 1xx, and says whether the client can take one. */
export function writeInterim(
  method: string,
  fields: Table<string>,
  marks: Marks,
  response: NodeResponse,
  status: number,
  message = REASONS[status] ?? '',
): boolean {
  const stream = streamOf(response);
  if (stream !== undefined) {
    const object = { ...http2Object(method, fields, marks), ':status': status };
    if (stream.closed || stream.destroyed) return false;
    stream.additionalHeaders(object);
    return true;
  }
  const http1 = response as unknown as OnSocket;
  // HTTP/1.0 would take the head for the final one, and a serverless host's socket for the body.
  if (http1.req?.httpVersionMinor !== 1 || http1.socket?.writable === false) return false;
  const head = `HTTP/1.1 ${status} ${message}\r\n${wireBlock(fields)}`;
  if (http1.socket) http1.socket.write(head, 'latin1');
  else http1.once('socket', (socket) => socket.write(head, 'latin1'));
  return true;
}
