// Once an answer has begun, Express ends a request that fails by closing the connection, not the response.
import type { IncomingMessage } from 'node:http';
import { markAnswered } from '../forms/framework/lifetime';
import type { Destination } from '../../http/messages/destination';

/** Counts that as the handler's answer, so that its files are released. */
export function reportFailure(
  req: IncomingMessage & { baseUrl?: string },
  response: Destination,
): void {
  // Express sets `baseUrl` for as long as the request is within its router.
  if (req.baseUrl === undefined) return;
  const { socket } = req;
  response.once('close', () => {
    // A handler may call `next()` and work on, so a client that leaves then proves nothing.
    const hasClientLeft = socket.readableEnded || socket.errored;
    if (req.baseUrl === undefined && !hasClientLeft) markAnswered(response);
  });
}
