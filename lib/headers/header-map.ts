import { groupsOf, samePairs } from '../core/grouping';
import { INSPECT, type InspectArguments, inspectPairs } from '../core/inspect';
import { type Key, keyText } from '../core/istr';
import { forEachEntry, ITEMS, iterate, iterateIdentities, VALUES } from '../core/iterator';
import { orMissing } from '../core/mapping';
import { SCAN_LIMIT, Table } from '../core/table';
import type { Bytes } from '../engine/bytes';
import { ASCII } from '../engine/case';
import { HeaderBlock } from './block';
import { parseBlock } from './parse';
import type { HeaderLimits } from './scan';
import {
  checkCapacity,
  checkFlat,
  checkName,
  checkValue,
  collectFields,
  collectFlat,
  type HeaderMapInit,
  type HeaderValue,
  isPseudo,
} from './syntax';

/**
 * HTTP header fields in wire order and original case, repeats included, looked up ignoring case.
 * `get` gives a name's **first** value and `size` counts **fields**.
 *
 * Names are RFC 9110 tokens or HTTP/2 pseudo-headers. Values are strings of one character per
 * byte, as in Node, with no control character but tab. Anything else is a `TypeError` that leaves
 * the map as it was.
 *
 * @example
 * ```js
 * const headers = HeaderMap.parse('Accept: a\r\nHost: h\r\naccept: b\r\n');
 * headers.getAll('ACCEPT'); // ['a', 'b']
 * ```
 */
export class HeaderMap implements Iterable<[string, string]> {
  /** A parsed map stays a block until something needs more than a first value. */
  #block: HeaderBlock | undefined;
  #fields: Table<string> | undefined;
  /** Whether some fields were taken on trust. They are checked before they are written anywhere. */
  #trusting = false;

  /**
   * @param init - The first fields.
   * @param capacity - Accepted as a hint of the number of fields; the map grows as needed.
   */
  constructor(init?: HeaderMapInit | null, capacity?: number | null) {
    checkCapacity('HeaderMap', capacity);
    if (init === undefined) return;
    // Only this package has blocks to pass in.
    if (!(init instanceof HeaderBlock)) {
      this.#fields = new Table<string>(ASCII, collectFields('HeaderMap', init));
    } else if (init.size <= SCAN_LIMIT) {
      this.#block = init;
    } else {
      this.#fields = new Table<string>(ASCII, init.fields());
    }
  }

  /**
   * The fields of a node:http or node:http2 message, copied from its `rawHeaders`. Node's parser
   * has validated them, so this does not.
   */
  static fromIncoming(message: { readonly rawHeaders: readonly string[] }): HeaderMap {
    const raw = (message as typeof message | undefined)?.rawHeaders;
    checkFlat('HeaderMap.fromIncoming', 'message.rawHeaders', raw);
    const map = new HeaderMap();
    map.#fields = new Table<string>(ASCII, raw.slice());
    map.#trusting = true;
    return map;
  }

  /** The fields of a flat `[name, value, name, value, ...]` array, validated. */
  static fromRaw(flat: readonly (HeaderValue | readonly HeaderValue[])[]): HeaderMap {
    const map = new HeaderMap();
    map.#fields = new Table<string>(ASCII, collectFlat('HeaderMap.fromRaw', flat));
    return map;
  }

  /**
   * Parses field lines by RFC 9112. Lines end in CRLF or LF, and the final blank line is optional.
   * Throws a {@link ParseError} or a {@link LimitError}.
   */
  static parse(input: string | Bytes, options?: HeaderLimits): HeaderMap {
    return adoptBlock(parseBlock(input, options));
  }

