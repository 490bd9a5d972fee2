import { groupsOf, samePairs } from '../../core/grouping';
import { notAContainer, orMissing } from '../../core/errors';
import type { ConstructedFrom, ObjectOf } from '../../core/input';
import { INSPECT, type InspectArguments, inspectPairs, LOGGED } from '../../core/inspect';
import { type Key, keyText } from '../../core/istr';
import {
  forEachCell,
  forEachEntry,
  ITEMS,
  iterate,
  iterateIdentities,
  retainPairs,
  VALUES,
} from '../../core/iterator';
import { mirrorOf } from '../../core/mirror';
import { valueArgument } from '../../core/options';
import { LOOKUP, type Lookup, TABLE, Table } from '../../core/table';
import type { Bytes } from '../../engine/bytes';
import { ASCII } from '../../engine/case';
import type { Changes } from '../changes';
import type { NodeResponse, ReplyLike, WritableResponse } from '../messages/response';
import { applyFields, type ApplyOptions } from './adapters/apply';
import { fetchHeaders, outgoingObject, wireBlock } from './adapters/http1';
import { http2Object, type Http2Options } from './adapters/http2';
import { writeEarlyHints } from './adapters/interim';
import { writeFields } from './adapters/write-head';
import { isSensitiveName, neverIndexedNames, redactFields, secretNames } from './common/sensitive';
import { HOP_BY_HOP, stripFields } from './hop-by-hop';
import { type Incoming, incomingFields } from './incoming';
import { type HeaderParseOptions, parseFields } from './parse';
import { joinedValue, type JoinedHeaders, plainObject, uniqueValue } from './repeats';
import { FieldStore } from './store';
import {
  checkCapacity,
  checkName,
  checkValue,
  collectFields,
  collectFlat,
  collectUpdate,
  type FieldsInput,
  type PropertyInput,
  type ValueInput,
  type ValuesInput,
} from './syntax';
import type { Fields } from './wire/block';

const MIRROR =
  'A HeaderMap is not a plain object: use its writeHead(res, status), applyTo(res), toOutgoing() or toHttp2()';

/** Only code inside the class can reach its private field, so its static block assigns this. */
let storeOf: (map: HeaderMap) => FieldStore;

/**
 * HTTP header fields in wire order and original case, repeats included, looked up ignoring case.
 * `get` gives a name's **first** value and `size` counts **fields**.
 *
 * Names are RFC 9110 tokens or HTTP/2 pseudo-headers. Values are strings of one character per
 * byte, as in Node, with no control character but tab. Anything else is a `TypeError` that leaves
 * the map as it was. `Init` is inferred, and serves only to check an object typed by an interface.
 *
 * @example
 * ```js
 * const headers = HeaderMap.parse('Accept: a\r\nHost: h\r\naccept: b\r\n');
 * headers.getAll('ACCEPT'); // ['a', 'b']
 * ```
 */
export class HeaderMap<Init = never> implements Iterable<[string, string]> {
  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #store: FieldStore;

  /**
   * @param init - The first fields.
   * @param capacity - Accepted as a hint of the number of fields; the map grows as needed.
   */
  constructor(init?: FieldsInput | null, capacity?: number | null);
  /** @param init - The same, or an object typed by an interface. */
  constructor(
    init?: FieldsInput | ConstructedFrom<Init, PropertyInput> | null,
    capacity?: number | null,
  );
  constructor(init?: unknown, capacity?: number | null) {
    checkCapacity('HeaderMap', capacity);
    // Only this package has stores to pass in.
    if (init instanceof FieldStore) {
      this.#store = init;
    } else {
      this.#store = new FieldStore(init === undefined ? [] : collectFields('HeaderMap', init));
      this.#store.markSensitive(sensitiveNamesOf(init));
    }
  }

  static {
    storeOf = (map) => {
      try {
        return map.#store;
      } catch {
        throw notAContainer();
      }
    };
  }

