import { emptyDictionary, KeyError } from '../../core/errors';
import type { ConstructedFrom } from '../../core/input';
import { literalPairs } from '../../core/inspect';
import { type Key, keyText } from '../../core/istr';
import { readFlag, valueArgument, warnOnUnknownOptions } from '../../core/options';
import { forEachPresent, isIterable, isRecord } from '../../core/pairs';
import {
  collectTexts,
  type QueryInput,
  type QueryPropertyInput,
  type QueryValueInput,
  queryValueText,
} from '../text-pairs';
import { charsetFor } from '../../core/encoding';
import { type Bytes, bytesOf } from '../../engine/bytes';
import { FAMILY, type Family, immutableError, MIRROR_KEY } from '../../core/grouped/base';
import { load, pairsFromKeys, readList, readPairs } from '../../core/grouped/input';
import { ListStore } from '../../core/grouped/list-store';
import {
  type GroupedJson,
  jsonOf,
  LISTS,
  PickingDict,
  recordOf,
} from '../../core/grouped/list-valued';
import { checkReceivers } from '../../core/grouped/receiver';
import { decodeUrlencoded, type QueryTextOptions, TEXT_OPTIONS, warnOnUrl } from './parse';
import { escapesFor, RFC3986_UNRESERVED, writePairs } from './stringify';

/** What a {@link QueryDict} throws for a missing key. As in Django, it has no HTTP status. */
export class MultiValueDictKeyError extends KeyError {
  override name = 'MultiValueDictKeyError';
}

/** How to make a {@link QueryDict}. Its `encoding` is also the one that `urlencode` writes. */
export interface QueryDictOptions<Mutable extends boolean = boolean> extends QueryTextOptions {
  /** Whether the dictionary can be changed. Default: `false`. */
  readonly mutable?: Mutable;
}

const OPTIONS = [...TEXT_OPTIONS, 'mutable'];
const DJANGO: Family = { prefix: '', keyError: MultiValueDictKeyError };

/** Validates a key, and converts each of its values to text. */
function readField(method: string, key: unknown, values: unknown[]): [string, string[]] {
  const name = keyText(method, key);
  return [name, values.map((value) => queryValueText(method, name, value))];
}

/** As in `stringifyQuery`, an array is a repeated field. */
function readRepeated(method: string, key: unknown, values: unknown[]): [string, string[]] {
  return readField(method, key, values.flat());
}

/** As in `stringifyQuery`, an object's property whose value is `undefined` is absent. */
function withoutUndefined(method: string, input: unknown): unknown {
  if (isIterable(input) || !isRecord(input)) return input;
  const present = new Map<unknown, unknown>();
  forEachPresent(method, input, (key, value) => present.set(key, value));
  return present;
}

/**
 * Django's `QueryDict`: a query's fields, grouped by key. `get` gives a key's **last** value,
 * `update` **appends**, and `size` counts **keys**. Values are strings; a number, a boolean, a `Date`
 * or a `URL` becomes its text. A call that throws changes nothing.
 *
 * It is immutable unless it comes from `copy()` or was made with `{ mutable: true }`. Those have
 * the type `QueryDict<true>`, which the changing methods require. `Init` is inferred, and serves
 * only to check an object typed by an interface.
 *
 * @example
 * ```js
 * const query = new QueryDict('a=1&a=2&c=3');
 * query.get('a'); // '2'
 * query.copy().set('c', 4).urlencode(); // 'a=1&a=2&c=4'
 * ```
 */
export class QueryDict<Mutable extends boolean = boolean, Init = never> extends PickingDict<
  string,
  string
