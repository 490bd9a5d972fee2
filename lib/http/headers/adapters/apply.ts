import { readFlag } from '../../../core/options';
import type { Table } from '../../../core/table';
import { ASCII, sameKey } from '../../../engine/case';
import { tokenList } from '../../fields/scanner';
import {
  clearHeaders,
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

/** Options of {@link HeaderMap.applyTo}. */
export interface ApplyOptions extends Http2Options {
  /** Removes every header that the response has, before the fields are set. Default: `false`. */
  readonly replace?: boolean;
}

const OPTIONS = ['keep', 'replace'];

/**
 * These add to earlier values. Losing a cookie logs a user out, and losing a Vary poisons a cache.
 */
const ACCUMULATING = nameSet(['Set-Cookie', 'Vary']);

/** Fastify ignores an array for these headers, and writes its own value. */
const READ_BY_FASTIFY = nameSet(['Content-Type', 'Content-Length']);

const isVary = (name: string): boolean => sameKey(name, 'Vary', ASCII);

/** Each line of Vary without the members that are there already, if it has others. */
function newMembers(earlier: readonly string[], lines: readonly string[]): string[] {
  const known = new Set(earlier.flatMap((line) => tokenList(line.toLowerCase())));
  return lines.flatMap((line) => {
    const members = tokenList(line);
    const added = members.filter((member) => known.size < known.add(member.toLowerCase()).size);
    return added.length === members.length ? line : added.join(', ') || [];
  });
}

/**
 * The earlier values and then the new ones, in a new array: Node's may belong to another caller.
 */
function appendValues(name: string, earlier: unknown, value: string | string[]): string | string[] {
  if (earlier === undefined) return value;
  const values = [earlier].flat().map(String);
  const all = values.concat(isVary(name) ? newMembers(values, [value].flat()) : value);
  return all.length === 1 ? all[0] : all;
}

function setOnResponse(response: NodeResponse, name: string, value: string | string[]): void {
  const earlier = isAmong(ACCUMULATING, name) ? response.getHeader(name) : undefined;
  response.setHeader(name, appendValues(name, earlier, value));
}

/** The fast path for node:http, which groups repeats and joins Cookie faster than we could. */
function setEach(response: Required<NodeResponse>, fields: Table<string>): void {
  const { cells } = fields;
  for (let at = 0; at < cells.length; at += 2) {
    const name = cells[at];
    if (name === undefined || isPseudo(name)) continue;
    const value = cells[at + 1] as string;
    if (fields.find(name) * 2 === at) {
      const isRepeatedVary = isVary(name) && fields.findNext(name, at >> 1) >= 0;
      setOnResponse(response, name, isRepeatedVary ? fields.getAll(name) : value);
    } else if (!isVary(name)) response.appendHeader(name, value);
  }
}

function setOnReply(reply: ReplyLike, [name, value]: FieldGroup): void {
  if (isAmong(ACCUMULATING, name)) {
    const [onRaw, onReply] = [reply.raw.getHeader(name), reply.getHeader(name)];
    reply.removeHeader(name);
    reply.header(
      name,
      appendValues(name, onRaw, onReply === onRaw ? value : appendValues(name, onReply, value)),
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
    const earlier = isVary(name) ? headers.get(name) : null;
    const values = earlier === null ? [value].flat() : newMembers([earlier], [value].flat());
    for (const one of values) headers.append(name, one);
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
  replace = false,
): void {
  const stream = streamOf(response);
  if (reply === undefined && stream === undefined && response.appendHeader !== undefined) {
    if (replace) clearHeaders(method, response);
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
  if (replace) clearHeaders(method, response, reply);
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
  options: ApplyOptions | undefined,
): void {
  const method = 'applyTo';
  const keep = keepOption(method, options, OPTIONS);
  const replace = readFlag(method, options, 'replace', false);
  if (isFetchHeaders(target)) {
    if (replace) for (const name of [...target.keys()]) target.delete(name);
    return setOnHeaders(target, fields);
  }
  const response = unsentResponse(method, target);
  const reply = response === target ? undefined : (target as ReplyLike);
  setFields(method, fields, sensitive, response, reply, keep, replace);
  if (isHttp1(response) && hasHighByte(fields)) keepHighBytes(response);
}
