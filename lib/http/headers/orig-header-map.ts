import { samePairs } from '../../core/grouping';
import { INSPECT, type InspectArguments, inspectPairs } from '../../core/inspect';
import { isIstr, type Key } from '../../core/istr';
import { ITEMS, iterate, VALUES } from '../../core/iterator';
import { mirrorOf } from '../../core/mirror';
import { isIterable } from '../../core/pairs';
import { Table } from '../../core/table';
import { ASCII, EXACT } from '../../engine/case';
import { checkReceivers } from '../../core/grouped/receiver';
import { typeName } from '../../support/describe';
import { HeaderMap } from './header-map';
import { checkCapacity, checkName, collectFields, isPseudo } from './syntax';

const MIRROR = 'An OrigHeaderMap is not a plain object: use its arrange(headers) or toJSON()';

/**
 * Validates names into a flat array, with each lower-case name followed by its original spelling.
 */
function collectNames(method: string, names: unknown): string[] {
  if (names instanceof OrigHeaderMap) names = names.toJSON();
  if (!isIterable(names) || isIstr(names)) {
    throw new TypeError(`${method}: expected a list of header names, not ${typeName(names)}`);
  }
  const pairs: string[] = [];
  for (const given of names) {
    const name = checkName(method, given);
    pairs.push(name.toLowerCase(), name);
  }
  return pairs;
}

/**
 * Header names in the order and spelling that some peer expects, without values.
 *
 * @example
 * ```js
 * [...new OrigHeaderMap(['X-Id', 'x-ID'])]; // [['x-id', 'X-Id'], ['x-id', 'x-ID']]
 * ```
 */
export class OrigHeaderMap implements Iterable<[string, string]> {
  static {
    checkReceivers(this.prototype, (value) => #table in value);
  }

  /** @internal */
  private readonly [MIRROR] = mirrorOf(this);

  readonly #table: Table<string>;

  /**
   * @param init - The first names.
   * @param capacity - Accepted as a hint of the number of names; the map grows as needed.
   */
  constructor(init?: (Iterable<Key> & object) | OrigHeaderMap | null, capacity?: number | null) {
    checkCapacity('OrigHeaderMap', capacity);
    this.#table = new Table<string>(EXACT, collectNames('OrigHeaderMap', init ?? []));
  }

  /** The number of names, counting each repeat. */
  get size(): number {
    return this.#table.size;
  }

  /** Appends a name. Returns `true` if it was there already, in any spelling. */
  insert(name: Key): boolean {
    const [standard, original] = collectNames('insert', [name]);
    const known = this.#table.find(standard) >= 0;
    this.#table.append(standard, original);
    return known;
  }

  /** Appends every name of `other`, in order. */
  extend(other: OrigHeaderMap | (Iterable<Key> & object)): void {
    this.#table.extend(collectNames('extend', other));
  }

  /**
   * A new map with the fields of `headers` in this order and spelling. Each time a name is listed,
   * it takes its next value, and the last time it takes all that remain. Unlisted fields follow in
   * their old order. Pseudo-headers stay in front.
   *
   * @example
   * ```js
   * const order = new OrigHeaderMap(['Host', 'X-API-Key']);
   * order.arrange(new HeaderMap({ 'x-api-key': 'k', host: 'h' })).toRaw();
   * // ['Host', 'h', 'X-API-Key', 'k']
   * ```
   */
  arrange(headers: HeaderMap): HeaderMap {
    if (!(headers instanceof HeaderMap)) {
      throw new TypeError(`arrange: expected a HeaderMap, not ${typeName(headers)}`);
    }
    const remaining = new Table<string>(ASCII, collectFields('arrange', headers));
    const listed: [string, string][] = [];
    const names = [...this];
    const lastListing = new Map(names.map(([standard], index) => [standard, index]));
    for (const [index, [standard, original]] of names.entries()) {
      const isLast = lastListing.get(standard) === index;
      for (
        let at = remaining.find(standard);
        at >= 0;
        at = isLast ? remaining.find(standard) : -1
      ) {
        listed.push([original, remaining.take(at)]);
      }
    }
    const fields = [...listed, ...iterate(remaining, ITEMS)];
    fields.sort(([a], [b]) => Number(isPseudo(b)) - Number(isPseudo(a)));
    const arranged = new HeaderMap(fields);
    for (const name of headers.keys()) if (headers.isSensitive(name)) arranged.markSensitive(name);
    return arranged;
  }

  /** Every `[standard, original]` in insertion order; the standard name is in lower case. */
  [Symbol.iterator](): IterableIterator<[string, string]> {
    return iterate(this.#table, ITEMS);
  }

  /** Whether `other` is an `OrigHeaderMap` with the same spellings in the same order. */
  equals(other: unknown): boolean {
    return other instanceof OrigHeaderMap && samePairs(this.#table, other.#table);
  }

  /** The original names, in the form that the constructor takes back. */
  toJSON(): string[] {
    return [...iterate(this.#table, VALUES)];
  }

  /** @internal */
  [INSPECT](...args: InspectArguments): string {
    return inspectPairs(this, this.constructor.name, this.size, this, args);
  }
}
