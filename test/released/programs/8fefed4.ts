// A program written against the release 8fefed4. It is compiled, never run, and never edited.
import {
  CIMultiDict,
  HeaderMap,
  type HeaderMapInit,
  KeyError,
  LimitError,
  MultiDict,
  MultiMapping,
  OrigHeaderMap,
  ParseError,
  parseHead,
  parseQuery,
  QueryDict,
  stringifyQuery,
} from 'multidict-native';
import { Counter, ListDict, OrderedDict } from 'multidict-native/collections';
import { type Form, PutbackInput, readForm, type UploadedFile } from 'multidict-native/forms';
import { MultiDict as PestoDict } from 'multidict-native/pesto';
import { MultiDict as WerkzeugDict, requestArgs } from 'multidict-native/werkzeug';

const pairs: [string, string][] = [['a', '1']];

export const headerArguments: ConstructorParameters<typeof HeaderMap>[] = [
  [],
  [pairs],
  [{ a: 1 }, 4],
  [null],
];
export const queryArguments: ConstructorParameters<typeof QueryDict>[] = [
  [],
  ['a=1'],
  [Buffer.of(), { mutable: true }],
  [pairs],
];
export const otherArguments: [
  ConstructorParameters<typeof MultiDict>,
  ConstructorParameters<typeof CIMultiDict>,
  ConstructorParameters<typeof OrigHeaderMap>,
  ConstructorParameters<typeof WerkzeugDict>,
  ConstructorParameters<typeof PestoDict>,
  ConstructorParameters<typeof ListDict>,
  ConstructorParameters<typeof OrderedDict>,
  ConstructorParameters<typeof Counter>,
] = [[pairs], [{ a: 1 }], [['a']], [pairs], [pairs], [{ a: [1] }], [pairs], ['aab']];

export const parameters: [
  Parameters<typeof parseQuery>,
  Parameters<typeof stringifyQuery>,
  Parameters<typeof parseHead>,
  Parameters<typeof requestArgs>,
  Parameters<typeof readForm>,
  Parameters<typeof HeaderMap.fromIncoming>,
  Parameters<MultiDict['extend']>,
  Parameters<HeaderMap['set']>,
  Parameters<MultiDict['mixed']>,
  Parameters<UploadedFile['save']>,
] = [
  ['a=1', { encoding: 'gbk' }],
  [{ a: [1, 2] }],
  [Buffer.of()],
  [{ url: '/' }],
  [{ headers: {}, body: null }, { bufferBytes: 1 }],
  [{ rawHeaders: [] }],
  [pairs],
  ['a', 1],
  [],
  ['path', { overwrite: true }],
];

export function results(
  query: ReturnType<typeof parseQuery>,
  form: Awaited<ReturnType<typeof readForm>>,
  bytes: Awaited<ReturnType<UploadedFile['bytes']>>,
  mixed: ReturnType<MultiDict<string>['mixed']>,
  copy: ReturnType<HeaderMap['copy']>,
): [MultiDict<string>, Form, Buffer, Record<string, string | string[]>, HeaderMap] {
  return [query, form, bytes, mixed, copy];
}

export const asCallbacks = [
  [{ rawHeaders: [] }].map(HeaderMap.fromIncoming),
  [pairs].map((one) => new HeaderMap(one)),
];

export class LoggedHeaders extends HeaderMap {
  constructor(...args: ConstructorParameters<typeof HeaderMap>) {
    super(...args);
  }

  static of(init?: HeaderMapInit): LoggedHeaders {
    return new LoggedHeaders(init);
  }

  override append(name: string, value: string): void {
    super.append(name, value.trim());
  }
}

export class Query extends QueryDict {
  constructor(...args: ConstructorParameters<typeof QueryDict>) {
    super(...args);
  }

  protected override pick(list: readonly string[]): string {
    return list[0];
  }
}

export class Secrets extends WerkzeugDict<string, string> {
  protected override shown(): Iterable<readonly [unknown, unknown]> {
    return Array.from(super.shown(), ([key]) => [key, '***'] as const);
  }

  protected override candidates(key: string): Iterable<string> {
    return this.filled(key) ?? [];
  }
}

export class Fixed extends MultiMapping<number> {
  *entries(): IterableIterator<[string, number]> {
    yield ['a', 1];
  }

  override mixed(): Record<string, number | number[]> {
    return { a: 1 };
  }
}

export class Lines extends PutbackInput {
  override readline(): Promise<Buffer> {
    return super.readline(80);
  }
}

export class Missing extends KeyError {
  override readonly code = 'MISSING';
}

export class Unreadable extends ParseError {
  override readonly status = 422;
}

export const tooMany = new LimitError('too many', 'maxFields', 1, 413);
