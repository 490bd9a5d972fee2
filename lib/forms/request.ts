import type { Readable } from 'node:stream';
import { forEachPair } from '../core/pairs';
import { typeName } from '../support/describe';
import { throwIfAborted } from '../support/guards';
import { consumed, METHOD, truncated } from './errors';
import { ByteInput, type ByteSource, sourceOf } from './streams/byte-input';
import { CHUNK_BYTES } from './streams/byte-queue';
import {
  abortable,
  deferErrors,
  ignore,
  isAsyncIterable,
  isReadable,
  isWebStream,
  iteratedChunks,
  type NextChunk,
  readableChunks,
} from './streams/chunks';

/**
 * A request of Node's `http` or `http2`, any other readable with `headers`, a fetch `Request`, or
 * headers beside a `body`. The headers are an object, a `Headers` or a `HeaderMap`.
 */
export type FormRequest =
  | (AsyncIterable<unknown> & { readonly headers: object })
  | { readonly headers: object; readonly body: ByteSource | null };

/** What the kinds of request have between them. */
interface Traits {
  readonly headers?: unknown;
  readonly body?: unknown;
  readonly bodyUsed?: boolean;
  readonly signal?: AbortSignal;
  readonly aborted?: boolean;
}

/** The headers that describe a body, each with its repeats joined. */
export type BodyHeaders = Partial<Record<'type' | 'encoding' | 'length', string>>;

/** Bodies that a call has started on, which a second call would otherwise share with it. */
const claimed = new WeakSet<object>();

export function bodyHeaders(request: unknown): BodyHeaders {
  const { headers, body } = (request ?? {}) as Traits;
  const hasBody = body !== undefined || isReadable(request) || isAsyncIterable(request);
  if (typeof headers !== 'object' || headers === null || !hasBody) {
    const wanted = 'a readable with headers or a fetch Request';
    throw new TypeError(`${METHOD}: expected ${wanted}, not ${typeName(request)}`);
  }
  const found: BodyHeaders = {};
  forEachPair(METHOD, headers, (name, value) => {
    const match = /^content-(type|encoding|length)$/.exec(String(name).toLowerCase());
    if (match === null || value === undefined) return;
    const key = match[1] as keyof BodyHeaders;
    found[key] = found[key] === undefined ? String(value) : `${found[key]}, ${String(value)}`;
  });
  return found;
}

interface Reader {
  readonly next: NextChunk;
  /** Lets go of the body without closing it, so that an answer can still be sent. */
  release(): void;
}

function nodeReader(stream: Readable & Traits, signal: AbortSignal | undefined): Reader {
  const next = readableChunks(METHOD, stream, signal);
  // While this listens, a `data` listener elsewhere cannot draw chunks off between two reads.
  stream.on('readable', ignore);
  deferErrors(stream);
  return {
    async next() {
      const chunk = await next();
      // An HTTP/2 request that is reset ends as if it were whole.
      if (chunk === undefined && stream.aborted) throw new Error('aborted');
      return chunk;
    },
    release: () => stream.removeListener('readable', ignore),
  };
}

function otherReader(body: unknown, signals: (AbortSignal | undefined)[]): Reader {
  let next: NextChunk;
  let release = ignore;
  if (isWebStream(body)) {
    const reader = body.getReader();
    next = iteratedChunks(METHOD, () => reader.read());
    release = () => reader.releaseLock();
  } else {
    const source = sourceOf(METHOD, body ?? '');
    next = () => source.pull(CHUNK_BYTES).then((chunk) => (chunk.length > 0 ? chunk : undefined));
  }
  return { next: () => signals.reduce(abortable, next()), release };
}

function openBody(request: FormRequest & Traits, signal: AbortSignal | undefined): Reader {
  const body: unknown = isReadable(request) || isAsyncIterable(request) ? request : request.body;
  const isStream = isAsyncIterable(body) && !(body instanceof ByteInput);
  if (
    request.bodyUsed ||
    (isStream && claimed.has(body)) ||
    (isWebStream(body) && body.locked) ||
    // A stream given as `body` may have had its head read off.
    (isReadable(body) && body.readableDidRead && (isReadable(request) || body.readableEnded))
  ) {
    throw consumed();
  }
  if (isStream) claimed.add(body);
  return isReadable(body) ? nodeReader(body, signal) : otherReader(body, [signal, request.signal]);
}

/**
 * The body in chunks of at most 64 KiB. It throws unless the body arrives whole.
 *
 * @param length - What Content-Length promises.
 */
export async function* bodyChunks(
  request: FormRequest,
  length: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Buffer, void> {
  const reader = openBody(request, signal);
  let received = 0;
  try {
    for (;;) {
      const chunk = await reader.next().catch((error: unknown) => {
        throwIfAborted(signal);
        // Our own complaint about a chunk that is not bytes is no fault of the client's.
        if (error instanceof TypeError && error.message.startsWith(METHOD)) throw error;
        throw truncated(METHOD, 'the request was aborted before the end of its body', error);
      });
      throwIfAborted(signal);
      if (chunk === undefined) break;
      received += chunk.length;
      for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
        yield chunk.subarray(at, at + CHUNK_BYTES);
        throwIfAborted(signal);
      }
    }
  } finally {
    reader.release();
  }
  if (received < length) {
    throw truncated(METHOD, 'the body is truncated: it is shorter than its Content-Length');
  }
}