  get #table(): Table<string> {
    if (this.#fields === undefined) {
      this.#fields = new Table<string>(ASCII, this.#block?.fields() ?? []);
      this.#block = undefined;
    }
    return this.#fields;
  }

  #first(method: string, name: Key): string | undefined {
    const text = keyText(method, name);
    const table = this.#fields;
    if (table === undefined) return this.#block?.get(text);
    const position = table.find(text, name);
    return position < 0 ? undefined : table.valueAt(position);
  }

  /** A new flat array of the fields, all of them valid. */
  #export(method: string): string[] {
    const fields = this.#table.pairs();
    return this.#trusting ? collectFlat(method, fields) : fields;
  }

  /** The number of fields, counting each repeat of a name. */
  get size(): number {
    return (this.#fields ?? this.#block)?.size ?? 0;
  }

  /** The same as {@link HeaderMap.size}. */
  len(): number {
    return this.size;
  }

  /** The number of distinct names. */
  keysLen(): number {
    return groupsOf(this.#table).size;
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
    return this.#table.getAll(keyText('getAll', name), name);
  }

  /** Adds a field at the end, whatever values `name` has already. */
  append(name: Key, value: HeaderValue): void {
    const text = checkName('append', name);
    this.#table.append(text, checkValue('append', text, value));
  }

  /** Leaves `name` with this one value, spelt as given, in the place of its first. */
  set(name: Key, value: HeaderValue): this {
    const text = checkName('set', name);
    this.#table.set(text, checkValue('set', text, value), name);
    return this;
  }

  /** The same as {@link HeaderMap.set}, returning nothing. */
  insert(name: Key, value: HeaderValue): void {
    this.set(name, value);
  }

  /** Removes every field of this name, and says whether there was one. */
  delete(name: Key): boolean {
    return this.#table.delete(keyText('delete', name), name);
  }

  /** The same as {@link HeaderMap.delete}, returning nothing. */
  remove(name: Key): void {
    this.delete(name);
  }

  /** Removes every field. */
  clear(): void {
    this.#table.clear();
  }

  /** An independent map with the same fields. */
  copy(): HeaderMap {
    const copy = new HeaderMap();
    copy.#block = this.#block;
    copy.#fields = this.#fields?.copy();
    copy.#trusting = this.#trusting;
    return copy;
  }

  /** Each distinct name once, in lower case. The iterator throws once the map has changed. */
  keys(): IterableIterator<string> {
    return iterateIdentities(this.#table);
  }

  /** Every value in order. The iterator throws once the map has changed. */
  values(): IterableIterator<string> {
    return iterate(this.#table, VALUES);
  }

  /** Every `[name, value]` in order and as spelt. The iterator throws once the map has changed. */
  entries(): IterableIterator<[string, string]> {
    return iterate(this.#table, ITEMS);
  }

  /** The same as {@link HeaderMap.entries}. */
  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }

  /** Calls `callback` for every field, in order. */
  forEach(callback: (value: string, name: string, headers: this) => void, thisArg?: unknown): void {
    forEachEntry(this, callback, thisArg);
  }

  /** Whether `other` is a `HeaderMap` with the same fields in the same order, ignoring name case. */
  equals(other: unknown): boolean {
    return other instanceof HeaderMap && samePairs(this.#table, other.#table);
  }

  /** A flat `[name, value, name, value, ...]` array in exact order, with any pseudo-headers. */
  toRaw(): string[] {
    return this.#export('toRaw');
  }

  /** The HTTP/1 block with its final blank line, one character per byte, without pseudo-headers. */
  toString(): string {
    const fields = this.#export('toString');
    let block = '';
    for (let at = 0; at < fields.length; at += 2) {
      if (!isPseudo(fields[at])) block += `${fields[at]}: ${fields[at + 1]}\r\n`;
    }
    return `${block}\r\n`;
  }

  /** The bytes of {@link HeaderMap.toString}. */
  toBuffer(): Buffer {
    return Buffer.from(this.toString(), 'latin1');
  }

  /** Every field, in the form that the constructor takes back. */
  toJSON(): [string, string][] {
    return [...this];
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectPairs(this, this.constructor.name, this.size, this, args);
  }
}

/** @internal A map of a scanned block's fields. */
export function adoptBlock(block: HeaderBlock): HeaderMap {
  return new HeaderMap(block as unknown as HeaderMapInit);
}
