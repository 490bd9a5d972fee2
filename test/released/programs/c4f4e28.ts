// A program written against the release c4f4e28. It is compiled, never run, and never edited.
import {
  CIMultiDictProxy,
  flatten,
  HeaderMap,
  type HeaderMapInit,
  type Key,
  MultiDict,
  QueryDict,
  type QueryInit,
  type QueryValue,
  stringifyQuery,
  type StringifyQueryOptions,
} from 'multidict-native';
import { ListDict } from 'multidict-native/collections';
import { stringifyCookies } from 'multidict-native/fields';
import * as pesto from 'multidict-native/pesto';
import * as werkzeug from 'multidict-native/werkzeug';

declare const names: string[];
const headers = new HeaderMap({ Date: new Date(), Location: new URL('http://h/'), A: true });
const dictionary = new MultiDict<number>();
const query = new QueryDict('', { mutable: true });
const grouped = new werkzeug.MultiDict<string, number>();
const pairs = new pesto.MultiDict<number>();
const lists = new ListDict<string, number>();
const view = new CIMultiDictProxy<string>(headers);

// The methods serve as callbacks, which are given an index.
export const found: string[][] = [
  names.filter(headers.has, headers),
  names.filter(headers.containsKey, headers),
  names.filter(dictionary.has, dictionary),
  names.filter(view.has, view),
  names.filter(query.has, query),
  names.filter(grouped.has, grouped),
  names.filter(pairs.has, pairs),
  names.filter(headers.has.bind(headers)),
];
names.forEach(headers.delete, headers);
names.forEach(headers.remove, headers);
names.forEach(dictionary.delete, dictionary);
names.forEach(query.delete, query);
names.forEach(grouped.delete, grouped);
names.forEach(pairs.delete, pairs);
names.forEach(lists.delete, lists);
export const called: boolean = headers.has.call(headers, 'a');
export const lines: string[] = [{ a: 1 }, { b: 2 }].map(stringifyCookies);
export const asked: Parameters<HeaderMap['has']> = ['a'];
export const double: Pick<HeaderMap, 'has' | 'delete'> = {
  has: () => true,
  delete: (name) => !name,
};

export class Audited extends HeaderMap {
  override has(name: Key): boolean {
    return super.has(name);
  }
  override delete(name: Key | RegExp, quietly = false): boolean {
    return super.delete(name) || quietly;
  }
  override update(init?: HeaderMapInit | null): void {
    super.update(init);
  }
  override redacted(more?: readonly Key[]): HeaderMap {
    return super.redacted(more);
  }
}

export class Counted extends MultiDict<number> {
  override has(key: Key, least = 0): boolean {
    return super.has(key) && this.getAll(key).length >= least;
  }
  override delete(key: Key): boolean {
    return super.delete(key);
  }
}

export class Args extends QueryDict<true> {
  override delete(key: Key): boolean {
    return super.delete(key);
  }
  override appendlist(key: Key, value: QueryValue): void {
    super.appendlist(key, value);
  }
  override update(other?: QueryInit | null): void {
    super.update(other);
  }
}

// A program may read the types of values, as well as write them.
export const exact: Extract<QueryValue, URL | Date> extends never ? true : false = true;
export const flat: [string, QueryValue][] = flatten({ a: { b: [1] } });
const options: StringifyQueryOptions = { space: '%20' };
export const written: string = stringifyQuery(flat, options);
