import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import type { Request as HapiRequest } from '@hapi/hapi';
import type { Request as ExpressRequest } from 'express';
import type { FastifyRequest } from 'fastify';
import type { H3Event } from 'h3';
import type { H3Event as H3v1Event } from 'h3v1';
import type { Context } from 'hono';
import type CachePolicy from 'http-cache-semantics';
import { CIMultiDictProxy, hdrs, HeaderMap, type HeaderValue, parseQuery } from 'multidict-native';
import { createRequest } from 'node-mocks-http';
import type { Dispatcher } from 'undici';
import { is } from './exact.fixture';

declare const request:
  IncomingMessage | Http2ServerRequest | ExpressRequest | FastifyRequest | Request;
declare const c: Context;
declare const event: H3Event;
declare const wrapped: HapiRequest | H3v1Event;
declare const response: Response | Dispatcher.ResponseData;
declare const res: ServerResponse;

for (const given of [request, c, c.req, event, event.req, wrapped, createRequest()] as const) {
  HeaderMap.fromIncoming(given, { edits: true });
  parseQuery(given, { maxFields: 1 });
}
parseQuery(new URL('http://h'));
parseQuery(new URLSearchParams());
const headers = HeaderMap.fromIncoming(response);
// @ts-expect-error It has not been received.
HeaderMap.fromIncoming(res);
// @ts-expect-error These are the headers themselves.
HeaderMap.fromIncoming(new Headers());
// @ts-expect-error These are fields, not a query.
parseQuery({ a: '1' });

headers.set('Location', new URL('http://h')).set('Expires', [new Date()]).append('A', true);
new HeaderMap({ Expires: new Date(), [`${hdrs.CONTENT_TYPE}`]: 'a/b' }).update([[hdrs.AGE, false]]);
// @ts-expect-error The exported type stays as narrow as programs that read it expect.
export const value: HeaderValue = true;
headers.delete(/^x-/);
headers.applyTo(res, { replace: true, keep: 'last' });

const joined = headers.toObject({ joined: true });
is<string>()(joined.vary);
is<string[] | undefined>()(joined['set-cookie']);
is<Record<string, string | string[]>>()(headers.toObject());
export const shapes: [IncomingHttpHeaders, CachePolicy.Headers] = [joined, joined];
is<string[]>()(new CIMultiDictProxy(headers).getall('a'));