  /**
   * The fields of a received message: a request of node:http, node:http2, Express, Fastify, Koa,
   * Hono, h3, hapi or fetch, or a response of node:http, undici or fetch. They are copied from its raw
   * lines where it has them, and otherwise from its `headers`.
   *
   * @param options - With `edits`, the map follows what middleware has deleted, changed or added in
   *   `headers`, and every other name keeps its raw lines. Default: the fields as received.
   */
  static fromIncoming(message: Incoming, options?: { readonly edits?: boolean }): HeaderMap;
  /** The same without options, as a callback of `map` takes it. */
  static fromIncoming(message: Incoming): HeaderMap;
  static fromIncoming(message: Incoming, options?: unknown): HeaderMap {
    return mapOf(incomingFields(message, options));
  }

  /** The fields of a flat `[name, value, name, value, ...]` array, validated. */
  static fromRaw(flat: readonly ValuesInput[]): HeaderMap {
    return adoptFields(collectFlat('HeaderMap.fromRaw', flat));
  }

  /**
   * Parses field lines by RFC 9112. Lines end in CRLF or LF, and the final blank line is optional.
   * `lenient` is for saved or pasted text. Throws a {@link ParseError} or a {@link LimitError}.
   */
  static parse(input: string | Bytes, options?: HeaderParseOptions): HeaderMap {
    return adoptFields(parseFields(input, options));
  }

  /** @internal The table, in order. */
  [TABLE](): Table<string> {
    return storeOf(this).ordered();
  }

  /** @internal */
  [LOOKUP](): Lookup<string> {
    return storeOf(this).unordered();
  }

  /** The number of fields, counting each repeat of a name. */
  get size(): number {
    return storeOf(this).size;
  }

  /** The same as {@link HeaderMap.size}. */
  len(): number {
    return this.size;
  }

  /** The number of distinct names. */
  keysLen(): number {
    return groupsOf(this[TABLE]()).size;
  }

  /** Whether there are no fields. */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** Whether there is a field of this name with exactly this value. */
  has<S extends string>(name: Key, value: S): boolean;
  /** Whether there is a field of this name. */
  has<_S extends string>(name: Key): boolean;
  has(name: Key, ...rest: unknown[]): boolean {
    return storeOf(this).has('has', name, valueArgument(rest));
  }

  /** The same as {@link HeaderMap.has}. */
  containsKey<S extends string>(name: Key, value: S): boolean;
  /** The same as {@link HeaderMap.has}. */
  containsKey<_S extends string>(name: Key): boolean;
  containsKey(name: Key, ...rest: unknown[]): boolean {
    return storeOf(this).has('containsKey', name, valueArgument(rest));
  }

  /** The first value of `name`, or `undefined`. */
  get(name: Key): string | undefined;
  /** The first value of `name`, or `fallback`. */
  get<D>(name: Key, fallback: D): string | D;
  get<D>(name: Key, fallback?: D): string | D | undefined {
    return storeOf(this).first('get', name) ?? fallback;
  }

  /** The first value of `name`. Throws a {@link KeyError} if it has none. */
  getone(name: Key): string;
  /** The first value of `name`, or `fallback`. */
  getone<D>(name: Key, fallback: D): string | D;
  getone<D>(name: Key, ...fallback: D[]): string | D {
    return storeOf(this).first('getone', name) ?? orMissing('getone', name, fallback);
  }

  /** Every value of `name`, in order; `[]` if it has none. */
  getAll(name: Key): string[] {
    return storeOf(this).unordered().getAll(keyText('getAll', name), name);
  }

  /**
   * The values of `name` joined by `, `, or by `; ` for Cookie; `undefined` if it has none.
   * Set-Cookie is a `TypeError`, because its values cannot be told apart once joined.
   */
  getJoined(name: Key): string | undefined {
    return joinedValue(storeOf(this).unordered(), keyText('getJoined', name));
  }

  /**
   * The one value of `name`, however often it is repeated; `undefined` if it has none. Values that
   * differ are a `TypeError` with the code `ERR_MULTIDICT_HEADER_CONFLICT` and the status 400.
   */
  getUnique(name: Key): string | undefined {
    return uniqueValue(storeOf(this).unordered(), keyText('getUnique', name));
  }

