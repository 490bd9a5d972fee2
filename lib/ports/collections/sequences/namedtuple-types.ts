import type { Hashable } from '../hash';
import type { Sequence } from './sequence';

/** JavaScript's reserved words, in strict mode, which destructuring could not bind. */
export const KEYWORDS =
  'await break case catch class const continue debugger default delete do else enum export extends false finally for function if implements import in instanceof interface let new null package private protected public return static super switch this throw true try typeof var void while with yield';

/** The methods that the language and the containers call on a tuple, which no field may hide. */
export const PROTOCOL = 'constructor equals hashCode toJSON toString valueOf';

/** The words of a text that spaces part. */
type Words<
  Text extends string,
  Found extends string[] = [],
> = Text extends `${infer Word} ${infer Rest}`
  ? Words<Rest, Word extends '' ? Found : [...Found, Word]>
  : Text extends ''
    ? Found
    : [...Found, Text];

type Swap<Text extends string, Mark extends string> = Text extends `${infer A}${Mark}${infer B}`
  ? Swap<`${A} ${B}`, Mark>
  : Text;

type Spaced<Text extends string> = Swap<Swap<Swap<Swap<Text, ','>, '\n'>, '\t'>, '\r'>;

type Reserved = Words<typeof KEYWORDS>[number] | Words<typeof PROTOCOL>[number] | `_${string}`;

/** The names after `rename`. The length of `Next` is the number that the next one gets. */
export type Renamed<
  Names extends readonly string[],
  Done extends string[] = [],
  Next extends 0[] = [0],
> = Names extends readonly [infer Name extends string, ...infer Rest extends string[]]
  ? Name extends Reserved | Done[number]
    ? Renamed<Rest, [...Done, `_${Next['length']}`], [...Next, 0]>
    : Renamed<Rest, [...Done, Name], Next>
  : [...Done, ...Names];

/** The field names in either form that `namedtuple` takes. */
export type FieldNames<Given extends string | readonly string[]> = Given extends string
  ? string extends Given
    ? string[]
    : Words<Spaced<Given>>
  : Extract<Given, readonly string[]>;

/** One value for each name. */
type ValuesFor<Names extends readonly string[], T = unknown> = { -readonly [I in keyof Names]: T };

type Indexes<Names> = keyof Names & `${number}`;

type Fields<
  Names extends readonly string[],
  Values extends unknown[],
> = number extends Names['length']
  ? Record<string, unknown>
  : { [I in Indexes<Names> as Names[I] & string]: Values[I & keyof Values] };

/** An instance of a class that {@link namedtuple} made: frozen, and read by name or by index. */
export type NamedTuple<
  Names extends readonly string[],
  Values extends unknown[] = ValuesFor<Names>,
> = Readonly<Fields<Names, Values>> &
  Readonly<Pick<Values, Indexes<Values>>> &
  Omit<Sequence<Values[number]>, string extends Names[number] ? never : Names[number]> &
  Hashable & {
    /** The field names, in order. */
    readonly _fields: Readonly<Names>;
    /** A plain object of each field's value. */
    _asdict(): Fields<Names, Values>;
    /** A new tuple with some fields changed. Throws a {@link ValueError} for an unknown one. */
    _replace<Self>(this: Self, changes: Partial<Fields<Names, Values>>): Self;
    /** The values, in the form that `_make` takes back. */
    toJSON(): Values;
  };

/** A class that {@link namedtuple} made. It works with or without `new`. */
export interface NamedTupleClass<Names extends readonly string[]> {
  <Values extends ValuesFor<Names>>(...values: Values): NamedTuple<Names, Values>;
  new <Values extends ValuesFor<Names>>(...values: Values): NamedTuple<Names, Values>;
  /** The field names, in order. */
  readonly _fields: Readonly<Names>;
  /** A tuple of the items of `values`, which must be as many as the fields. */
  _make<Values extends ValuesFor<Names>>(values: readonly [...Values]): NamedTuple<Names, Values>;
  /** A tuple of the items of `values`, which must be as many as the fields. */
  _make<T>(values: Iterable<T>): NamedTuple<Names, ValuesFor<Names, T>>;
}
