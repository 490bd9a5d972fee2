// A program written against the release c675296. It is compiled, never run, and never edited.
import type { IncomingMessage } from 'node:http';
import type { Express } from 'express';
import type { FastifyInstance } from 'fastify';
import {
  CIMultiDict,
  CIMultiDictProxy,
  HeaderMap,
  type HeaderMapInit,
  type HeaderValue,
  type Http2Options,
  type Key,
  MultiDict,
  type NodeResponse,
  parseQuery,
  type ReplyLike,
} from 'multidict-native';
import { form, query } from 'multidict-native/express';
import { forms } from 'multidict-native/fastify';
import { filesOf, type UploadedFile } from 'multidict-native/forms';

declare const messages: IncomingMessage[];
declare const headers: HeaderMap;

export const maps: HeaderMap[] = messages.map(HeaderMap.fromIncoming);
export const objects: ReturnType<HeaderMap['toObject']> = { a: ['1', '2'] };
export const queries: MultiDict<string>[] = [parseQuery('a'), parseQuery(null)];
export const backwards: [string, string][] = [...queries[0].items().reversed()];
export const view: CIMultiDictProxy<number> = new CIMultiDictProxy(new CIMultiDict({ a: 1 }));

/** A program may read the types of values, as well as write them. */
export function lengthOf(value: HeaderValue): number {
  if (typeof value === 'number' || typeof value === 'bigint') return String(value).length;
  return 'byteLength' in Object(value) ? 0 : (value as Exclude<typeof value, object>).length;
}
export const exact: Extract<HeaderValue, boolean | URL | Date> extends never ? true : false = true;

export class Audited extends HeaderMap {
  override set(name: Key, value: HeaderValue | readonly HeaderValue[]): this {
    return super.set(name, value);
  }
  override append(name: Key, value: HeaderValue): void {
    super.append(name, value);
  }
  override extend(init?: HeaderMapInit | null): void {
    super.extend(init);
  }
  override delete(name: Key): boolean {
    return super.delete(name);
  }
  override applyTo(response: NodeResponse | ReplyLike | Headers, options?: Http2Options): void {
    super.applyTo(response, options);
  }
  override toObject(): Record<string, string | string[]> {
    return super.toObject();
  }
  static override fromIncoming(message: { readonly rawHeaders: readonly string[] }): HeaderMap {
    return super.fromIncoming(message);
  }
}

// People write their own values of this interface, for tests.
headers.applyTo({ headersSent: false, getHeader: () => undefined, setHeader() {} });

const files = { avatar: { required: true, maxFiles: 1 }, photos: {} } as const;

export function withExpress(app: Express): void {
  app.use(query({ nest: true }), form({ only: 'urlencoded' }));
  app.post('/', form({ files }), (req, res) => {
    const { avatar, photos }: { avatar: UploadedFile; photos: UploadedFile[] } = filesOf(
      req,
      files,
    );
    res.json([avatar.size, photos.length]);
  });
}

export function withFastify(app: FastifyInstance): void {
  app.register(forms, { only: 'multipart' });
  app.post('/', { config: { form: { files } } }, (request) => filesOf(request, files).avatar.name);
}