  /** Adds a field at the end, whatever values `name` has already. */
  append(name: Key, value: ValueInput): void {
    const text = checkName('append', name);
    storeOf(this)
      .unordered()
      .append(text, checkValue('append', text, value));
  }

  /**
   * Replaces the values of `name` with this value, or with those of an array. The name is spelt as
   * given, and keeps the position of its first field. An empty array deletes it.
   */
  set(name: Key, value: ValuesInput): this {
    storeOf(this).set('set', name, value);
    return this;
  }

  /** The same as {@link HeaderMap.set}, returning nothing. */
  insert(name: Key, value: ValuesInput): void {
    storeOf(this).set('insert', name, value);
  }

  /** Appends every field of `init`, then of `extra`. */
  extend<T = never>(
    init?: FieldsInput | ObjectOf<T, PropertyInput> | null,
    extra?: FieldsInput,
  ): void {
    addFields(this, 'extend', init, extra);
  }

  /**
   * Replaces the values of each name in `init` and `extra`. The name's fields are overwritten in
   * order. Further new values are appended, and further old ones are removed. `null` and `[]`
   * remove the name, and `undefined` leaves it alone.
   */
  update<T = never>(
    init?: Changes<ValueInput> | ObjectOf<T, PropertyInput | null> | null,
    extra?: Changes<ValueInput>,
  ): void {
    addFields(this, 'update', init, extra);
  }

  /** Appends the fields of `init` and `extra` whose name was absent before the call. */
  merge<T = never>(
    init?: FieldsInput | ObjectOf<T, PropertyInput> | null,
    extra?: FieldsInput,
  ): void {
    addFields(this, 'merge', init, extra);
  }

  /**
   * Keeps only the fields for which `predicate` holds. It is given each name **as spelt**, so to
   * strip fields by name, give {@link HeaderMap.delete} a pattern, which ignores case.
   *
   * @example
   * ```js
   * headers.retain((value) => value !== '');
   * ```
   */
  retain(predicate: (value: string, name: string) => unknown): this {
    retainPairs(this[TABLE](), this, predicate);
    return this;
  }

  /** Removes only those fields of a name or a pattern that have exactly this value. */
  delete<S extends string>(name: Key | RegExp, value: S): boolean;
  /**
   * Removes every field of this name, or whose name a pattern matches, and says whether there was
   * one. A pattern always ignores case.
   *
   * @example
   * ```js
   * headers.delete(/^x-internal-/);
   * ```
   */
  delete<_S extends string>(name: Key | RegExp): boolean;
  delete(name: Key | RegExp, ...rest: unknown[]): boolean {
    return storeOf(this).delete('delete', name, valueArgument(rest));
  }

  /** The same as {@link HeaderMap.delete}, returning nothing. */
  remove<S extends string>(name: Key | RegExp, value: S): void;
  /** The same as {@link HeaderMap.delete}, returning nothing. */
  remove<_S extends string>(name: Key | RegExp): void;
  remove(name: Key | RegExp, ...rest: unknown[]): void {
    storeOf(this).delete('remove', name, valueArgument(rest));
  }

  /** Removes every field. */
  clear(): void {
    this[TABLE]().clear();
  }

  /**
   * Removes what a proxy must not forward: Connection and the fields that it names, Keep-Alive,
   * Proxy-Connection, Proxy-Authenticate, Proxy-Authorization, TE, Trailer, Transfer-Encoding,
   * Upgrade and HTTP2-Settings; and a Content-Length that stood beside Transfer-Encoding.
   */
  stripHopByHop(): this {
    stripFields(this[TABLE](), HOP_BY_HOP);
    return this;
  }

  /** An independent map with the same fields. */
  copy(): HeaderMap {
    return mapOf(storeOf(this).copy());
  }

  /**
   * Marks a name's values as secret: HTTP/2 never indexes them, and `console.log` hides them. The
   * fields that an HTTP/2 peer sent as never indexed are marked already.
   */
  markSensitive(name: Key): this {
    storeOf(this).markSensitive([checkName('markSensitive', name)]);
    return this;
  }

