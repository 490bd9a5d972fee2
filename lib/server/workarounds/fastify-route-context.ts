// Fault: Fastify has no hook that runs just after validation, or when a handler has finished. Hooks run in
// the order in which they were added, `onRoute` misses the routes that were added before a plugin loaded,
// and a route's own `validatorCompiler` changes how its header schema is read.
// Versions: Fastify 4 and 5.
// Test: test/server/frameworks/fastify-plugins.test.js, "only the validator sees a stand-in", and
// test/server/frameworks/lifetime.test.js, "an async handler returns nothing".
import type { FastifyReply, FastifyRequest } from 'fastify';

export type Validator = (data: unknown, ...rest: unknown[]) => unknown;
export type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown;

interface Context {
  handler: Handler;
  [key: symbol]: unknown;
}

interface Wrappers {
  validator(validate: Validator): Validator;
  handler(handle: Handler): Handler;
}

const MULTIPART = 'multipart/form-data';
const wrapped = new WeakSet<Context>();

function contextOf(request: FastifyRequest): Context | undefined {
  const key = Object.getOwnPropertySymbols(request).find(
    ({ description }) => description === 'fastify.context',
  );
  return key && (Reflect.get(request, key) as Context);
}

/** Wraps the handler of the request's route, and its validator of multipart bodies, once for each route. */
export function wrapRoute(request: FastifyRequest, wrappers: Wrappers): void {
  const context = contextOf(request);
  if (context === undefined || wrapped.has(context)) return;
  wrapped.add(context);
  context.handler = wrappers.handler(context.handler);
  const found = request.getValidationFunction('body') as
    Validator | Record<string, Validator | undefined> | undefined;
  if (!found) return;
  const key = Object.getOwnPropertySymbols(context).find((one) => context[one] === found);
  if (typeof found !== 'function') found[MULTIPART] &&= wrappers.validator(found[MULTIPART]);
  else if (key !== undefined) context[key] = wrappers.validator(found);
}
