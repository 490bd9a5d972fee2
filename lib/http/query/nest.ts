import { type Key, keyText } from '../../core/istr';
import { overLimit, readLimit } from '../../core/limits';
import { readNames, throwOnUnknownOptions } from '../../core/options';
import { MultiMapping } from '../../core/mapping';
import { TABLE } from '../../core/table';
import { forEachPair } from '../../core/pairs';
import { quoteKey } from '../../support/describe';
import { isNumber, knownSegmentsOf, segmentsOf } from './brackets';
import {
  type Branch,
  childOf,
  link,
  List,
  Numbered,
  OMITTED,
  type Plain,
  put,
  refusal,
  valueOf,
  valueWithoutOmitted,
} from './branches';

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

/** A step along the paths of `lists`. */
interface Listed {
  isList: boolean;
  readonly next: Map<string, Listed>;
}

const METHOD = 'nest';
const OPTIONS = ['lists', 'maxDepth'];
const MAX_DEPTH = 32;
const TOO_LARGE = 413;
/** V8 hashes a longer string by its length alone, so many such property names take quadratic time. */
const MAX_HASHED_LENGTH = 16_383;
/** Few enough to compare each with all the others, and more than any real form has. */
const MAX_LONG_SEGMENTS = 64;

function twoShapes(key: string): Error {
  return refusal(key, 'gives a second shape to a name');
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
    if (child instanceof Numbered) {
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
    else if (isIndex && (typeof child === 'string' || child instanceof List)) {
      const list = this.listAt(branch, segment, child, true, key);
      if (!list.indexed) link(new Numbered(listed?.isList), list);
      child = list.indexed;
    } else if (typeof child === 'string' || child instanceof List) throw twoShapes(key);
    else if (child instanceof Numbered && child.appended && !isIndex) throw twoShapes(key);
    else if (child === undefined && !isIndex) {
      if (this.hasOmitted) child = this.draft(branch, segment, {});
      else put(branch, segment, (child = {}));
    } else if (child === undefined) {
      child = this.draft(branch, segment, new Numbered(listed?.isList));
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
 * `[]` gives an array, as do indexes that fit in it. Larger numbers are ids, and give an object. Two
 * shapes for one name, and the segment `__proto__`, are a {@link ParseError}.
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