  /** Whether `name` is marked as sensitive. */
  isSensitive(name: Key): boolean {
    return isSensitiveName(storeOf(this).sensitive, keyText('isSensitive', name));
  }

  /**
   * A copy to log, in which secrets read `[redacted]`: the marked fields, Authorization,
   * Proxy-Authorization, Cookie, Set-Cookie, Api-Key, X-Api-Key, X-Auth-Token, X-Amz-Security-Token
   * and X-Goog-Api-Key.
   *
   * @param names - More names to hide, or patterns as {@link HeaderMap.delete} takes them.
   */
  redacted(names?: readonly (Key | RegExp)[] | ReadonlySet<Key | RegExp>): HeaderMap {
    const copy = this.copy();
    const fields = this[TABLE]().pairs();
    const secrets = secretNames(storeOf(this).sensitive, names, fields);
    copy[TABLE]().replace(redactFields(fields, secrets));
    return copy;
  }

  /** Each distinct name once, in lower case. The iterator throws once the map has changed. */
  keys(): IterableIterator<string> {
    return iterateIdentities(this[TABLE]());
  }

  /** Every value in order. The iterator throws once the map has changed. */
  values(): IterableIterator<string> {
    return iterate(this[TABLE](), VALUES);
  }

  /** Every `[name, value]` in order and as spelt. The iterator throws once the map has changed. */
  entries(): IterableIterator<[string, string]> {
    return iterate(this[TABLE](), ITEMS);
  }

