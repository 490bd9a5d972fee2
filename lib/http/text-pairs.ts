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

/** The text of a {@link QueryValue}. */
export function valueText(method: string, key: string, value: unknown): string {
  const text = textOf(value);
  if (text !== undefined) return text;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  const wanted = 'a string, a number or a boolean';
  throw new TypeError(
    `${method}: the value of ${quoteKey(key)} must be ${wanted}, not ${typeName(value)}`,
  );
}

function addTexts(method: string, texts: string[], key: string, value: unknown): void {
  if (typeof value === 'string') {
    // An indexed store is faster than `push` here, as `Table.append` explains.
    texts[texts.length] = key;
    texts[texts.length] = value;
  } else if (!Array.isArray(value)) texts.push(key, valueText(method, key, value));
  else for (const one of value) texts.push(key, valueText(method, key, one));
}

/** Reads a whole {@link QueryInit} into a flat array of keys, each followed by its value's text. */
export function collectTexts(method: string, input: unknown): string[] {
  const texts: string[] = [];
  forEachPresent(method, input, (key, value) =>
    addTexts(method, texts, keyText(method, key), value),
  );
  return texts;
}
