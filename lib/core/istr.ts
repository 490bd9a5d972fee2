import { type DecodeErrors, decodeText } from './encoding';
import { engine } from '../engine';
import { bytesOf } from '../engine/bytes';
import type { Identity } from '../engine/types';
import { typeName } from '../support/describe';
import { INSPECT, type InspectArguments, showValue } from './inspect';

/** A string that keeps its case and compares without it. It has every string method. */
// eslint-disable-next-line @typescript-eslint/no-wrapper-object-types -- it is a String object
export interface istr extends String {
  /** The text in lower case: the key to use in a `Set` or a `Map`. */
  readonly identity: string;
  /** Whether `other` is a string or an `istr` with the same text, ignoring case. */
  equals(other: unknown): boolean;
  /** The text as spelt. */
  toJSON(): string;
}

/** The type of `istr`, which works with or without `new`. */
export interface IstrConstructor {
  (value?: unknown, encoding?: string, errors?: DecodeErrors): istr;
  new (value?: unknown, encoding?: string, errors?: DecodeErrors): istr;
  readonly prototype: istr;
}

/** What the dictionaries take as a key. They give keys back as primitive strings. */
export type Key = string | istr;

class CaselessString extends String implements istr {
  readonly #text: string;
  #identity: Identity | undefined;

  constructor(text: string) {
    super(text);
    this.#text = text;
  }

  static textOf(value: unknown): string | undefined {
    return typeof value === 'object' && value !== null && #text in value ? value.#text : undefined;
  }

  /** As {@link textOf}, but quicker for an `istr` and far slower for anything else. */
  static expectedText(value: unknown): string | undefined {
    try {
      return (value as CaselessString).#text;
    } catch {
      return undefined;
    }
  }

  static identify(value: CaselessString): Identity {
    return (value.#identity ??= engine.identify(value.#text));
  }

  get identity(): string {
    return CaselessString.identify(this).folded;
  }

  equals(other: unknown): boolean {
    return textOf(other)?.toLowerCase() === this.identity;
  }

  toJSON(): string {
    return this.#text;
  }

  [INSPECT](...[, options, inspect]: InspectArguments): string {
    return `istr(${showValue(this.#text, options, inspect)})`;
  }
}

function create(value: unknown = '', encoding?: string, errors?: DecodeErrors): istr {
  const bytes = typeof value === 'string' ? undefined : bytesOf(value);
  if (bytes !== undefined) return new CaselessString(decodeText('istr', bytes, encoding, errors));
  if (encoding !== undefined || errors !== undefined) {
    throw new TypeError(`istr: only bytes can be decoded, not ${typeName(value)}`);
  }
  return isIstr(value) ? value : new CaselessString(String(value));
}

function asConstructor(): IstrConstructor {
  Object.defineProperty(create, 'name', { value: 'istr' });
  create.prototype = CaselessString.prototype;
  CaselessString.prototype.constructor = create;
  return create as unknown as IstrConstructor;
}

/** An `istr` of text. Unlike `istr` itself, which decodes bytes, it brings no character tables into a bundle. */
export function caseless(text: string): istr {
  return new CaselessString(text);
}

// Subclassing String drops String.prototype into V8's slow mode, which would slow string methods
// in the whole process. Enumerating an instance makes V8 restore its prototypes.
for (const key in new CaselessString('')) void key;

/**
 * Makes a case-insensitive string. It is folded and hashed once, so keep it in a constant.
 *
 * Bytes are decoded by `encoding`, a WHATWG label that defaults to UTF-8; `errors` says what
 * becomes of malformed ones. Anything else is converted by `String()`.
 *
 * @example
 * ```js
 * istr('Content-Type').equals('CONTENT-TYPE'); // true
 * ```
 */
export const istr: IstrConstructor = /* @__PURE__ */ asConstructor();

/** @deprecated Use `istr`. */
export const upstr: IstrConstructor = istr;

/** Whether `value` is an `istr`. */
export function isIstr(value: unknown): value is istr {
  return CaselessString.textOf(value) !== undefined;
}

/** The text of a string or an `istr`; `undefined` for anything else. */
export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value : CaselessString.textOf(value);
}

/** The text of a key, which must be a string or an `istr`. */
export function keyText(method: string, key: unknown): string {
  if (typeof key === 'string') return key;
  const text = CaselessString.expectedText(key);
  if (text !== undefined) return text;
  throw new TypeError(`${method}: a key must be a string or an istr, not ${typeName(key)}`);
}

/** The quick hash of an `istr`'s identity, computed once. */
export function knownHash(key: istr): number {
  return CaselessString.identify(key as CaselessString).hash;
}
