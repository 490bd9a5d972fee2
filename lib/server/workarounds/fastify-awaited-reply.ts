// Fault: a handler that returns or awaits `reply` says that it will answer later. But `reply` resolves as
// soon as the client leaves, so that handler then looks like one that has finished without an answer.
// Versions: Fastify 4.10 to 5.12.8. From 5.12.9, `reply` stays pending when the client leaves.
// Test: test/server/frameworks/lifetime.test.js, "an async handler that returns reply", on Fastify 4.
import type { FastifyReply } from 'fastify';

/** Gives a function that tells whether anything has since waited for `reply`. */
export function watchAwaiting(reply: FastifyReply): () => boolean {
  const { then } = reply;
  let isAwaited = false;
  reply.then = (fulfilled, rejected) => {
    isAwaited = true;
    then.call(reply, fulfilled, rejected);
  };
  return () => isAwaited;
}
