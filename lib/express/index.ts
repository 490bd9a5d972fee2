/**
 * Forms and queries for Express 4 and 5, and for Connect. It does not load Express.
 *
 * @module multidict-native/express
 */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Form } from '../forms/form';
import { type FormOptions, FormReader } from '../forms/framework/reader';
import { type QueryOptions, queryReader } from '../forms/framework/shape';
import { markEnded } from '../workarounds/drop-rest';
import type { Target } from '../messages/target';
import { asError } from '../support/status';

export type { FormOptions, QueryOptions };

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- the way in which Express is extended
  namespace Express {
    interface Request {
      /** The form, if `form()` has read one. */
      form?: Form;
    }
  }
}

const READING: unique symbol = Symbol('reading');

interface Request extends IncomingMessage {
  form?: Form;
  body?: unknown;
  /** Tells the body parsers of Express 4 that the body has been read. */
  _body?: boolean;
  [READING]?: readonly [FormReader, Promise<Form>];
}

const FORM_TYPE = /^(?:application\/x-www-form-urlencoded|multipart\/form-data)[ \t]*(?:[;,]|$)/i;

/** Some clients give every request one Content-Type, with a body or without. */
function hasForm({ headers, method }: IncomingMessage): boolean {
  if (!FORM_TYPE.test(headers['content-type'] ?? '')) return false;
  const hasBody =
    headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
  return hasBody || (method !== 'GET' && method !== 'HEAD');
}

/**
 * Middleware that reads a urlencoded or multipart body into `req.form`, and into `req.body` as a plain
 * object. Other requests pass untouched. The form is disposed of when the response closes, and an
 * error goes to `next`.
 *
 * @example
 * ```js
 * app.post('/', form({ files: { avatar: { types: ['image/*'] } } }), handler);
 * ```
 */
export function form(
  options?: FormOptions,
): (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void {
  if (typeof (options as Partial<IncomingMessage> | undefined)?.pipe === 'function') {
    throw new TypeError('form: call it to get the middleware, as in app.use(form())');
  }
  const reader = new FormReader('form', options);
  return (req: Request, res, next) => {
    if (req[READING] === undefined && !hasForm(req)) return next();
    const [first, reading] = (req[READING] ??= [reader, reader.read(req, res as Target)]);
    const fail = (error: unknown): void => {
      markEnded(req);
      next(asError('form', error));
    };
    req._body = true;
    reading.then((read) => {
      try {
        reader.review(read, first);
        req.body = reader.bodyOf(read);
      } catch (error) {
        return fail(error);
      }
      req.form = read;
      next();
    }, fail);
  };
}

/**
 * The function for `app.set('query parser', ...)`. A query over a limit, or one that cannot be nested,
 * reaches the error handler as a 4xx.
 *
 * @example
 * ```js
 * app.set('query parser', queryParser({ nest: true, lists: ['tag'] }));
 * ```
 */
export function queryParser(
  options?: QueryOptions,
): (query: string | null | undefined) => Record<string, unknown> {
  return queryReader('queryParser', options);
}
