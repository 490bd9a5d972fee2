import type { IncomingMessage } from 'node:http';

import { CIMultiDict, HeaderMap, type MultiDict, parseQuery } from 'multidict-native';
import { OrderedSet } from 'multidict-native/collections';
import { form } from 'multidict-native/express';
import { parseCookies } from 'multidict-native/fields';
import { readForm } from 'multidict-native/forms';
import { fromEvent } from 'multidict-native/lambda';
import { MultiDict as PestoDict } from 'multidict-native/pesto';
import { forwardRequest } from 'multidict-native/proxy';
import { MultiDict as WerkzeugDict } from 'multidict-native/werkzeug';

export const query: MultiDict<string> = parseQuery('a=1');
export const middleware = form({ files: { avatar: {} } });
export const cookies: MultiDict<string> = parseCookies('a=1');
export const inEvent: HeaderMap = fromEvent({ httpMethod: 'GET', path: '/' }).headers;
export const toSend = (request: IncomingMessage): HeaderMap => forwardRequest(request).headers;
export const counts: number[] = new CIMultiDict([['a', 1]]).getall('A');
export const members: number[] = [...new OrderedSet([1, 2])];
export const sizes: number = new PestoDict(query).size + new WerkzeugDict(query).size;

export async function handle(request: IncomingMessage): Promise<string[]> {
  const { fields } = await readForm(request);
  return [...HeaderMap.fromIncoming(request).getAll('cookie'), ...fields.getall('a')];
}

// @ts-expect-error The value's type was inferred; it is not `any`.
export const wrong: string[] = new CIMultiDict([['a', 1]]).getall('A');
