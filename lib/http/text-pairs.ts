// The input of the functions that write pairs as text: queries, cookies and parameters.
import { quoteKey, typeName } from '../support/describe';
import { type Key, keyText, textOf } from '../core/istr';
import { forEachPresent } from '../core/pairs';

/** A value that converts to text in only one obvious way. */
export type QueryValue = Key | number | bigint | boolean;

/**
 * Pairs, a `Map`, a dictionary or an object. An array is a repeated field, and a property
 * whose value is `undefined` is absent.
 */
export type QueryInit =
  | Iterable<readonly [Key, QueryValue | readonly QueryValue[]]>
  | Readonly<Record<string, QueryValue | readonly QueryValue[] | undefined>>;

/** The type of a property, when the input is an object. */
export type QueryProperty = QueryValue | readonly QueryValue[] | undefined;

/** What a query can be written from: a {@link QueryValue}, a `Date` as its ISO text, or a `URL`. */
export type QueryValueInput = QueryValue | Date | URL;

/** The type of a property, when a query is written from an object. */
export type QueryPropertyInput = QueryValueInput | readonly QueryValueInput[] | undefined;

/** A {@link QueryInit} that may hold any {@link QueryValueInput}. */
export type QueryInput =
  | Iterable<readonly [Key, QueryValueInput | readonly QueryValueInput[]]>
  | Readonly<Record<string, QueryPropertyInput>>;

/** Converts the value of `key` to text, or throws. */
export type ValueText = (method: string, key: string, value: unknown) => string;

function badValue(method: string, key: string, wanted: string): TypeError {
  return new TypeError(`${method}: the value of ${quoteKey(key)} must be ${wanted}`);
}

/** The text of a {@link QueryValue}. */
export function valueText(method: string, key: string, value: unknown): string {
  const text = textOf(value);
  if (text !== undefined) return text;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  throw badValue(method, key, `a string, a number or a boolean, not ${typeName(value)}`);
}

/** The text of a {@link QueryValueInput}. Field values have other forms of a date, and so take none. */
export function queryValueText(method: string, key: string, value: unknown): string {
  const type = typeName(value);
  if (type === 'URL') return (value as URL).href;
  if (type !== 'Date') return valueText(method, key, value);
  if (Number.isNaN((value as Date).getTime())) throw badValue(method, key, 'a valid date');
  return (value as Date).toISOString();
}

/** Reads a whole {@link QueryInit} into a flat array of keys, each followed by its value's text. */
export function collectTexts(
  method: string,
  input: unknown,
  toText: ValueText = valueText,
): string[] {
  const texts: string[] = [];
  forEachPresent(method, input, (given, value) => {
    const key = keyText(method, given);
    if (typeof value === 'string') {
      // An indexed store is faster than `push` here, as `Table.append` explains.
      texts[texts.length] = key;
      texts[texts.length] = value;
    } else if (!Array.isArray(value)) texts.push(key, toText(method, key, value));
    else for (const one of value) texts.push(key, toText(method, key, one));
  });
  return texts;
}
