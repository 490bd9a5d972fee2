import { groupsOf, samePairs } from '../core/grouping';
import type { ConstructedFrom, ObjectOf } from '../core/input';
import { INSPECT, type InspectArguments, inspectPairs } from '../core/inspect';
import { type Key, keyText } from '../core/istr';
import {
  forEachCell,
  forEachEntry,
  ITEMS,
  iterate,
  iterateIdentities,
  VALUES,
} from '../core/iterator';
import { readFlag, warnOfOptions } from '../core/limits';
import { orMissing } from '../core/mapping';
import { MIRROR, mirrorOf } from '../core/mirror';
import { isPlainObject } from '../core/pairs';
import { ANY_LENGTH, Table } from '../core/table';
import type { Bytes } from '../engine/bytes';
import { ASCII } from '../engine/case';
import { kindWithFields, mayBeHttp2 } from '../messages/message';
import {
  type NodeResponse,
  type ReplyLike,
  unsentResponse,
  type WritableResponse,
} from '../messages/response';
import { applyFields } from './adapters/apply';
import { fetchHeaders, outgoingObject, wireBlock } from './adapters/http1';
import { http2Object, type Http2Options } from './adapters/http2';
import { writeInterim } from './adapters/interim';
import { writeFields } from './adapters/write-head';
import { applyEdit, editsOf } from './edits';
import { HOP_BY_HOP, stripFields } from './hop-by-hop';
import { syntheticFields } from './synthetic';
import { type HeaderParseOptions, parseFields } from './parse';
import { joinedValue, plainObject, uniqueValue } from './repeats';
import {
  redactFields,
  isSensitiveName,
  type SensitiveNames,
  neverIndexedNames,
  secretNames,
  addSensitiveNames,
} from './common/sensitive';
import {
  checkCapacity,
  checkFlat,
  checkName,
  checkValue,
  collectFields,
  collectFlat,
  collectValues,
  type HeaderMapInit,
  type HeaderProperty,
  type HeaderValue,
} from './syntax';
import {
  asTable,
  copyOf,
  firstValue,
  forLookup,
  lengthsOfCopy,
  nameLengths,
  sizeOf,
  type Store,
  storeOf,
  storeOfRaw,
} from './store';
import type { Fields } from './wire/block';

/** The members of a node:http or node:http2 message that hold its fields. */
interface IncomingFields {
  readonly rawHeaders: readonly string[];
  readonly headers?: unknown;
}

