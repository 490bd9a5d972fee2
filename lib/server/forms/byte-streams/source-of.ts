import type { FileHandle } from 'node:fs/promises';
import { isIterable } from '../../../core/pairs';
import { bytesOf } from '../../../engine/bytes';
import { typeName } from '../../../support/describe';
import { CHUNK_BYTES, toBuffer } from '../../../http/streams/byte-queue';
import {
  deferErrors,
  isAsyncIterable,
  isReadable,
  isWebStream,
  iteratedChunks,
} from '../../../http/streams/chunks';
import { readableSource, Source } from './source';
import { readAt } from '../files/temporary-file';

/** @internal The getter by which one of our stream classes gives its source. */
export const SOURCE: unique symbol = Symbol('source');

/** The source of one of our stream classes; `undefined` for anything else. */
export function ownSource(input: unknown): Source | undefined {
  return (input as { [SOURCE]?: Source } | null | undefined)?.[SOURCE];
}

/** One source a stream, so that what one wrapper has read ahead is there for the next. */
const streamSources = new WeakMap<object, Source>();

function streamSource(method: string, input: unknown): Source {
  if (isReadable(input)) {
    deferErrors(input);
    return readableSource(method, input);
  }
  if (isWebStream(input)) {
    const reader = input.getReader();
    return new Source({ next: iteratedChunks(method, () => reader.read()) });
  }
  if (!isAsyncIterable(input) && !isIterable(input)) {
    throw new TypeError(`${method}: expected a stream, bytes or a file, not ${typeName(input)}`);
  }
  const iterator = isAsyncIterable(input)
    ? input[Symbol.asyncIterator]()
    : input[Symbol.iterator]();
  return new Source({ next: iteratedChunks(method, () => iterator.next()) });
}

/** The source of bytes, a string, a file, a stream or an iterable of chunks. */
export function sourceOf(method: string, input: unknown): Source {
  const own = ownSource(input);
  if (own !== undefined) return own;
  if (typeof input === 'string' || bytesOf(input) !== undefined) {
    const bytes = toBuffer(method, input);
    return new Source({ next: (_, at) => bytes.subarray(at), size: () => bytes.length });
  }
  if (typeof (input as Partial<FileHandle> | null | undefined)?.stat === 'function') {
    const file = input as FileHandle;
    return new Source({
      next: (_, at) => readAt(file, at, CHUNK_BYTES),
      size: async () => (await file.stat()).size,
    });
  }
  const source = streamSources.get(input as object) ?? streamSource(method, input);
  if (!Array.isArray(input)) streamSources.set(input as object, source);
  return source;
}