> {
  static {
    checkReceivers(this.prototype, (value) => #store in value);
  }

  readonly #store = new ListStore<string, string>();
  readonly #mutable: Mutable;
  readonly #encoding: string;

  /**
   * @param query - A query as text or bytes, read as {@link parseQuery} reads it; or fields that
   *   are decoded already, such as pairs, an object or the result of `toJSON()`.
   */
  constructor(
    query?: string | Bytes | QueryInput | GroupedJson<string, string> | null,
    options?: QueryDictOptions<Mutable>,
  );
  /** @param query - The same, or an object typed by an interface. */
  constructor(
    query?:
      | string
      | Bytes
      | QueryInput
      | GroupedJson<string, string>
      | ConstructedFrom<Init, QueryPropertyInput>
      | null,
    options?: QueryDictOptions<Mutable>,
  );
  constructor(query?: unknown, options?: QueryDictOptions<Mutable>) {
    super();
    const method = 'QueryDict';
    warnOnUnknownOptions(method, options, OPTIONS);
    this.#mutable = readFlag(method, options, 'mutable', false) as Mutable;
    const encoding = options?.encoding;
    this.#encoding = encoding === undefined ? 'utf-8' : charsetFor(method, encoding).name;

    if (typeof query === 'string' || bytesOf(query) !== undefined) {
      warnOnUrl(method, query, options);
      const cells = decodeUrlencoded(method, query, options, true);
      for (let at = 0; at < cells.length; at += 2) this.#store.add(cells[at], cells[at + 1]);
    } else {
      const given = new ListStore<unknown, unknown>();
      load(method, given, withoutUndefined(method, query));
      for (const field of given.entries()) this.#store.set(...readRepeated(method, ...field));
    }
  }

  /** A dictionary that has `value` once for each of `keys`, which may repeat. */
  static fromkeys<Mutable extends boolean = boolean>(
    keys: Iterable<Key>,
    value: QueryValueInput = '',
    options?: QueryDictOptions<Mutable>,
  ): QueryDict<Mutable> {
    return new this(pairsFromKeys(keys, value), options);
  }

  /** @internal */
  override get [MIRROR_KEY](): string {
    return 'A QueryDict is not a plain object: use urlencode(), dict() or toJSON()';
  }

  /** @internal */
  override get [FAMILY](): Family {
    return DJANGO;
  }

  /** @internal */
  [LISTS](): ListStore<string, string> {
    return this.#store;
  }

  /** @internal */
  protected pick(list: readonly string[]): string {
    return list[list.length - 1];
  }

  #writable(method: string): ListStore<string, string> {
    if (this.#mutable) return this.#store;
    throw immutableError(method, this);
  }

  /** Whether the dictionary can be changed. */
  get mutable(): Mutable {
    return this.#mutable;
  }

  /** The WHATWG name, in lower case, of the encoding that was read and that `urlencode` writes. */
  get encoding(): string {
    return this.#encoding;
  }

  /** The same as `has`. */
  hasKey(key: Key): boolean {
    return this.has(key);
  }

  /** The last value of `key`, or `undefined`. */
  get(key: Key): string | undefined;
  /** The last value of `key`, or `fallback`. */
  get<D>(key: Key, fallback: D): string | D;
  get<D>(key: Key, fallback?: D): string | D | undefined {
    return this.getone(key, fallback);
  }

  /** A copy of the list of `key`; `[]` if the key is absent. */
  getlist(key: Key): string[];
  /** A copy of the list of `key`, or `fallback` if the key is absent. */
  getlist<D>(key: Key, fallback: D): string[] | D;
  getlist<D>(key: Key, ...fallback: D[]): string[] | D {
    return this.#store.get(key)?.slice() ?? (fallback.length > 0 ? fallback[0] : []);
  }

  /** A plain object of each key's last value. */
  dict(): Record<string, string> {
    return recordOf('dict', this.items());
  }

  /** A mutable dictionary with the same fields and encoding, which shares no list with this one. */
  copy(): QueryDict<true> {
    const type = this.constructor as typeof QueryDict;
    return new type(this, { mutable: true, encoding: this.#encoding });
  }

  /**
   * The fields as a query string, key by key, in the dictionary's encoding.
   *
   * @param safe - Characters to leave unescaped, as for {@link stringifyQuery}. With any, a space
   *   is written `%20` instead of `+`, as Django does.
   */
  urlencode(safe?: string | null): string {
    const method = 'urlencode';
    const escapes = escapesFor(method, RFC3986_UNRESERVED, safe ? '%20' : '+', safe ?? '');
    const texts = collectTexts(method, this);
    return writePairs(method, texts, { escapes, charset: charsetFor(method, this.#encoding) });
  }

  /** Every field, in a form that the constructor takes back. */
  toJSON(): GroupedJson<string, string> {
    return jsonOf(this.#store);
  }

  /** For people: `<QueryDict: {'a': ['1', '2']}>`. For a query string, use `urlencode`. */
  override toString(): string {
    return `<${this.constructor.name}: {${literalPairs(this.#store.entries())}}>`;
  }

  /** Leaves `key` with this one value. */
  set<Self extends QueryDict<true>>(this: Self, key: Key, value: QueryValueInput): Self {
    this.#writable('set').set(...readField('set', key, [value]));
    return this;
  }

  /** Leaves `key` with these values. */
  setlist(this: QueryDict<true>, key: Key, values: Iterable<QueryValueInput> & object): void {
    this.#writable('setlist').set(...readField('setlist', key, readList('setlist', values)));
  }

  /** Adds a value after those that `key` has. */
  appendlist(this: QueryDict<true>, key: Key, value: QueryValueInput): void {
    const store = this.#writable('appendlist');
    const [name, [text]] = readField('appendlist', key, [value]);
    store.add(name, text);
  }

  /** The last value of `key`. If it has none, adds `value` and returns its text. */
  setdefault(this: QueryDict<true>, key: Key, value: QueryValueInput = ''): string {
    const store = this.#writable('setdefault');
    const [name, [text]] = readField('setdefault', key, [value]);
    if (this.filled(name) === undefined) store.add(name, text);
    return this.getone(name);
  }

  /** The list of `key` itself, not a copy. An absent key is given `values` first. */
  setlistdefault(
    this: QueryDict<true>,
    key: Key,
    values?: (Iterable<QueryValueInput> & object) | null,
  ): string[] {
    const method = 'setlistdefault';
    return this.#writable(method).ensure(...readField(method, key, readList(method, values ?? [])));
  }

  /** Appends every field of `other`, then of `extra`. An array is a repeated field. */
  update(this: QueryDict<true>, other?: QueryInput | null, extra?: QueryInput): void {
    const store = this.#writable('update');
    const fields = readPairs('update', withoutUndefined('update', other), extra).map(
      ([key, value]) => readRepeated('update', key, [value]),
    );
    for (const [name, texts] of fields) for (const text of texts) store.add(name, text);
  }

  /** Removes only the pairs of `key` that have exactly this value, and says whether there was one. */
  delete<S extends string>(this: QueryDict<true>, key: Key, value: S): boolean;
  /** Removes `key` with all its values, and says whether it was there. */
  delete<_S extends string>(this: QueryDict<true>, key: Key): boolean;
  delete(key: Key, ...rest: unknown[]): boolean {
    return this.#writable('delete').delete(key as string, valueArgument(rest));
  }

  /** Removes `key` and returns its **list**. Throws a {@link MultiValueDictKeyError} if absent. */
  pop(this: QueryDict<true>, key: Key): string[];
  /** Removes `key` and returns its **list**, or returns `fallback`. */
  pop<D>(this: QueryDict<true>, key: Key, fallback: D): string[] | D;
  pop<D>(key: Key, ...fallback: D[]): string[] | D {
    return this.#writable('pop').take(key)?.value ?? this.absent('pop', key, fallback);
  }

  /** Removes the last key and returns it with its list. Throws a {@link KeyError} if none. */
  popitem(this: QueryDict<true>): [string, string[]] {
    const { last } = this.#writable('popitem');
    if (last === undefined) throw emptyDictionary('popitem', MultiValueDictKeyError);
    return [last.key, this.pop(last.key)];
  }

  /** Removes every key. */
  clear(this: QueryDict<true>): void {
    this.#writable('clear').clear();
  }
}