  /** The same as {@link HeaderMap.entries}. */
  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }

  /** Calls `callback` for every field, in order. */
  forEach(callback: (value: string, name: string, headers: this) => void, thisArg?: unknown): void {
    // A subclass may override the iterator, so only the base class reads the table directly.
    if (this.constructor !== HeaderMap) forEachEntry(this, callback, thisArg);
    else forEachCell(this, this[TABLE](), callback, thisArg);
  }

  /** Whether `other` is a `HeaderMap` with the same fields in the same order, ignoring name case. */
  equals(other: unknown): boolean {
    return other instanceof HeaderMap && samePairs(this[TABLE](), other[TABLE]());
  }

  /**
   * Sets the fields on a node:http, node:http2 or Express response, a Fastify reply or a fetch
   * `Headers`. Set-Cookie and Vary are added to earlier values, and any other name replaces them.
   * Pseudo-headers are left out, and HTTP/2 follows the rules of {@link HeaderMap.toHttp2}. If the
   * call throws, nothing is set.
   *
   * @param options - With `replace`, the response is left with these fields and no others.
   */
  applyTo(response: NodeResponse | ReplyLike | Headers, options?: ApplyOptions): void {
    const store = storeOf(this);
    applyFields(store.validated('applyTo'), store.sensitive, response, options);
  }

  /**
   * Sends the head of a node:http, node:http2 or Express response, and returns the response. The
   * order and case are exact if nothing was set on it before; otherwise the fields are merged as by
   * {@link HeaderMap.applyTo}. A 1xx other than 101 leaves the final head yet to be sent.
   *
   * @param statusMessage - The reason phrase, which HTTP/2 does not have.
   * @example
   * ```js
   * new HeaderMap({ 'Set-Cookie': ['a=1', 'b=2'] }).writeHead(res, 204).end();
   * ```
   */
  writeHead<R extends WritableResponse>(response: R, status: number, statusMessage?: string): R {
    const store = storeOf(this);
    writeFields(store.validated('writeHead'), store.sensitive, response, status, statusMessage);
    return response;
  }

  /**
   * Sends the fields as 103 Early Hints, on a response or a Fastify reply. Returns `false`, having
   * sent nothing, if the client has gone or cannot take them, as over HTTP/1.0 or on Lambda.
   */
  writeEarlyHints(response: NodeResponse | ReplyLike): boolean {
    const store = storeOf(this);
    return writeEarlyHints(store.validated('writeEarlyHints'), store.sensitive, response);
  }

  /**
   * A plain object as most libraries expect it: lower-case names, each with all its values joined
   * as by {@link HeaderMap.getJoined}. Set-Cookie is always an array.
   */
  // The type parameter lets a subclass override this with the second signature alone.
  toObject<J extends true>(options: {
    readonly joined: J;
  }): J extends true ? JoinedHeaders : Record<string, string | string[]>;
  /**
   * A plain object by lower-case name: a string, or unless `joined`, an array for a repeated name.
   * Set-Cookie is always an array.
   */
  toObject(options?: { readonly joined?: boolean }): Record<string, string | string[]>;
  toObject(options?: unknown): Record<string, string | string[]> {
    return plainObject(this[TABLE](), options);
  }

  /** A flat `[name, value, name, value, ...]` array in exact order, with any pseudo-headers. */
  toRaw(): string[] {
    return storeOf(this).validated('toRaw').pairs();
  }

  /**
   * The `headers` option of `http.request`: each name as first spelt, with an array for a repeated
   * one. Cookie is joined and pseudo-headers are left out. Hosts that differ are a `TypeError`, and
   * so is a Content-Length beside Transfer-Encoding.
   */
  toOutgoing(): Record<string, string | string[]> {
    return outgoingObject(storeOf(this).validated('toOutgoing'));
  }

  /**
   * An object for node:http2's `request` and `respond`. It keeps pseudo-headers and drops HTTP/1
   * connection headers. If Node takes a name only once, a list is joined and equal repeats become
   * one. Values that differ are a `TypeError`, unless `keep` chooses one.
   */
  toHttp2(options?: Http2Options): Record<string, string | string[]> {
    const store = storeOf(this);
    return http2Object('toHttp2', store.validated('toHttp2'), store.sensitive, options);
  }

  /** A fetch `Headers`, which joins all repeats but Set-Cookie. Pseudo-headers are left out. */
  toFetch(): Headers {
    return fetchHeaders(storeOf(this).validated('toFetch'));
  }

  /** The HTTP/1 block with its final blank line, one character per byte, without pseudo-headers. */
  toString(): string {
    return wireBlock(storeOf(this).validated('toString'));
  }

  /** The bytes of {@link HeaderMap.toString}. */
  toBuffer(): Buffer {
    return Buffer.from(wireBlock(storeOf(this).validated('toBuffer')), 'latin1');
  }

  /** Every field, in the form that the constructor takes back. */
  toJSON(): [string, string][] {
    return [...this];
  }

  /** @internal */
  [LOGGED](): Iterable<[string, string]> {
    const fields = redactFields(this[TABLE]().pairs(), storeOf(this).sensitive);
    return iterate(new Table<string>(ASCII, fields), ITEMS);
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectPairs(this, this.constructor.name, this.size, this[LOGGED](), args);
  }
}

function mapOf(store: FieldStore): HeaderMap {
  return new HeaderMap(store as unknown as FieldsInput);
}

function sensitiveNamesOf(init: unknown): Iterable<string> | undefined {
  return init instanceof HeaderMap ? storeOf(init).sensitive : neverIndexedNames(init);
}

function addFields(
  map: HeaderMap,
  method: 'extend' | 'update' | 'merge',
  init: unknown,
  extra: unknown,
): void {
  const store = storeOf(map);
  if (method === 'update') {
    const { pairs, removed } = collectUpdate(init, extra);
    store.update(pairs, removed);
  } else {
    // Reading the input may run code that changes the map, so the table is asked for afterwards.
    const fields = collectFields(method, init, extra);
    store.unordered()[method](fields);
  }
  store.markSensitive(sensitiveNamesOf(init));
  store.markSensitive(sensitiveNamesOf(extra));
}

/** @internal A map that takes ownership of fields that are already valid. */
export function adoptFields(fields: Fields): HeaderMap {
  return mapOf(new FieldStore(fields));
}

/** @internal A map's validated table. The caller may change it, but only with valid fields. */
export function tableOf(method: string, map: HeaderMap): Table<string> {
  return storeOf(map).editable(method);
}
