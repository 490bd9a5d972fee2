import { quoteKey } from '../support/describe';
import { withStatus } from '../support/status';

/** An error's `code`. Any other string stays assignable, since a subclass may have its own. */
export type Code<Known extends string> = Known | (string & {});

/** A key that had to be there is not, or a dictionary that had to hold something is empty. */
export class KeyError extends Error {
  override name = 'KeyError';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_KEY'> = 'ERR_MULTIDICT_KEY';
  /** The missing key; `undefined` for an empty dictionary. */
  readonly key: unknown;

  constructor(message: string, key?: unknown) {
    super(message);
    this.key = key;
  }
}

/** Text that breaks its grammar. */
export class ParseError extends SyntaxError {
  override name = 'ParseError';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_PARSE'> = 'ERR_MULTIDICT_PARSE';
  /** The HTTP status to answer with. */
  declare readonly status: number;
  /** The same as `status`, under the name that Nest and Fastify read. */
  declare readonly statusCode: number;
  /** Tells Koa that the message may be shown to the client. */
  declare readonly expose: boolean;
  /** Where the fault is, counted from 0: in bytes, or in characters if a string was parsed. */
  readonly offset: number;
  /** The fault's line, counted from 1. */
  readonly line: number;
  /** The key at fault, if {@link nest} refused one. */
  declare readonly field?: string;

  constructor(message: string, offset: number, line: number) {
    super(message);
    withStatus(this, 400);
    this.offset = offset;
    this.line = line;
  }
}

/** Input over a limit. Nothing is ever cut short to fit one. */
export class LimitError extends RangeError {
  override name = 'LimitError';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_LIMIT'> = 'ERR_MULTIDICT_LIMIT';
  /** The HTTP status to answer with: 431 for headers, 413 for a query or a body. */
  declare readonly status: number;
  /** The same as `status`, under the name that Nest and Fastify read. */
  declare readonly statusCode: number;
  /** Tells Koa that the message may be shown to the client. */
  declare readonly expose: boolean;
  /** The option that lifts the limit. */
  readonly option: string;
  /** The limit that was in force. */
  readonly limit: number;
  /** The name of the field in which the limit was passed, if it was passed in one. */
  declare readonly field?: string;
  /** The client's name for the file, if that field is one. */
  declare readonly filename?: string;

  constructor(message: string, option: string, limit: number, status: number) {
    super(message);
    withStatus(this, status);
    this.option = option;
    this.limit = limit;
  }
}

/** A {@link KeyError} or one of its subclasses. */
export type KeyErrorClass = new (message: string, key?: unknown) => KeyError;

/** The error for a lookup that has no default to fall back on. */
export function missingKey(method: string, key: unknown, type: KeyErrorClass = KeyError): KeyError {
  return new type(`${method}: no key ${quoteKey(key)}`, key);
}

/** The default, if one was passed, even as `undefined`; otherwise throws. */
export function orMissing<D>(method: string, key: unknown, fallback: readonly D[]): D {
  if (fallback.length === 0) throw missingKey(method, String(key));
  return fallback[0];
}

/** The error for taking a pair from a dictionary that has none. */
export function emptyDictionary(method: string, type: KeyErrorClass = KeyError): KeyError {
  return new type(`${method}: the dictionary is empty`);
}

/** The error for an iterator whose container changed since the iterator was made. */
export function changedDuringIteration(isHeaderMap = false): Error {
  const advice = `iterate over a copy to change it${isHeaderMap ? ', or remove fields with retain' : ''}`;
  const message = `next: the container changed during iteration; ${advice}`;
  return Object.assign(new Error(message), { code: 'ERR_MULTIDICT_CHANGED' });
}

/** The error for a method whose `this` lacks the private fields of its class. */
export function notAContainer(): TypeError {
  const cause = 'this is not the container itself, but a clone of its properties or a Proxy of it';
  return new TypeError(`${cause}; use copy() to copy a container, and toJSON() to get plain data`);
}

/**
 * The error for a fault of syntax.
 *
 * @param advice - What the user can do about it, if anything.
 */
export function parseError(
  method: string,
  cause: string,
  offset: number,
  line: number,
  advice?: string,
): ParseError {
  const message = `${method}: ${cause}, on line ${line} at offset ${offset}`;
  return new ParseError(advice === undefined ? message : `${message}; ${advice}`, offset, line);
}
