import type { Table } from '../../core/table';
import {
  isFetchHeaders,
  isHttp1,
  type NodeResponse,
  type ReplyLike,
  streamOf,
  unsentResponse,
} from '../../messages/response';
import { listNeverIndexed } from '../../workarounds/http2-never-indexed';
import { isAmong, nameSet } from '../name-set';
import type { FieldGroup } from '../repeats';
import type { SensitiveNames } from '../common/sensitive';
import { isPseudo } from '../syntax';
import { hasHighByte, keepHighBytes } from './high-bytes';
import { http1Groups } from './http1';
import { addNeverIndexed, http2Groups, type Http2Options, keepOption, oneValue } from './http2';

/**
 * These add to earlier values. Losing a cookie logs a user out, and losing a Vary poisons a cache.
 */
const ACCUMULATING = nameSet(['Set-Cookie', 'Vary']);

/** Fastify ignores an array for these headers, and writes its own value. */
const READ_BY_FASTIFY = nameSet(['Content-Type', 'Content-Length']);

/**
 * The earlier values and then the new ones, in a new array: Node's may belong to another caller.
 */
function appendValues(earlier: unknown, value: string | string[]): string | string[] {
  return earlier === undefined ? value : [earlier, value].flat().map(String);
}

function setOnResponse(response: NodeResponse, name: string, value: string | string[]): void {
  const earlier = isAmong(ACCUMULATING, name) ? response.getHeader(name) : undefined;
  response.setHeader(name, appendValues(earlier, value));
}

/** The fast path for node:http, which groups repeats and joins Cookie faster than we could. */
function setEach(response: Required<NodeResponse>, fields: Table<string>): void {
  const { cells } = fields;
  // One bit for each name length seen, modulo 32. A name with a new length cannot be a repeat.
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
    const [onRaw, onReply] = [reply.raw.getHeader(name), reply.getHeader(name)];
    reply.removeHeader(name);
    reply.header(
      name,
      appendValues(onRaw, onReply === onRaw ? value : appendValues(onReply, value)),
    );
  } else if (name.toLowerCase() === '__proto__') {
    // A reply keeps its headers in a plain object, where this name would be lost.
    reply.raw.setHeader(name, value);
  } else {
    reply.header(name, value);
  }
}

function setOnHeaders(headers: Headers, fields: Table<string>): void {
  for (const [name, value] of http1Groups(fields)) {
    if (!isAmong(ACCUMULATING, name)) headers.delete(name);
    for (const one of [value].flat()) headers.append(name, one);
  }
}

/** Sets valid fields on a response. Every check runs before the first header is set. */
export function setFields(
  method: string,
  fields: Table<string>,
  sensitive: SensitiveNames,
  response: NodeResponse,
  reply?: ReplyLike,
  keep?: Http2Options['keep'],
): void {
  const stream = streamOf(response);
  if (reply === undefined && stream === undefined && response.appendHeader !== undefined) {
    return setEach(response as Required<NodeResponse>, fields);
  }
  const groups = stream
    ? http2Groups(method, fields, keep).filter(([name]) => !isPseudo(name))
    : http1Groups(fields);
  for (const group of reply ? groups : []) {
    const [name, value] = group;
    if (typeof value === 'string' || !isAmong(READ_BY_FASTIFY, name)) continue;
    group[1] = oneValue(method, name, value, keep);
  }
  if (stream !== undefined && sensitive !== undefined) {
    listNeverIndexed(stream, (headers) => addNeverIndexed(headers, sensitive));
  }
  for (const group of groups) {
    if (reply === undefined) setOnResponse(response, ...group);
    else setOnReply(reply, group);
  }
}

/** The work of {@link HeaderMap.applyTo}. */
export function applyFields(
  fields: Table<string>,
  sensitive: SensitiveNames,
  target: NodeResponse | ReplyLike | Headers,
  options: Http2Options | undefined,
): void {
  const method = 'applyTo';
  const keep = keepOption(method, options);
  if (isFetchHeaders(target)) return setOnHeaders(target, fields);
  const response = unsentResponse(method, target);
  const reply = response === target ? undefined : (target as ReplyLike);
  setFields(method, fields, sensitive, response, reply, keep);
  if (isHttp1(response) && hasHighByte(fields)) keepHighBytes(response);
}
