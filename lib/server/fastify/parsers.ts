// Makes the plugin the parser of forms in its scope, whatever parsed them before.
import type { FastifyInstance } from 'fastify';
import { warnOnce } from '../../core/options';
import type { MediaKind } from '../forms/body/media-kind';
import { removePatternsWithTypes } from '../workarounds/fastify-parser-removal';
import { type Instance, parse, SETUP } from './hooks';
import { METHOD } from './setup';

const TYPES = {
  urlencoded: 'application/x-www-form-urlencoded',
  multipart: 'multipart/form-data',
};

/** A parser that is registered by a pattern conflicts with no other, and yields to one of the exact type. */
const PATTERNS = {
  urlencoded: /^application\/x-www-form-urlencoded\s*(?:;|$)/i,
  multipart: /^multipart\/form-data\s*(?:;|$)/i,
};

const REPLACED = `${METHOD}: a urlencoded parser that was added after this plugin will not run. To use that parser, pass only: 'multipart'. In Nest, create the application with bodyParser: false`;

const takes = (scope: Instance, kind: MediaKind): boolean =>
  scope[SETUP]?.reader.takes(kind) === true;

/** Prepares the outermost scope that has the plugin, and so those within it. */
export function preparePatterns(instance: FastifyInstance): void {
  const patterns = Object.values(PATTERNS);
  removePatternsWithTypes(instance, (type) => patterns.find((one) => one.test(type.trim())));
  // Before Fastify 4.15, an inner scope may report a parser for a pattern that it has not inherited.
  if (!/^4\.1[0-4]\./.test(instance.version)) return;
  instance.addHook('onRegister', (scope) => {
    for (const pattern of patterns.filter((one) => scope.hasContentTypeParser(one))) {
      scope.removeContentTypeParser(pattern);
      scope.addContentTypeParser(pattern, parse);
    }
  });
}

/**
 * Nest adds a urlencoded parser after the plugins have loaded, and fails if there is one. So the exact
 * type stays free until the server is ready.
 */
function claimUrlencodedLater(instance: Instance): void {
  const hasFormbody = (): boolean => instance.hasPlugin('@fastify/formbody');
  const hadFormbody = hasFormbody();
  const claim = (scope: FastifyInstance): void => {
    // An application may remove our parser, or register @fastify/formbody in its place.
    if (!scope.hasContentTypeParser(PATTERNS.urlencoded) || hasFormbody() !== hadFormbody) return;
    if (!takes(scope, 'urlencoded')) return;
    if (scope.hasContentTypeParser(TYPES.urlencoded))
      warnOnce(REPLACED, 'MULTIDICT_PARSER_REPLACED');
    scope.removeContentTypeParser(TYPES.urlencoded);
    scope.addContentTypeParser(TYPES.urlencoded, parse);
  };
  instance.addHook('onRegister', (scope) => {
    // A scope starts with a copy of its parent's parsers.
    if (Object.getPrototypeOf(scope) === instance) claim(scope);
  });
  instance.addHook('onReady', (done) => {
    claim(instance);
    done();
  });
}

/** A kind of form that `only` excludes keeps the parser that it has, or is given later. */
export function addParsers(instance: Instance): void {
  for (const kind of ['urlencoded', 'multipart'] as const) {
    if (takes(instance, kind)) instance.removeContentTypeParser(TYPES[kind]);
    if (!instance.hasContentTypeParser(PATTERNS[kind]))
      instance.addContentTypeParser(PATTERNS[kind], parse);
  }
  if (takes(instance, 'multipart')) instance.addContentTypeParser(TYPES.multipart, parse);
  if (takes(instance, 'urlencoded')) claimUrlencodedLater(instance);
}
