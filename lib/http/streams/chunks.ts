// Taking one chunk at a time from each kind of stream. Their own async iterators would destroy
// the stream on an early exit, and with it the connection that the answer has to go out on.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { isParsed, type MessageKind } from '../messages/message';
import { abortReason, hasMethod } from '../../support/guards';
import { hasEnded } from '../workarounds/legacy-stream-end';
import { toBuffer } from './byte-queue';

/** Gives the next chunk, which is never empty, or `undefined` at the end. */
export type NextChunk = () => Promise<Buffer | undefined>;

const WAKING_EVENTS = ['readable', 'end', 'error', 'close'];

/** Whether this is a Node stream, from whichever copy of the stream module. */
export function isReadable(value: unknown): value is Readable {
  return hasMethod(value, 'read') && hasMethod(value, 'unshift') && hasMethod(value, 'on');
}

/** Whether this is a web `ReadableStream`. */
export function isWebStream(value: unknown): value is ReadableStream<unknown> {
  return hasMethod(value, 'getReader');
}

/** Whether `for await` takes this value. */
export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return hasMethod(value, Symbol.asyncIterator);
}

/** A listener that is there only for what its presence does to a stream. */
export function ignore(): void {}

/** Not every stream is destroyed by its error, or remembers it. */
const failures = new WeakMap<EventEmitter, unknown>();

function noteFailure(this: EventEmitter, error: unknown): void {
  failures.set(this, error);
}

function stopNoting(this: EventEmitter & { readonly destroyed?: boolean }): void {
  // Old streams, and duplexes whose other side is open, may fail after they have said `close`.
  if (this.destroyed !== true) return;
  this.removeListener('error', noteFailure).removeListener('close', stopNoting);
}

/**
 * Keeps an error of a stream that we are not reading or writing just now from ending the process,
 * until it closes. The next read reports it. Node's own requests fail quietly without a listener,
 * unless they had one at the moment of failing.
 */
export function deferErrors(stream: EventEmitter, kind: MessageKind = 'plain'): void {
  const isQuiet = isParsed(kind) && !(stream as Readable).destroyed;
  if (isQuiet || stream.listeners('error').includes(noteFailure)) return;
  stream.on('error', noteFailure).on('close', stopNoting);
}

/** Settles as `work` does, or rejects with the signal's reason as soon as it aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (signal === undefined) return work;
  // Unlike `Promise.race`, this leaves nothing on the signal that would keep each result alive.
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(abortReason(signal));
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

async function nextEvent(stream: Readable, signal: AbortSignal | undefined): Promise<void> {
  let wake: (error?: unknown) => void = ignore;
  const woken = new Promise<void>((resolve, reject) => {
    wake = (error) => (error ? reject(error) : resolve());
  });
  for (const event of WAKING_EVENTS) stream.on(event, wake);
  try {
    await abortable(woken, signal);
  } finally {
    for (const event of WAKING_EVENTS) stream.removeListener(event, wake);
  }
}

/** Refuses a stream that has been told to decode its bytes. */
export function checkGivesBytes(method: string, stream: Readable): void {
  if (!stream.readableEncoding) return;
  throw new TypeError(`${method}: the stream must give bytes, but setEncoding was called on it`);
}

/** Reads a Node stream. It listens only while it waits, so others can take the stream over. */
export function readableChunks(method: string, stream: Readable, signal?: AbortSignal): NextChunk {
  checkGivesBytes(method, stream);
  return async () => {
    for (;;) {
      if (hasEnded(stream)) return undefined;
      if (failures.has(stream)) throw failures.get(stream);
      if (stream.destroyed) {
        const error = new Error(`${method}: the stream was closed before its end`);
        throw stream.errored ?? Object.assign(error, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
      }
      const data: unknown = stream.read();
      if (data === null) {
        await nextEvent(stream, signal);
      } else {
        const chunk = toBuffer(method, data);
        if (chunk.length > 0) return chunk;
      }
    }
  };
}

/** Reads an iterator, or a web stream's reader, through its `next` or `read`. */
export function iteratedChunks(
  method: string,
  step: () => Promise<{ done?: boolean; value?: unknown }> | IteratorResult<unknown>,
): NextChunk {
  return async () => {
    for (;;) {
      const { done, value } = await step();
      if (done) return undefined;
      const chunk = toBuffer(method, value);
      if (chunk.length > 0) return chunk;
    }
  };
}
