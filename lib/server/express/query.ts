import type { IncomingMessage, ServerResponse } from 'node:http';
import { isSameData, isSameShape, type QueryOptions, queryReader } from '../forms/framework/shape';
import { queryOfUrl } from '../../http/messages/url';

type Read = ReturnType<typeof queryReader>;

/** What a `query()` leaves on a request for any later one. */
interface State {
  readonly text: string | Buffer;
  readonly read: Read;
  readonly options: QueryOptions;
}

const STATE: unique symbol = Symbol('query');

interface Request extends IncomingMessage {
  query?: unknown;
  [STATE]?: State;
}

/** Whether middleware has edited what an earlier `query()` made of the same text. Throws if that cannot stay. */
function keepsEdits(req: Request, state: State): boolean {
  const earlier = req[STATE];
  if (earlier === undefined || String(earlier.text) !== String(state.text)) return false;
  if (isSameData(earlier.read(earlier.text), req.query)) return false;
  if (
    isSameShape(earlier.options, state.options) &&
    earlier.options.encoding === state.options.encoding
  )
    return true;
  throw new TypeError(
    'query: req.query has been edited since an earlier query(), and other options would undo that',
  );
}

/**
 * Middleware that parses the query once and sets `req.query`. A query over a limit, or one that cannot
 * be nested, goes to `next` as a 4xx.
 *
 * @example
 * ```js
 * app.use(query({ nest: true, lists: ['tag'] }));
 * ```
 */
export function query(
  options?: QueryOptions,
): (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void {
  if (typeof (options as Partial<IncomingMessage> | undefined)?.pipe === 'function') {
    throw new TypeError('query: call it to get the middleware, as in app.use(query())');
  }
  const read = queryReader('query', options);
  const given = { ...options };
  return (req: Request, _, next) => {
    try {
      const state = { text: queryOfUrl('query', req), read, options: given };
      const value = read(state.text);
      if (!keepsEdits(req, state)) {
        // In Express 5 the prototype has a getter of this name, and no setter.
        const property = { value, writable: true, enumerable: true, configurable: true };
        Object.defineProperty(req, 'query', property);
        req[STATE] = state;
      }
    } catch (error) {
      return next(error);
    }
    next();
  };
}

/**
 * The function for `app.set('query parser', ...)`. It throws for a query over a limit, or one that cannot
 * be nested.
 *
 * @deprecated Use {@link query}. Express 5 calls a query parser on every read of `req.query`, so its error
 * can be thrown in a logger and end the process. Express 4 calls it before `res` has its methods.
 */
export function queryParser(
  options?: QueryOptions,
): (query: string | null | undefined) => Record<string, unknown> {
  return queryReader('queryParser', options);
}
