// The arrays and objects that `nest` is building, and what each becomes at the end.
import { ParseError } from '../../core/errors';
import { setOwn } from '../../core/pairs';
import { quoteKey } from '../../support/describe';
import { areIndexes, isNumber } from './brackets';

/** An object of the result. */
export type Plain = Record<string, unknown>;

/** The values of one name, or the elements of `[]`. A value that is no string is always in one. */
export class List {
  readonly items: unknown[] = [];
  /** The last element, if it is a branch that later pairs may add to. */
  open: Branch | undefined;
  /** The elements of the same array that were sent with an index, if there are both kinds. */
  indexed: Numbered | undefined;
  /** For each item that came after an indexed element, how many of those had come by then. */
  indexedBefore: number[] | undefined;

  /** @param isArray - Whether it is one even with a single value. */
  constructor(public isArray: boolean) {}
}

/** A branch whose first key was a number, and which may turn out to be an array. */
export class Numbered extends Map<string, unknown> {
  /** The elements of the same array that were sent with `[]`, if there are both kinds. */
  appended: List | undefined;

  /** @param isList - Whether `lists` makes it an array, whatever its numbers. */
  constructor(readonly isList = false) {
    super();
  }
}

/**
 * The value of a pair that separates the elements of `[]` as any other does, but is left out of the
 * result. An array or object that holds nothing else is left out with it.
 */
export const OMITTED: unique symbol = Symbol('omitted');

/** What has been built under a name: so anything but a string is ours, and never a caller's value. */
export type Branch = Plain | Numbered | List;

const LAST_INDEX = 2 ** 32 - 2;
/** Each `[]` after an id gets a key as long as that id. No real one comes near this. */
const MAX_ID_DIGITS = 64;

/** The error for a key that cannot be nested. */
export function refusal(key: string, cause: string): Error {
  const error = new ParseError(`nest: the key ${quoteKey(key)} ${cause}`, 0, 1);
  return Object.assign(error, { field: key });
}

export function childOf(branch: Plain | Numbered, segment: string): unknown {
  if (branch instanceof Numbered) return branch.get(segment);
  const child = branch[segment];
  return child === undefined || Object.hasOwn(branch, segment) ? child : undefined;
}

export function put(branch: Branch, segment: string, child: unknown): void {
  if (branch instanceof List) {
    if (branch.indexed) (branch.indexedBefore ??= [])[branch.items.length] = branch.indexed.size;
    return void (branch.items[branch.items.length] = child);
  }
  if (branch instanceof Numbered) return void branch.set(segment, child);
  if (isNumber(segment)) {
    // V8 gives an object with the key 1000 room for as many, unless it has once had a far larger one.
    if (Reflect.has(branch, LAST_INDEX)) return setOwn(branch, segment, child);
    branch[LAST_INDEX] = 0;
    Reflect.deleteProperty(branch, LAST_INDEX);
  }
  try {
    // `__proto__` has been refused, so this fails only for a name of a frozen Object.prototype.
    branch[segment] = child;
  } catch {
    setOwn(branch, segment, child);
  }
}

function byNumber(a: string, b: string): number {
  const [x, y] = [a.replace(/^0+/, ''), b.replace(/^0+/, '')];
  return x.length - y.length || (x < y ? -1 : Number(x > y));
}

/** Makes one array of both kinds of element, as jQuery sends them: `a[0][b]=1&a[]=2`. */
export function link(indexed: Numbered, appended: List): void {
  indexed.appended = appended;
  appended.indexed = indexed;
}

/** An element of `[]` goes after all that came before it, and an indexed one goes by its index. */
function mergedArray(indexed: Numbered, { items, indexedBefore }: List): unknown[] {
  const placed = Array.from(indexed, ([key, value]) => ({ index: Number(key), value }));
  const elements: typeof placed = [];
  let next = 0;
  let taken = 0;
  const takeIndexed = (count = 0): void => {
    for (; taken < count; taken++) {
      elements.push(placed[taken]);
      next = Math.max(next, placed[taken].index + 1);
    }
  };
  items.forEach((value, at) => {
    takeIndexed(indexedBefore?.[at]);
    elements.push({ index: next++, value });
  });
  takeIndexed(placed.length);
  return elements.sort((a, b) => a.index - b.index || 0).map(({ value }) => value);
}

/** Both kinds of element as an array or, if a number lies beyond that array, as an object by id. */
function merged(indexed: Numbered, appended: List): unknown[] | Plain {
  const highest = [...indexed.keys()].reduce((a, b) => (byNumber(a, b) < 0 ? b : a));
  if (indexed.isList || Number(highest) < indexed.size + appended.items.length) {
    return mergedArray(indexed, appended).filter((value) => value !== OMITTED);
  }
  if (highest.length > MAX_ID_DIGITS) {
    throw refusal(highest, `has over ${MAX_ID_DIGITS} digits, and so cannot be mixed with []`);
  }
  const object: Plain = {};
  let id = BigInt(highest);
  for (const [key, value] of indexed) if (value !== OMITTED) put(object, key, value);
  for (const value of appended.items) if (value !== OMITTED) put(object, String(++id), value);
  return object;
}

/** What a branch becomes in the result. */
export function valueOf(branch: List | Numbered): unknown {
  if (branch instanceof List) {
    if (branch.indexed) return valueOf(branch.indexed);
    return branch.isArray || branch.items.length > 1 ? branch.items : branch.items[0];
  }
  if (branch.appended) return merged(branch, branch.appended);
  if (areIndexes(branch.keys(), branch.size)) {
    const array = new Array<unknown>(branch.size);
    for (const [key, value] of branch) array[Number(key)] = value;
    return array;
  }
  if (branch.isList) return [...branch.keys()].sort(byNumber).map((key) => branch.get(key));
  const object: Plain = {};
  for (const [key, value] of branch) put(object, key, value);
  return object;
}

/** As {@link valueOf}, less what is {@link OMITTED}. */
export function valueWithoutOmitted(branch: Branch): unknown {
  if (!(branch instanceof List || branch instanceof Numbered)) {
    return Object.keys(branch).length === 0 ? OMITTED : branch;
  }
  if (branch instanceof List ? branch.indexed : branch.appended) {
    return valueWithoutOmitted(valueOf(branch) as Plain);
  }
  if (branch instanceof Numbered) {
    for (const [key, value] of branch) if (value === OMITTED) branch.delete(key);
    return branch.size === 0 ? OMITTED : valueOf(branch);
  }
  const items = branch.items.filter((item) => item !== OMITTED);
  if (items.length === 0) return OMITTED;
  return branch.isArray || items.length > 1 ? items : items[0];
}
