import { INSPECT, type InspectArguments, inspectItems, literal } from '../../../core/inspect';
import { soleFlag } from '../../../core/options';
import { forEachPair } from '../../../core/pairs';
import { quoteKey, typeName } from '../../../support/describe';
import { ValueError } from '../errors';
import { hashOrdered } from '../hash';
import { checkIterable, collect } from './checks';
import {
  type FieldNames,
  KEYWORDS,
  type NamedTupleClass,
  PROTOCOL,
  type Renamed,
} from './namedtuple-types';
import { Sequence, STORE } from './sequence';
import { ArrayStore } from './store';

const IDENTIFIER = /^[$_\p{ID_Start}](?:[$\p{ID_Continue}]|\u200c|\u200d)*$/u;
const keywords = new Set(KEYWORDS.split(' '));
const protocol = new Set(PROTOCOL.split(' '));

/** The base of the classes that `namedtuple` makes, each of which gives it `_fields`. */
class Tuple extends Sequence<unknown> {
  declare static readonly _fields: readonly string[];
  declare readonly _fields: readonly string[];

  constructor(method: string, values: unknown[]) {
    super(new ArrayStore(values));
    const { length } = this._fields;
    if (values.length !== length) {
      const found = values.length < length ? 'few' : 'many';
      throw new TypeError(`${method}: too ${found} values; expected ${length}`);
    }
    // Own properties, so that spreading and `assert.deepStrictEqual` see the fields.
    this._fields.forEach((name, index) => {
      Object.defineProperty(this, name, { value: values[index], enumerable: true });
    });
    Object.freeze(this);
  }

  static _make(items: Iterable<unknown>): Tuple {
    checkIterable('_make', items);
    const values: unknown[] = [];
    // One too many is enough to refuse an iterable, which may be endless.
    for (const item of items) if (values.push(item) > this._fields.length) break;
    return Reflect.construct(Tuple, ['_make', values], this);
  }

  _asdict(): Record<string, unknown> {
    return Object.fromEntries(Object.entries(this));
  }

  _replace(changes: unknown): Tuple {
    const values = [...this];
    forEachPair('_replace', changes, (name, value) => {
      const index = this._fields.indexOf(name as string);
      if (index < 0) throw new ValueError(`_replace: no field ${quoteKey(name)}`);
      values[index] = value;
    });
    return (this.constructor as typeof Tuple)._make(values);
  }

  hashCode(): number {
    return hashOrdered(this);
  }

  toJSON(): unknown[] {
    return [...this];
  }

  override toString(): string {
    const fields = Object.entries(this).map(([name, value]) => `${name}=${literal(value)}`);
    return `${this.constructor.name}(${fields.join(', ')})`;
  }

  [INSPECT](...args: InspectArguments): string {
    const line = ([name, value]: [string, unknown], show: (value: unknown) => string): string =>
      `${name}: ${show(value)}`;
    return inspectItems(this, this.constructor.name, undefined, Object.entries(this), line, args);
  }
}

function checkIdentifier(what: string, name: unknown): void {
  if (typeof name !== 'string') {
    throw new TypeError(`namedtuple: ${what} must be a string, not ${typeName(name)}`);
  }
  if (!IDENTIFIER.test(name)) throw badName(what, name, 'is not an identifier');
}

function badName(what: string, name: string, fault: string): ValueError {
  return new ValueError(`namedtuple: ${what} ${quoteKey(name)} ${fault}`);
}

function faultOf(name: string, taken: Set<string>): string | undefined {
  if (keywords.has(name)) return 'is a keyword';
  if (protocol.has(name)) return 'would hide a method that tuples need';
  if (name.startsWith('_')) return 'starts with an underscore';
  return taken.has(name) ? 'is repeated' : undefined;
}

function readFields(given: string | readonly string[], rename: boolean): readonly string[] {
  const names = typeof given === 'string' ? given.match(/[^\s,]+/g) : collect('namedtuple', given);
  const fields = new Set<string>();
  let renamed = 0;
  for (const name of names ?? []) {
    checkIdentifier('the field name', name);
    const fault = faultOf(name, fields);
    if (fault !== undefined && !rename) throw badName('the field name', name, fault);
    fields.add(fault === undefined ? name : `_${++renamed}`);
  }
  return Object.freeze([...fields]);
}

/**
 * Makes a class of frozen tuples whose items also have names. No code is generated or evaluated.
 *
 * @param fieldNames - An array of identifiers, or one string with commas or spaces between them.
 * @param options - With `rename`, a name that is a keyword, is repeated or is reserved becomes
 * `_1`, the next `_2`, and so on. Without it such a name is a {@link ValueError}.
 *
 * @example
 * ```js
 * const Point = namedtuple('Point', 'x y');
 * new Point(1, 2)._replace({ y: 3 }).y; // 3
 * ```
 */
export function namedtuple<const Given extends string | readonly string[]>(
  typename: string,
  fieldNames: Given,
  options?: { rename?: boolean },
): NamedTupleClass<Renamed<FieldNames<Given>>> {
  const rename = soleFlag('namedtuple', options, 'rename', false);
  checkIdentifier('the type name', typename);
  if (keywords.has(typename)) throw badName('the type name', typename, 'is a keyword');
  const fields = readFields(fieldNames, rename);

  // A function, because a class cannot be called without `new`.
  function Named(...values: unknown[]): Tuple {
    return Reflect.construct(Tuple, [typename, values], new.target ?? Named);
  }
  Object.setPrototypeOf(Named, Tuple);
  Object.setPrototypeOf(Named.prototype, Tuple.prototype);
  Object.defineProperties(Named, { name: { value: typename }, _fields: { value: fields } });
  Object.defineProperty(Named.prototype, '_fields', { value: fields });
  for (const index of fields.keys()) {
    Object.defineProperty(Named.prototype, index, {
      get(this: Tuple): unknown {
        return this[STORE]().item(index);
      },
    });
  }
  return Named as unknown as NamedTupleClass<Renamed<FieldNames<Given>>>;
}
