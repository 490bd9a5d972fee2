import { ParseError } from '../../core/errors';
import { type Key, keyText } from '../../core/istr';
import { overLimit, readLimit } from '../../core/limits';
import { readNames, throwOnUnknownOptions } from '../../core/options';
import { MultiMapping } from '../../core/mapping';
import { TABLE } from '../../core/table';
import { forEachPair, setOwn } from '../../core/pairs';
import { quoteKey } from '../../support/describe';
import { areIndexes, isNumber, knownSegmentsOf, segmentsOf } from './brackets';

/** How to nest pairs. */
export interface NestOptions {
  /**
   * The places that are arrays even with one value, each by its path, with `[]` for any element:
   * `tag`, `items[][sizes]`.
   */
  readonly lists?: readonly string[];
  /** The most pairs of brackets in one name. Default: 32. */
  readonly maxDepth?: number;
}

/** A value, or arrays and objects of such. */
export type Nested<V> = V | Nested<V>[] | { [key: string]: Nested<V> };

type Plain = Record<string, unknown>;

/** A step along the paths of `lists`. */
interface Listed {
  isList: boolean;
  readonly next: Map<string, Listed>;
}

/** The values of one name, or the elements of `[]`. A value that is no string is always in one. */
class List {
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
class Numbered extends Map<string, unknown> {
  isList = false;
  /** The elements of the same array that were sent with `[]`, if there are both kinds. */
  appended: List | undefined;
}

/**
 * The value of a pair that separates the elements of `[]` as any other does, but is left out of the
 * result. An array or object that holds nothing else is left out with it.
 */
export const OMITTED: unique symbol = Symbol('omitted');

/** What has been built under a name: so anything but a string is ours, and never a caller's value. */
type Branch = Plain | Numbered | List;

const METHOD = 'nest';
const OPTIONS = ['lists', 'maxDepth'];
const MAX_DEPTH = 32;
const TOO_LARGE = 413;
const LAST_INDEX = 2 ** 32 - 2;
/** V8 hashes a longer string by its length alone, so many such property names take quadratic time. */
const MAX_HASHED_LENGTH = 16_383;
/** Few enough to compare each with all the others, and more than any real form has. */
const MAX_LONG_SEGMENTS = 64;

function refusal(key: string, cause: string): Error {
  const error = new ParseError(`${METHOD}: the key ${quoteKey(key)} ${cause}`, 0, 1);
  return Object.assign(error, { field: key });
}

function twoShapes(key: string): Error {
  return refusal(key, 'gives a second shape to a name');
}

function childOf(branch: Plain | Numbered, segment: string): unknown {
  if (branch instanceof Numbered) return branch.get(segment);
  const child = branch[segment];
  return child === undefined || Object.hasOwn(branch, segment) ? child : undefined;
}

function put(branch: Branch, segment: string, child: unknown): void {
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

/** A segment that is spelt out in `lists` goes before `[]`. */
function follow(listed: Listed | undefined, segment: string): Listed | undefined {
  return (
    listed?.next.get(segment) ?? (listed && isNumber(segment) ? listed.next.get('') : undefined)
  );
}

/** Whether the path from segment `at` on leads to a value in `element`, or cannot go into it. */
function isTaken(
  element: unknown,
  path: readonly string[],
  at: number,
  listed: Listed | undefined,
): boolean {
  for (; element !== undefined; at++) {
    if (element instanceof List) return path[at] !== '' && !listed?.isList;
    if (typeof element === 'string' || at === path.length || path[at] === '') return true;
    element = childOf(element as Plain, path[at]);
    listed = follow(listed, path[at]);
  }
  return false;
}

function byNumber(a: string, b: string): number {
  const [x, y] = [a.replace(/^0+/, ''), b.replace(/^0+/, '')];
  return x.length - y.length || (x < y ? -1 : Number(x > y));
}

/** Makes one array of both kinds of element, as jQuery sends them: `a[0][b]=1&a[]=2`. */
function link(indexed: Numbered, appended: List): void {
  indexed.appended = appended;
  appended.indexed = indexed;
}

/** An element of `[]` goes after all that came before it, and an indexed one goes by its index. */
function merged(indexed: Numbered, { items, indexedBefore }: List): unknown[] {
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

function isMixed(branch: Branch): boolean {
  return branch instanceof List
    ? !!branch.indexed
    : branch instanceof Numbered && !!branch.appended;
}

function valueOf(branch: List | Numbered): unknown {
  if (branch instanceof List) {
    if (branch.indexed) return merged(branch.indexed, branch);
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
function valueWithoutOmitted(branch: Branch): unknown {
  if (!(branch instanceof List || branch instanceof Numbered)) {
    return Object.keys(branch).length === 0 ? OMITTED : branch;
  }
  if (branch instanceof Numbered && !branch.appended) {
    for (const [key, value] of branch) if (value === OMITTED) branch.delete(key);
    return branch.size === 0 ? OMITTED : valueOf(branch);
  }
  const mixed = isMixed(branch);
  const all = mixed ? (valueOf(branch) as unknown[]) : (branch as List).items;
  const items = all.filter((item) => item !== OMITTED);
  if (items.length === 0) return OMITTED;
  return mixed || (branch as List).isArray || items.length > 1 ? items : items[0];
}

/** The work of one call. */
class Nesting {
  private readonly root: Plain = {};
  /** Each `List` and `Numbered`, after its parent and its place there, to be replaced at the end. */
  private readonly drafts: unknown[] = [];
  /** Set by the first {@link OMITTED} value. From then on a plain object is a draft too. */
  private hasOmitted = false;
  private longSegments: string[] | undefined;

  constructor(
    private readonly lists: Listed | undefined,
    private readonly maxDepth: number,
  ) {}

  add(key: string, value: unknown): void {
    let path = knownSegmentsOf(key);
    if (value === OMITTED) {
      if (!this.isWithinElement(path)) return;
      this.hasOmitted = true;
    }
    if (path.length - 1 > this.maxDepth) {
      const units = `levels in the key ${quoteKey(key)}`;
      throw Object.assign(overLimit(METHOD, units, 'maxDepth', this.maxDepth, TOO_LARGE), {
        field: key,
      });
    }
    if (key.length > MAX_HASHED_LENGTH) this.countLongSegments(path, key);
    let branch: Branch = this.root;
    let listed = this.lists;
    for (let at = 0; ; at++) {
      const segment = path[at];
      if (segment === '__proto__') throw refusal(key, 'has the segment __proto__');
      listed = at === 0 ? listed?.next.get(segment) : follow(listed, segment);
      const isList = listed?.isList === true;
      if (at === path.length - 1) return this.addValue(branch, segment, value, isList, key);
      // In a list, a name belongs to an element.
      if (isList && path[at + 1] !== '' && !isNumber(path[at + 1])) {
        path = path.toSpliced(at + 1, 0, '');
      }
      branch = this.descend(branch, path, at, listed, key);
    }
  }

  result(): Plain {
    const { drafts } = this;
    for (let at = drafts.length - 3; at >= 0; at -= 3) {
      const parent = drafts[at] as Branch;
      const draft = drafts[at + 2] as List | Numbered;
      const value = this.hasOmitted ? valueWithoutOmitted(draft) : valueOf(draft);
      if (parent instanceof List) parent.items[drafts[at + 1] as number] = value;
      else if (parent instanceof Numbered) parent.set(drafts[at + 1] as string, value);
      else if (value === OMITTED) Reflect.deleteProperty(parent, drafts[at + 1] as string);
      else parent[drafts[at + 1] as string] = value;
    }
    return this.root;
  }

  private countLongSegments(path: readonly string[], key: string): void {
    const seen = (this.longSegments ??= []);
    for (const segment of path) {
      if (segment.length <= MAX_HASHED_LENGTH || seen.includes(segment)) continue;
      if (seen.push(segment) <= MAX_LONG_SEGMENTS) continue;
      const limit = `${MAX_LONG_SEGMENTS} different segments of over ${MAX_HASHED_LENGTH} characters`;
      throw refusal(key, `passes the limit of ${limit}`);
    }
  }

  /** Whether a path goes on inside an element of `[]`, written or implied by `lists`. */
  private isWithinElement(path: readonly string[]): boolean {
    let listed = this.lists?.next.get(path[0]);
    for (let at = 1; at < path.length; listed = follow(listed, path[at++])) {
      if (path[at] === '' ? at < path.length - 1 : listed?.isList && !isNumber(path[at]))
        return true;
    }
    return false;
  }

  private draft<T extends Branch>(parent: Branch, segment: string, child: T): T {
    this.drafts.push(parent, parent instanceof List ? parent.items.length : segment, child);
    put(parent, segment, child);
    return child;
  }

  private addValue(
    branch: Branch,
    segment: string,
    value: unknown,
    isList: boolean,
    key: string,
  ): void {
    if (branch instanceof List) {
      const { open } = branch;
      if (isList && open instanceof List) return this.addValue(open, '', value, false, key);
      branch.open = isList ? this.draft(branch, '', new List(true)) : undefined;
      return put(branch.open ?? branch, '', value);
    }
    const child = childOf(branch, segment);
    if (child === undefined && typeof value === 'string' && !isList)
      return put(branch, segment, value);
    this.addValue(this.listAt(branch, segment, child, isList, key), '', value, false, key);
  }

  /** The list under a name, which takes over the string that may be there. */
  private listAt(
    branch: Branch,
    segment: string,
    child: unknown,
    isArray: boolean,
    key: string,
  ): List {
    if (child instanceof List) {
      child.isArray ||= isArray;
      return child;
    }
    if (child instanceof Numbered && isArray) {
      if (!child.appended && [...child.keys()].every(isNumber)) link(child, new List(true));
      if (child.appended) return child.appended;
    }
    if (typeof child === 'object') throw twoShapes(key);
    const list = this.draft(branch, segment, new List(isArray));
    if (child !== undefined) put(list, '', child);
    return list;
  }

  /** The branch under segment `at`, of the shape that the next segment asks for. */
  private descend(
    branch: Branch,
    path: readonly string[],
    at: number,
    listed: Listed | undefined,
    key: string,
  ): Branch {
    const segment = path[at];
    const next = path[at + 1];
    let child: unknown;
    if (!(branch instanceof List)) child = childOf(branch, segment);
    else if (!isTaken(branch.open, path, at + 1, listed)) child = branch.open;

    const isIndex = isNumber(next);
    if (next === '') child = this.listAt(branch, segment, child, true, key);
    else if (child instanceof List && child.isArray && isIndex) {
      if (!child.indexed) link(new Numbered(), child);
      child = child.indexed;
    } else if (typeof child === 'string' || child instanceof List) throw twoShapes(key);
    else if (child instanceof Numbered && child.appended && !isIndex) throw twoShapes(key);
    else if (child === undefined && !isIndex) {
      if (this.hasOmitted) child = this.draft(branch, segment, {});
      else put(branch, segment, (child = {}));
    } else if (child === undefined) {
      const numbered = (child = this.draft(branch, segment, new Numbered()));
      numbered.isList = listed?.isList === true;
    }
    if (branch instanceof List) branch.open = child as Branch;
    return child as Branch;
  }
}

function listedOf(paths: readonly string[]): Listed {
  const root: Listed = { isList: false, next: new Map() };
  for (const path of paths) {
    let step = root;
    for (const segment of segmentsOf(path)) {
      if (!step.next.has(segment)) step.next.set(segment, { isList: false, next: new Map() });
      step = step.next.get(segment) as Listed;
    }
    step.isList = true;
  }
  return root;
}

/** {@link nest} with these options, which are checked once. */
export function nester(
  method: string,
  options: NestOptions | undefined,
): (pairs: unknown) => Plain {
  const paths = readNames(method, 'lists', options?.lists);
  const lists = paths && listedOf(paths);
  const maxDepth = readLimit(method, 'maxDepth', options?.maxDepth, MAX_DEPTH);
  return (pairs) => {
    const nesting = new Nesting(lists, maxDepth);
    if (pairs instanceof MultiMapping) {
      const { cells } = pairs[TABLE]();
      for (let at = 0; at < cells.length; at += 2) {
        if (cells[at] !== undefined) nesting.add(cells[at] as string, cells[at + 1]);
      }
    } else {
      forEachPair(METHOD, pairs, (key, value) => nesting.add(keyText(METHOD, key), value));
    }
    return nesting.result();
  };
}

/**
 * A plain object from bracket names, for a schema to check. No value is dropped: a repeated name or
 * `[]` gives an array, as do indexes that are exactly 0 to n − 1 or are mixed with `[]`. Two shapes for
 * one name, and the segment `__proto__`, are a {@link ParseError}.
 *
 * @example
 * ```js
 * nest(parseQuery('user[name]=ann&tag=a'), { lists: ['tag'] }); // { user: { name: 'ann' }, tag: ['a'] }
 * ```
 */
export function nest<V>(
  pairs: Iterable<readonly [Key, V]>,
  options?: NestOptions,
): Record<string, Nested<V>> {
  if (options !== undefined) throwOnUnknownOptions(METHOD, options, OPTIONS);
  return nester(METHOD, options)(pairs) as Record<string, Nested<V>>;
}
