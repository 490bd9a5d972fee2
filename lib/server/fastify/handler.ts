// Fastify answers for an async handler that returns nothing, but not once the client has left.
import { markAnswered } from '../forms/framework/lifetime';
import { formOfRequest } from '../forms/framework/request-form';
import { isClosed, type Destination } from '../../http/messages/destination';
import { hasMethod } from '../../support/guards';
import { watchAwaiting } from '../workarounds/fastify-awaited-reply';
import type { Handler } from '../workarounds/fastify-route-context';

/** Counts the end of such a handler as its answer, so that its files are released. */
export function reportingEnd(handle: Handler): Handler {
  return (request, reply) => {
    if (!formOfRequest(request)?.files.size) return handle(request, reply);
    const isReplyAwaited = watchAwaiting(reply);
    const result = handle(request, reply);
    if (result === reply || !hasMethod(result, 'then')) return result;
    return Promise.resolve(result).then((payload) => {
      const response = reply.raw as Destination;
      // Each of these shows a handler that may go on in callbacks.
      const answersItself = reply.sent || response.headersSent || isReplyAwaited();
      if (payload === undefined && !answersItself && isClosed(response)) markAnswered(response);
      return payload;
    });
  };
}
