// A program written against the release cde2f7a. It is compiled, never run, and never edited.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { HeaderMap, type MultiDict, QueryDict, stringifyQuery } from 'multidict-native';
import {
  parseCookies,
  parseList,
  parseParameters,
  stringifyParameters,
} from 'multidict-native/fields';
import { type FormPart, readParts } from 'multidict-native/forms';
import {
  type EdgeEvent,
  type EdgeResult,
  fromEvent,
  type HttpEvent,
  type LambdaEvent,
  type ProxyResult,
  type RestEvent,
  toResult,
} from 'multidict-native/lambda';
import {
  forwardBody,
  type ForwardedRequest,
  forwardRequest,
  forwardResponse,
} from 'multidict-native/proxy';

interface Fields {
  accept: string;
}

declare const fields: Fields;
declare const req: IncomingMessage;
declare const res: ServerResponse;
declare const rest: RestEvent;

export const headerArguments: ConstructorParameters<typeof HeaderMap> = [fields, 4];
export const queryArguments: ConstructorParameters<typeof QueryDict> = [fields];
export const made = [new HeaderMap(fields), new QueryDict(fields), stringifyQuery(fields)];

export const parameters: [
  Parameters<typeof parseCookies>,
  Parameters<typeof parseList>,
  Parameters<typeof stringifyParameters>,
  Parameters<typeof readParts>,
  Parameters<typeof forwardRequest>,
  Parameters<typeof forwardResponse>,
  Parameters<typeof forwardBody>,
  Parameters<typeof fromEvent>,
  Parameters<typeof toResult>,
  Parameters<HeaderMap['applyTo']>,
  Parameters<FormPart['text']>,
] = [
  ['a=1', { decode: false }],
  [undefined],
  ['attachment', fields],
  [req, { maxFiles: 1 }],
  [req, { via: 'edge', forwarded: 'append' }],
  [req, { upgrade: true }],
  [req, res],
  [rest],
  [rest, { status: 204 }, { varyCase: true }],
  [res, { keep: 'last' }],
  ['latin1'],
];

export function results(
  cookies: ReturnType<typeof parseCookies>,
  type: ReturnType<typeof parseParameters>,
  parts: ReturnType<typeof readParts>,
  head: ReturnType<typeof forwardRequest>,
  sent: ReturnType<typeof forwardBody>,
  result: ReturnType<typeof toResult>,
): [
  MultiDict<string>,
  string,
  AsyncIterable<FormPart>,
  ForwardedRequest,
  Promise<boolean>,
  ProxyResult | EdgeResult,
] {
  return [cookies, type.value, parts, head, sent, result];
}

/** The events, and so their sources, are a closed set. */
export function pathOf(event: LambdaEvent): string {
  if ('Records' in event) return event.Records[0].cf.request.uri;
  return 'rawPath' in event ? event.rawPath : event.httpMethod;
}

export function answer(event: RestEvent | HttpEvent, edge: EdgeEvent): [number, string, number] {
  const { source } = fromEvent(event);
  const rank = { rest: 0, http: 1, alb: 2, cloudfront: 3 }[source];
  return [toResult(event, {}).statusCode, toResult(edge, {}).status, rank];
}

export class Typed extends HeaderMap<Fields> {
  constructor(init: Fields) {
    super(init);
  }

  send(): ServerResponse {
    return this.writeHead(res, 200);
  }
}
