/**
 * Forms and queries for Fastify 4 and 5. It does not load Fastify.
 *
 * @module multidict-native/fastify
 */
import type { Readable } from 'node:stream';
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import { refuseUnknown } from '../core/limits';
import type { Form } from '../forms/form';
import { type FormOptions, FormReader, FRAMEWORK_OPTIONS } from '../forms/framework/reader';
import { type QueryOptions, queryReader } from '../forms/framework/shape';
import { kindOf } from '../messages/message';
import type { Target } from '../messages/target';
import { queryOfUrl } from '../messages/url';
import { asError } from '../support/status';

export type { FormOptions, QueryOptions };

/** The options of the plugin, and of a route's `config.form`. */
export interface FormsOptions extends FormOptions {
  /** Also sets `request.query`, read by these options. Default: that is left to Fastify. */
  readonly query?: QueryOptions;
}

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

const METHOD = 'forms';
const OPTIONS = [...FRAMEWORK_OPTIONS, 'query'];
const TYPES = ['application/x-www-form-urlencoded', 'multipart/form-data'];
/** On an instance, and so on those within it. */
const SETUP: unique symbol = Symbol('setup');
/** On a request, since a body's parser is not given its reply. */
const REPLY: unique symbol = Symbol('reply');

type Instance = FastifyInstance & { [SETUP]?: Setup };
type Request = FastifyRequest & { [REPLY]?: FastifyReply };
type Done = (error: Error | null, body?: unknown) => void;

/** The options in force for an instance or a route, checked. */
class Setup {
  readonly reader: FormReader;
  readonly readQuery: ReturnType<typeof queryReader> | undefined;
  private readonly options: FormsOptions;
  private readonly routes = new WeakMap<object, Setup>();

  constructor(given: FormsOptions, outer?: Setup) {
    refuseUnknown(METHOD, given, OPTIONS);
    const overrides = Object.entries(given).filter(([, value]) => value !== undefined);
    // An inherited depth goes with the nesting that it was for.
    const flat = given.nest === false ? { maxDepth: undefined } : {};
    this.options = { ...outer?.options, ...flat, ...Object.fromEntries(overrides) };
    const { query, ...rest } = this.options;
    this.reader = new FormReader(METHOD, rest);
    this.readQuery = query === undefined ? undefined : queryReader(`${METHOD}: query`, query);
  }

  forRoute(given: FormsOptions | false | undefined): Setup {
    if (given === undefined || given === false) return this;
    let setup = this.routes.get(given);
    if (setup === undefined) this.routes.set(given, (setup = new Setup(given, this)));
    return setup;
  }
}

function setupOf(instance: Instance, route: FormsOptions | false | undefined): Setup {
  return (instance[SETUP] as Setup).forRoute(route);
}

function onRequest(request: Request, reply: FastifyReply, done: (error?: Error) => void): void {
  request[REPLY] = reply;
  try {
    const { readQuery } = setupOf(request.server, request.routeOptions.config?.form);
    if (readQuery !== undefined) request.query = readQuery(queryOfUrl(METHOD, request.raw));
  } catch (error) {
    return done(error as Error);
  }
  done();
}

/** The body, which a `preParsing` hook may have put in a stream of its own, and decoded. */
function sourceOf({ raw, headers }: Request, payload: Readable, response: Target): object {
  if (payload === raw) return raw;
  // `pipe` does not pass on that the client has gone.
  response.once('close', () => payload.destroy());
  const isDecoded = 'receivedEncodedLength' in payload;
  return {
    headers: isDecoded ? { 'content-type': headers['content-type'] } : headers,
    body: payload,
  };
}

function parse(request: Request, payload: Readable, done: Done): void {
  const { bodyLimit, config } = request.routeOptions;
  if (config?.form === false || request.is404) return done(null);
  const reply = request[REPLY] as FastifyReply;
  const response = reply.raw as Target;
  const { reader } = setupOf(request.server, config?.form);
  const fail = (thrown: unknown): void => {
    const error = asError(METHOD, thrown);
    // Fastify 5 would add a Connection field, which node:http2 warns of.
    if (kindOf(request.raw) === 'http2' && error instanceof Error) reply.send(error);
    else done(error);
  };
  reader
    .read(request.raw, response, sourceOf(request, payload, response), bodyLimit)
    .then((form) => {
      let body: unknown;
      try {
        body = reader.bodyOf((request.form = form));
      } catch (error) {
        return fail(error);
      }
      done(null, body);
    }, fail);
}

function register(instance: Instance, options: FormsOptions): void {
  const outer = instance[SETUP];
  instance[SETUP] = new Setup(options, outer);
  for (const type of TYPES) {
    if (outer === undefined || !instance.hasContentTypeParser(type))
      instance.addContentTypeParser(type, parse);
  }
  if (outer !== undefined) return;
  for (const name of ['form', REPLY]) {
    if (!instance.hasRequestDecorator(name)) instance.decorateRequest(name, undefined);
  }
  instance.addHook('onRequest', onRequest);
  // A bad option of a route is to fail the start of the server.
  instance.addHook('onRoute', function (route) {
    setupOf(this, route.config?.form);
  });
}

/**
 * A plugin that reads a urlencoded or multipart body into `request.form`, and into `request.body` as a
 * plain object, before validation. A route's `bodyLimit` bounds the whole body, and its `config.form`
 * overrides these options, as does a later or an inner registration. The form is disposed of when the
 * response closes.
 *
 * @example
 * ```js
 * app.register(forms, { nest: true });
 * app.post('/', { bodyLimit: 5e6, config: { form: { files: { avatar: {} } } } }, handler);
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
