// Fault: Fastify tells a plugin neither that a parser was removed, nor whose parser a type has. A parser
// with which the application replaces ours then looks just like the one that Nest adds by default.
// Versions: Fastify 4 and 5.
// Test: test/server/frameworks/fastify-parsers.test.js, "a parser of the application's own".
import type { FastifyInstance } from 'fastify';

type Types = Parameters<FastifyInstance['removeContentTypeParser']>[0];

/** In `instance` and the scopes within it, removing a type's parser also removes that of its pattern. */
export function removePatternsWithTypes(
  instance: FastifyInstance,
  patternOf: (type: string) => RegExp | undefined,
): void {
  const remove = instance.removeContentTypeParser;
  instance.removeContentTypeParser = function (this: FastifyInstance, types: Types): void {
    remove.call(this, types);
    for (const type of [types].flat()) {
      const pattern = typeof type === 'string' ? patternOf(type) : undefined;
      if (pattern !== undefined) remove.call(this, pattern);
    }
  };
}
