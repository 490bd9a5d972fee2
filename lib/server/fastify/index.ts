/**
 * Forms and queries for Fastify 4.10 and later. It does not load Fastify.
 *
 * @module multidict-native/fastify
 */
import type { FastifyInstance, FastifyPluginCallback, RouteOptions } from 'fastify';
import type { Form } from '../forms/form';
import { FORM } from '../forms/framework/request-form';
import { type Instance, onRequest, onSend, preValidation, SETUP, setupOf, STATE } from './hooks';
import { addParsers, preparePatterns } from './parsers';
import { type FormsOptions, METHOD, Setup } from './setup';

export type { FormOptions } from '../forms/framework/reader';
export type { QueryOptions } from '../forms/framework/shape';
export type { FormsOptions };

declare module 'fastify' {
  interface FastifyRequest {
    /** The form, if the body was one. */
    form?: Form;
  }
  interface FastifyContextConfig {
    /** Options in place of the plugin's. `false` leaves the body unread, for `readParts(request.raw)`. */
    form?: FormsOptions | false;
  }
}

/** Before 4.10 a request does not tell its route's `bodyLimit`. */
function checkVersion({ version }: FastifyInstance): void {
  const [major, minor] = version.split('.').map(Number);
  if (major < 4 || (major === 4 && minor < 10))
    throw new Error(`${METHOD}: Fastify 4.10 or later is needed, not ${version}`);
}

/** Fastify calls this only for the routes that are added after the plugin has loaded. */
function onRoute(this: FastifyInstance, route: RouteOptions): void {
  // A bad option of a route is to fail the start of the server.
  setupOf(this, route.config?.form);
}

function addHooks(instance: FastifyInstance): void {
  for (const name of ['form', FORM, STATE]) {
    if (!instance.hasRequestDecorator(name)) instance.decorateRequest(name, undefined);
  }
  instance.addHook('onRoute', onRoute);
  instance.addHook('onRequest', onRequest);
  instance.addHook('preValidation', preValidation);
  if (instance.initialConfig.http2) instance.addHook('onSend', onSend);
}

function register(instance: Instance, options: FormsOptions): void {
  checkVersion(instance);
  const outer = instance[SETUP];
  instance[SETUP] = new Setup(options, outer);
  if (outer === undefined) preparePatterns(instance);
  addParsers(instance);
  if (outer === undefined) addHooks(instance);
}

/**
 * A plugin that reads a urlencoded or multipart body into `request.form`, and into `request.body` as a
 * plain object, before validation. Take the files from `filesOf(request, files)`. They last until the
 * handler has answered.
 *
 * A route's `bodyLimit` bounds the whole body, and its `config.form` overrides these options, as does a
 * later or an inner registration. Await `register`, so that a bad `config.form` throws at the start.
 *
 * @example
 * ```js
 * await app.register(forms, { nest: true });
 * const files = { avatar: { required: true, maxFiles: 1 } };
 * app.post('/', { bodyLimit: 5e6, config: { form: { files } } }, handler);
 * ```
 */
export const forms: FastifyPluginCallback<FormsOptions> = Object.assign(
  (instance: FastifyInstance, options: FormsOptions, done: (error?: Error) => void): void => {
    try {
      register(instance, options);
    } catch (error) {
      return done(error as Error);
    }
    done();
  },
  {
    // What fastify-plugin would set, so that the plugin serves the instance that registers it.
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'multidict-native',
  },
);
