// Makes the plugin the parser of forms in its scope, whatever parsed them before.
import type { FastifyInstance } from 'fastify';
import type { MediaKind } from '../forms/body/media-kind';
import { type Instance, parse, SETUP } from './hooks';

const TYPES = {
  urlencoded: 'application/x-www-form-urlencoded',
  multipart: 'multipart/form-data',
};

/** A parser that is registered by a pattern conflicts with no other, and yields to one of the exact type. */
const EITHER_TYPE = /^(?:application\/x-www-form-urlencoded|multipart\/form-data)\s*(?:;|$)/i;

function takeOver(instance: Instance, kind: MediaKind): void {
  if (!instance[SETUP]?.reader.takes(kind)) return;
  instance.removeContentTypeParser(TYPES[kind]);
  instance.addContentTypeParser(TYPES[kind], parse);
}

/** Before Fastify 4.15, an inner scope may report a parser for a pattern that it has not inherited. */
function passPatternDown(instance: FastifyInstance): void {
  if (!/^4\.1[0-4]\./.test(instance.version)) return;
  instance.addHook('onRegister', (scope) => {
    if (!scope.hasContentTypeParser(EITHER_TYPE)) return;
    scope.removeContentTypeParser(EITHER_TYPE);
    scope.addContentTypeParser(EITHER_TYPE, parse);
  });
}

/** A kind of form that `only` excludes keeps the parser that it has, or is given later. */
export function addParsers(instance: Instance): void {
  if (!instance.hasContentTypeParser(EITHER_TYPE)) {
    instance.addContentTypeParser(EITHER_TYPE, parse);
    passPatternDown(instance);
  }
  takeOver(instance, 'multipart');
  if (!instance[SETUP]?.reader.takes('urlencoded')) return;

  // Nest adds a urlencoded parser after the plugins have loaded, and fails if there is one. So the exact
  // type stays free until the server is ready.
  instance.removeContentTypeParser(TYPES.urlencoded);
  const hasFormbody = (): boolean => instance.hasPlugin('@fastify/formbody');
  const hadFormbody = hasFormbody();
  // An application may remove every parser after this plugin, or register @fastify/formbody in its place.
  const isReplaced = (): boolean =>
    !instance.hasContentTypeParser(EITHER_TYPE) || hasFormbody() !== hadFormbody;
  const claim = (scope: FastifyInstance): void => {
    if (!isReplaced()) takeOver(scope, 'urlencoded');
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