// Only code inside the class can reach its private fields, so its static block assigns these two.
let adopt: (fields: Fields) => HeaderMap;
let validTable: (map: HeaderMap, method: string) => Table<string>;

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

  #store: Store;
  /** The lengths of the names, which a store that is a flat array cannot hold itself. */
  #lengths = ANY_LENGTH;
  /** Whether the fields came from `rawHeaders` unvalidated. They are validated before any output. */
  #needsValidation = false;
  #sensitive: SensitiveNames;

  /**
   * @param init - The first fields.
   * @param capacity - Accepted as a hint of the number of fields; the map grows as needed.
   */
  constructor(init?: HeaderMapInit | null, capacity?: number | null);
  /** @param init - The same, or an object typed by an interface. */
  constructor(
    init?: HeaderMapInit | ConstructedFrom<Init, HeaderProperty> | null,
    capacity?: number | null,
  );
  constructor(init?: unknown, capacity?: number | null) {
    checkCapacity('HeaderMap', capacity);
    if (init === undefined) return;
    this.#store = storeOf(collectFields('HeaderMap', init));
    this.#copySensitiveNames(init);
  }

  static {
    adopt = (fields) => {
      const map = new HeaderMap();
      map.#store = storeOf(fields);
      return map;
    };
    validTable = (map, method) => {
      const table = (map.#store = map.#validated(method));
      map.#needsValidation = false;
      return table;
    };
  }

  /**
   * The fields of a node:http or node:http2 message, copied from its `rawHeaders`. They are
   * validated when they are first written out. Where a serverless host leaves `rawHeaders` empty,
   * they are those of `headers`, which in HTTP/2 also says which fields are sensitive.
   *
   * @param options - With `edits`, the map follows what middleware has deleted, changed or added in
   *   `headers`, and every other name keeps its raw lines. Default: the fields as received.
   */
  static fromIncoming(message: IncomingFields, options?: { readonly edits?: boolean }): HeaderMap;
  /** The same without options, as a callback of `map` takes it. */
  static fromIncoming(message: IncomingFields): HeaderMap;
  static fromIncoming(message: IncomingFields, options?: { readonly edits?: boolean }): HeaderMap {
    if (options !== undefined) return withEdits(message, options);
    const raw = (message as typeof message | undefined)?.rawHeaders;
    checkFlat('HeaderMap.fromIncoming', 'message.rawHeaders', raw);
    const lengths = nameLengths(raw);
    const kind = kindWithFields(message, raw);
    if (lengths === undefined || kind === 'synthetic') {
      return adopt(syntheticFields('HeaderMap.fromIncoming', raw, message.headers));
    }
    const map = new HeaderMap();
    map.#store = storeOfRaw(raw, lengths);
    map.#lengths = lengths;
    map.#needsValidation = true;
    // Reading the `headers` of an HTTP/1 message would build them.
    if (mayBeHttp2(message)) map.#copySensitiveNames(message.headers);
    return map;
  }

  /** The fields of a flat `[name, value, name, value, ...]` array, validated. */
  static fromRaw(flat: readonly (HeaderValue | readonly HeaderValue[])[]): HeaderMap {
    return adopt(collectFlat('HeaderMap.fromRaw', flat));
  }

  /**
   * Parses field lines by RFC 9112. Lines end in CRLF or LF, and the final blank line is optional.
   * `lenient` is for saved or pasted text. Throws a {@link ParseError} or a {@link LimitError}.
   */
  static parse(input: string | Bytes, options?: HeaderParseOptions): HeaderMap {
    return adopt(parseFields(input, options));
  }

  // This is a method because Node 20 takes a slow path for private getters.
  #table(): Table<string> {
    return (this.#store = asTable(this.#store, this.#lengths));
  }

  #first(method: string, name: Key): string | undefined {
    const store = forLookup(this.#store, this.#lengths);
    if (store !== this.#store) this.#store = store;
    return firstValue(store, this.#lengths, method, name);
  }

  /** The validated fields, which the caller must not change. Every output method starts here. */
  #validated(method: string): Table<string> {
    const table = this.#table();
    if (!this.#needsValidation) return table;
    const given = table.pairs();
    const valid = collectFlat(method, given);
    // If validation trimmed or converted a field, the output has the change and the map does not.
    if (valid.some((cell, at) => cell !== given[at])) return new Table<string>(ASCII, valid);
    this.#needsValidation = false;
    return table;
  }

  #copySensitiveNames(source: unknown): void {
    const names = source instanceof HeaderMap ? source.#sensitive : neverIndexedNames(source);
    this.#sensitive = addSensitiveNames(this.#sensitive, names);
  }

  #replace(method: string, name: Key, value: HeaderValue | readonly HeaderValue[]): void {
    const text = checkName(method, name);
    if (Array.isArray(value)) this.#table().setAll(text, collectValues(method, text, value));
    else this.#table().set(text, checkValue(method, text, value), name);
  }

  /** The number of fields, counting each repeat of a name. */
  get size(): number {
    return sizeOf(this.#store);
  }

  /** The same as {@link HeaderMap.size}. */
  len(): number {
    return this.size;
  }

  /** The number of distinct names. */
  keysLen(): number {
    return groupsOf(this.#table()).size;
  }

  /** Whether there are no fields. */
  isEmpty(): boolean {
    return this.size === 0;
  }

  /** Whether there is a field of this name. */
  has(name: Key): boolean {
    return this.#first('has', name) !== undefined;
  }

  /** The same as {@link HeaderMap.has}. */
  containsKey(name: Key): boolean {
    return this.#first('containsKey', name) !== undefined;
  }

  /** The first value of `name`, or `undefined`. */
  get(name: Key): string | undefined;
  /** The first value of `name`, or `fallback`. */
  get<D>(name: Key, fallback: D): string | D;
  get<D>(name: Key, fallback?: D): string | D | undefined {
    return this.#first('get', name) ?? fallback;
  }

  /** The first value of `name`. Throws a {@link KeyError} if it has none. */
  getone(name: Key): string;
  /** The first value of `name`, or `fallback`. */
  getone<D>(name: Key, fallback: D): string | D;
  getone<D>(name: Key, ...fallback: D[]): string | D {
    return this.#first('getone', name) ?? orMissing('getone', name, fallback);
  }

  /** Every value of `name`, in order; `[]` if it has none. */
  getAll(name: Key): string[] {
    return this.#table().getAll(keyText('getAll', name), name);
  }

  /**
   * The values of `name` joined by `, `, or by `; ` for Cookie; `undefined` if it has none.
   * Set-Cookie is a `TypeError`, because its values cannot be told apart once joined.
   */
  getJoined(name: Key): string | undefined {
    return joinedValue(this.#table(), keyText('getJoined', name));
  }

  /**
   * The one value of `name`, however often it is repeated; `undefined` if it has none. Values that
   * differ are a `TypeError` with the code `ERR_MULTIDICT_HEADER_CONFLICT` and the status 400.
   */
  getUnique(name: Key): string | undefined {
    return uniqueValue(this.#table(), keyText('getUnique', name));
  }

  /** Adds a field at the end, whatever values `name` has already. */
  append(name: Key, value: HeaderValue): void {
    const text = checkName('append', name);
    this.#table().append(text, checkValue('append', text, value));
  }

  /**
   * Replaces the values of `name` with this value, or with those of an array. The name is spelt as
   * given, and keeps the position of its first field. An empty array deletes it.
   */
  set(name: Key, value: HeaderValue | readonly HeaderValue[]): this {
    this.#replace('set', name, value);
    return this;
  }

  /** The same as {@link HeaderMap.set}, returning nothing. */
  insert(name: Key, value: HeaderValue | readonly HeaderValue[]): void {
    this.#replace('insert', name, value);
  }

  /** Appends every field of `init`, then of `extra`. */
  extend<T = never>(
    init?: HeaderMapInit | ObjectOf<T, HeaderProperty> | null,
    extra?: HeaderMapInit,
  ): void {
    const fields = collectFields('extend', init, extra);
    this.#table().extend(fields);
    this.#copySensitiveNames(init);
    this.#copySensitiveNames(extra);
  }

  /**
   * Replaces the values of each name in `init` and `extra`. The name's fields are overwritten in
   * order. Further new values are appended, and further old ones are removed.
   */
  update<T = never>(
    init?: HeaderMapInit | ObjectOf<T, HeaderProperty> | null,
    extra?: HeaderMapInit,
  ): void {
    const fields = collectFields('update', init, extra);
    this.#table().update(fields);
    this.#copySensitiveNames(init);
    this.#copySensitiveNames(extra);
  }

  /** Appends the fields of `init` and `extra` whose name was absent before the call. */
  merge<T = never>(
    init?: HeaderMapInit | ObjectOf<T, HeaderProperty> | null,
    extra?: HeaderMapInit,
  ): void {
    const fields = collectFields('merge', init, extra);
    this.#table().merge(fields);
    this.#copySensitiveNames(init);
    this.#copySensitiveNames(extra);
  }

  /**
   * Keeps only the fields for which `predicate` holds. It is given each name as spelt.
   *
   * @example
   * ```js
   * headers.retain((value, name) => !/^x-internal-/i.test(name));
   * ```
   */
  retain(predicate: (value: string, name: string) => unknown): this {
    if (typeof predicate !== 'function') throw new TypeError('retain: expected a function');
    const kept: string[] = [];
    for (const [name, value] of this) if (predicate(value, name)) kept.push(name, value);
    if (kept.length < this.size * 2) this.#table().replace(kept);
    return this;
  }

  /** Removes every field of this name, and says whether there was one. */
  delete(name: Key): boolean {
    return this.#table().delete(keyText('delete', name), name);
  }

  /** The same as {@link HeaderMap.delete}, returning nothing. */
  remove(name: Key): void {
    this.#table().delete(keyText('remove', name), name);
  }

  /** Removes every field. */
  clear(): void {
    this.#table().clear();
  }

  /**
   * Removes what a proxy must not forward: Connection and the fields that it names, Keep-Alive,
   * Proxy-Connection, Proxy-Authenticate, Proxy-Authorization, TE, Trailer, Transfer-Encoding,
   * Upgrade and HTTP2-Settings; and a Content-Length that stood beside Transfer-Encoding.
   */
  stripHopByHop(): this {
    stripFields(this.#table(), HOP_BY_HOP);
    return this;
  }

  /** An independent map with the same fields. */
  copy(): HeaderMap {
    const copy = new HeaderMap();
    copy.#store = copyOf(this.#store);
    copy.#lengths = lengthsOfCopy(this.#store, this.#lengths);
    copy.#needsValidation = this.#needsValidation;
    copy.#sensitive = this.#sensitive;
    return copy;
  }

  /**
   * Marks a name's values as secret: HTTP/2 never indexes them, and `console.log` hides them. The
   * fields that an HTTP/2 peer sent as never indexed are marked already.
   */
  markSensitive(name: Key): this {
    this.#sensitive = addSensitiveNames(this.#sensitive, [checkName('markSensitive', name)]);
    return this;
  }

  /** Whether `name` is marked as sensitive. */
  isSensitive(name: Key): boolean {
    return isSensitiveName(this.#sensitive, keyText('isSensitive', name));
  }

  /**
   * A copy to log, in which marked fields, `names`, Authorization, Proxy-Authorization, Cookie,
   * Set-Cookie and X-Api-Key read `[redacted]`.
   */
  redacted(names?: readonly Key[] | ReadonlySet<Key>): HeaderMap {
    const secrets = secretNames(this.#sensitive, names);
    const copy = this.copy();
    copy.#table().replace(redactFields(this.#table().pairs(), secrets));
    return copy;
  }

  /** Each distinct name once, in lower case. The iterator throws once the map has changed. */
  keys(): IterableIterator<string> {
    return iterateIdentities(this.#table());
  }

  /** Every value in order. The iterator throws once the map has changed. */
  values(): IterableIterator<string> {
    return iterate(this.#table(), VALUES);
  }

  /** Every `[name, value]` in order and as spelt. The iterator throws once the map has changed. */
  entries(): IterableIterator<[string, string]> {
    return iterate(this.#table(), ITEMS);
  }

  /** The same as {@link HeaderMap.entries}. */
  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }

  /** Calls `callback` for every field, in order. */
  forEach(callback: (value: string, name: string, headers: this) => void, thisArg?: unknown): void {
    // A subclass may override the iterator, so only the base class reads the table directly.
    if (this.constructor !== HeaderMap) forEachEntry(this, callback, thisArg);
    else forEachCell(this, this.#table(), callback, thisArg);
  }

  /** Whether `other` is a `HeaderMap` with the same fields in the same order, ignoring name case. */
  equals(other: unknown): boolean {
    return other instanceof HeaderMap && samePairs(this.#table(), other.#table());
  }

  /**
   * Sets the fields on a node:http, node:http2 or Express response, a Fastify reply or a fetch
   * `Headers`. Set-Cookie and Vary are added to earlier values, and any other name replaces them.
   * Pseudo-headers are left out, and HTTP/2 follows the rules of {@link HeaderMap.toHttp2}. If the
   * call throws, nothing is set.
   */
  applyTo(response: NodeResponse | ReplyLike | Headers, options?: Http2Options): void {
    applyFields(this.#validated('applyTo'), this.#sensitive, response, options);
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
    writeFields(this.#validated('writeHead'), this.#sensitive, response, status, statusMessage);
    return response;
  }

  /**
   * Sends the fields as 103 Early Hints, on a response or a Fastify reply. Returns `false`, having
   * sent nothing, if the client has gone or cannot take them, as over HTTP/1.0 or on Lambda.
   */
  writeEarlyHints(response: NodeResponse | ReplyLike): boolean {
    const method = 'writeEarlyHints';
    const fields = this.#validated(method);
    return writeInterim(method, fields, this.#sensitive, unsentResponse(method, response), 103);
  }

  /**
   * A plain object by lower-case name: a string, or an array for a repeated name. Set-Cookie is
   * always an array.
   */
  toObject(): Record<string, string | string[]> {
    return plainObject(this.#table());
  }

  /** A flat `[name, value, name, value, ...]` array in exact order, with any pseudo-headers. */
  toRaw(): string[] {
    return this.#validated('toRaw').pairs();
  }

  /**
   * The `headers` option of `http.request`: each name as first spelt, with an array for a repeated
   * one. Cookie is joined and pseudo-headers are left out. Hosts that differ are a `TypeError`.
   */
  toOutgoing(): Record<string, string | string[]> {
    return outgoingObject(this.#validated('toOutgoing'));
  }

  /**
   * An object for node:http2's `request` and `respond`. It keeps pseudo-headers and drops HTTP/1
   * connection headers. If Node takes a name only once, a list is joined and equal repeats become
   * one. Values that differ are a `TypeError`, unless `keep` chooses one.
   */
  toHttp2(options?: Http2Options): Record<string, string | string[]> {
    return http2Object('toHttp2', this.#validated('toHttp2'), this.#sensitive, options);
  }

  /** A fetch `Headers`, which joins all repeats but Set-Cookie. Pseudo-headers are left out. */
  toFetch(): Headers {
    return fetchHeaders(this.#validated('toFetch'));
  }

  /** The HTTP/1 block with its final blank line, one character per byte, without pseudo-headers. */
  toString(): string {
    return wireBlock(this.#validated('toString'));
  }

  /** The bytes of {@link HeaderMap.toString}. */
  toBuffer(): Buffer {
    return Buffer.from(wireBlock(this.#validated('toBuffer')), 'latin1');
  }

  /** Every field, in the form that the constructor takes back. */
  toJSON(): [string, string][] {
    return [...this];
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    const shown = new Table<string>(ASCII, redactFields(this.#table().pairs(), this.#sensitive));
    return inspectPairs(this, this.constructor.name, this.size, iterate(shown, ITEMS), args);
  }
}

function withEdits(message: IncomingFields, options: { readonly edits?: boolean }): HeaderMap {
  const method = 'HeaderMap.fromIncoming';
  const map = HeaderMap.fromIncoming(message);
  warnOfOptions(method, options, ['edits']);
  if (!isPlainObject(options) || !readFlag(method, options, 'edits', false)) return map;
  for (const edit of editsOf(method, message) ?? []) applyEdit(validTable(map, method), edit);
  return map;
}

/** @internal A map that takes ownership of fields that are already valid. */
export function adoptFields(fields: Fields): HeaderMap {
  return adopt(fields);
}

/** @internal A map's validated table. The caller may change it, but only with valid fields. */
export function tableOf(method: string, map: HeaderMap): Table<string> {
  return validTable(map, method);
}
