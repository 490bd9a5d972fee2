import type { Table } from '../../core/table';
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import { isAmong, nameSet } from '../name-set';
import type { FieldGroup } from '../repeats';
import { isPseudo } from '../syntax';
import { http1Groups } from './http1';
import { http2Groups, type Http2Options, keepOption } from './http2';

/** A node:http or node:http2 response, and so an Express one; or a `ClientRequest`. */
export interface NodeResponse {
  /** Whether it is too late to set a field. */
  readonly headersSent: boolean;
  /** The value or values set so far. */
  getHeader(name: string): unknown;
  /** Replaces a name's values. */
  setHeader(name: string, value: string | string[]): unknown;
  /** Adds to a name's values. */
  appendHeader?(name: string, value: string): unknown;
}

/** A Fastify reply, which keeps fields of its own and writes them over those of `raw`. */
export interface ReplyLike {
  /** The Node response beneath. */
  readonly raw: NodeResponse;
  /** The value or values set so far. */
  getHeader(name: string): unknown;
  /** Sets a name's values. */
  header(name: string, value: string | string[]): unknown;
  /** Removes a name's values. */
  removeHeader(name: string): unknown;
}

/** Losing an earlier cookie logs a user out; losing an earlier Vary poisons a cache. */
const ACCUMULATING = nameSet(['Set-Cookie', 'Vary']);

function isResponse(value: unknown): value is NodeResponse {
  return typeof (value as Partial<NodeResponse> | null | undefined)?.setHeader === 'function';
}

function isHttp2(response: NodeResponse): boolean {
  const { stream } = response as { stream?: unknown };
  return stream !== undefined && hasMethod(stream, 'respond');
}

function responseUnder(target: unknown): NodeResponse {
  const raw = (target as Partial<ReplyLike> | null | undefined)?.raw;
  if (isResponse(raw) && hasMethod(target, 'header')) return raw;
  if (hasMethod(target, 'respond')) {
    throw new TypeError('applyTo: for an http2 stream, call stream.respond(headers.toHttp2())');
  }
  throw new TypeError(`applyTo: expected a response or a Fastify reply, not ${typeName(target)}`);
}

/** Always a new array: Node keeps the one that an earlier caller gave it, and may change it. */
function after(earlier: unknown, value: string | string[]): string | string[] {
  return earlier === undefined ? value : [earlier, value].flat().map(String);
}

function setOnResponse(response: NodeResponse, name: string, value: string | string[]): void {
  const earlier = isAmong(ACCUMULATING, name) ? response.getHeader(name) : undefined;
  response.setHeader(name, after(earlier, value));
}

/** The way for node:http, which groups repeats and joins Cookie itself, sooner than we could. */
function setEach(response: Required<NodeResponse>, fields: Table<string>): void {
  const { cells } = fields;
  // A bit for each length so far, modulo 32: a name of a new length cannot be a repeat.
  let lengths = 0;
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name === undefined || isPseudo(name)) continue;
    const value = cells[at + 1] as string;
    const bit = 1 << name.length;
    if ((lengths & bit) !== 0 && fields.find(name) * 2 < at) response.appendHeader(name, value);
    else setOnResponse(response, name, value);
    lengths |= bit;
  }
}

function setOnReply(reply: ReplyLike, [name, value]: FieldGroup): void {
  if (isAmong(ACCUMULATING, name)) {
    const [beneath, own] = [reply.raw.getHeader(name), reply.getHeader(name)];
    reply.removeHeader(name);
    reply.header(name, after(beneath, own === beneath ? value : after(own, value)));
  } else if (name.toLowerCase() === '__proto__') {
    // The reply's own store is a plain object, where this name would vanish.
    reply.raw.setHeader(name, value);
  } else {
    reply.header(name, value);
  }
}

/** The work of {@link HeaderMap.applyTo}. All that can throw comes before the first change. */
export function applyFields(
  fields: Table<string>,
  target: NodeResponse | ReplyLike,
  options: Http2Options | undefined,
): void {
  const method = 'applyTo';
  const keep = keepOption(method, options);
  const response = isResponse(target) ? target : responseUnder(target);
  if (response.headersSent) {
    const error = new Error(`${method}: the headers have been sent already`);
    throw Object.assign(error, { code: 'ERR_HTTP_HEADERS_SENT' });
  }
  const http2 = isHttp2(response);
  if (response === target && !http2 && response.appendHeader !== undefined) {
    return setEach(response as Required<NodeResponse>, fields);
  }
  const groups = http2
    ? http2Groups(method, fields, keep).filter(([name]) => !isPseudo(name))
    : http1Groups(fields);
  for (const group of groups) {
    if (response === target) setOnResponse(response, ...group);
    else setOnReply(target as ReplyLike, group);
  }
}
