// What the plugin does for each request.
import type { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { mediaKindOf } from '../forms/body/media-kind';
import { markAnswered } from '../forms/framework/lifetime';
import { type FormReader, requiresFiles } from '../forms/framework/reader';
import { formOfRequest, setFormOfRequest } from '../forms/framework/request-form';
import { kindOf } from '../../http/messages/message';
import type { Destination } from '../../http/messages/destination';
import { queryOfUrl } from '../../http/messages/url';
import { declaresBody } from '../../http/messages/whole-body';
import { dropIfAbandoned, dropRest } from '../../http/streams/drop-rest';
import { wrapRoute } from '../workarounds/fastify-route-context';
import { binaryFileFinder } from './binary-schema';
import { reportingEnd } from './handler';
import { nameFilter } from './poisoning';
import { type FormsOptions, METHOD, type Setup } from './setup';
import { withStandIns } from './stand-ins';

/** On an instance, and so on those within it. */
export const SETUP: unique symbol = Symbol('setup');
/** On a request. */
export const STATE: unique symbol = Symbol('state');

interface Route {
  readonly bodyLimit: number;
  readonly config?: { readonly form?: FormsOptions | false };
  readonly schema?: { readonly body?: unknown };
}

interface State {
  /** A body's parser is not given the reply. */
  readonly reply: FastifyReply;
  readonly route: Route;
  /** `undefined` where the plugin has nothing to do with the body. */
  readonly reader: FormReader | undefined;
}

export type Instance = FastifyInstance & { [SETUP]?: Setup };
type Request = FastifyRequest & { [STATE]?: State };
type Done = (error?: Error) => void;

export function setupOf(instance: Instance, route: FormsOptions | false | undefined): Setup {
  return (instance[SETUP] as Setup).forRoute(route);
}

function routeOf(request: FastifyRequest): Route {
  const options: Route = request.routeOptions;
  if ('config' in options) return options;
  // Before Fastify 4.23, these two were on the request.
  const old = request as { routeConfig?: Route['config']; routeSchema?: Route['schema'] };
  return { ...options, config: old.routeConfig, schema: old.routeSchema };
}

export function onRequest(request: Request, reply: FastifyReply, done: Done): void {
  try {
    const route = routeOf(request);
    const given = route.config?.form;
    const { reader, readQuery } = setupOf(request.server, given);
    const isOff = given === false || request.is404;
    request[STATE] = { reply, route, reader: isOff ? undefined : reader };
    if (readQuery !== undefined) request.query = readQuery(queryOfUrl(METHOD, request.raw));
  } catch (error) {
    return done(error as Error);
  }
  done();
}

/** The body, which a `preParsing` hook may have put in a stream of its own, and decoded. */
function sourceOf({ raw, headers }: Request, payload: Readable, response: Destination): object {
  if (payload === raw) return raw;
  // `pipe` does not pass on that the client has gone.
  response.once('close', () => payload.destroy());
  const isDecoded = 'receivedEncodedLength' in payload;
  return {
    headers: isDecoded ? { 'content-type': headers['content-type'] } : headers,
    body: payload,
  };
}

/** The parser of both kinds of form. */
export function parse(
  request: Request,
  payload: Readable,
  done: (error: Error | null, body?: unknown) => void,
): void {
  const { reply, route, reader } = request[STATE] as State;
  const { raw } = request;
  const response = reply.raw as Destination;
  const only = reader?.options.only;
  if (reader === undefined || (only && only !== mediaKindOf(request.headers['content-type']))) {
    dropIfAbandoned(raw, response);
    return done(null);
  }
  const fail = (thrown: unknown): void => {
    const error = reader.errorFor(thrown);
    // Fastify 5 would add a Connection field, which node:http2 warns of.
    if (kindOf(raw) === 'http2' && error instanceof Error) reply.send(error);
    else done(error);
  };
  reader.read(raw, response, sourceOf(request, payload, response), route.bodyLimit).then((form) => {
    let body: unknown;
    try {
      setFormOfRequest(request, form);
      body = reader.bodyOf(form, nameFilter(form, reader.options.nest, request.server));
    } catch (error) {
      return fail(error);
    }
    done(null, body);
  }, fail);
}

/** The options that can still be applied to a body that another plugin has parsed. */
const LATE_OPTIONS = ['files', 'only', 'query'];

/** Refuses to ignore a route's options, where the application has given a kind of form to another parser. */
function checkNotBypassed({ raw, headers }: Request, { route }: State, reader: FormReader): void {
  const given = route.config?.form;
  if (!given || !requiresFiles(raw)) return;
  const kind = mediaKindOf(headers['content-type']);
  if (!declaresBody(headers) || !reader.takes(kind)) return;
  if (kind === 'urlencoded' && Object.keys(given).every((name) => LATE_OPTIONS.includes(name)))
    return;
  throw new TypeError(
    `${METHOD}: config.form cannot apply, as another plugin parses ${kind} bodies here; register this one in a scope of its own`,
  );
}

/** Only a route that is sent files pays for this. */
function prepareForFiles(request: Request, { schema }: Route): void {
  wrapRoute(request, {
    handler: reportingEnd,
    validator(validate) {
      const shared = Object.values(request.server.getSchemas());
      // Before 4.18, Fastify does not wait for an async validator.
      const isAwaited = !/^4\.1[0-7]\./.test(request.server.version);
      return withStandIns(validate, binaryFileFinder(schema?.body, shared), isAwaited);
    },
  });
}

/** Checks a request whose body was not read as a form, such as one of JSON, against `files`. */
export function preValidation(request: Request, reply: FastifyReply, done: Done): void {
  const state = request[STATE];
  if (state?.reader === undefined) return done();
  const { reader, route } = state;
  const form = formOfRequest(request);
  if (form !== undefined) {
    if (form.files.size > 0) prepareForFiles(request, route);
    return done();
  }
  try {
    checkNotBypassed(request, state, reader);
    reader.checkWithoutForm(request.raw, request.body);
  } catch (error) {
    dropRest(request.raw, reply.raw as Destination);
    return done(reader.errorFor(error));
  }
  done();
}

/** For HTTP/2, whose response does not show an answer that comes after the client has left. */
export function onSend(request: Request, reply: FastifyReply, _: unknown, done: () => void): void {
  if (formOfRequest(request) !== undefined) markAnswered(reply.raw as Destination);
  done();
}
