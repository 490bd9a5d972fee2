// Moves a body into a consumer, at the consumer's pace. It never closes the body, which would close
// the connection that the answer has to go out on.
import type { Readable } from 'node:stream';
import { watchBody } from '../../../http/streams/watch-body';
import { CHUNK_BYTES, toBuffer } from '../../../http/streams/byte-queue';
import {
  checkGivesBytes,
  deferErrors,
  ignore,
  isReadable,
  isWebStream,
  iteratedChunks,
  type NextChunk,
} from '../../../http/streams/chunks';
import { sourceOf } from '../byte-streams/source-of';
import { abortReason, throwIfAborted } from '../../../support/guards';
import { hasEnded } from '../../../http/workarounds/legacy-stream-end';
import { consumed, DISCARDED, METHOD, truncated } from '../errors';
import type { Body } from './find';

/** Takes a body. Either method gives a promise if it must be waited for. */
export interface Consumer {
  /** Takes at most {@link CHUNK_BYTES}, which may change once the call, or its promise, has ended. */
  write(chunk: Buffer): Promise<void> | void;
  end(): Promise<void> | void;
}

function aborted(cause: unknown): Error {
  return truncated(METHOD, 'the request was aborted before the end of its body', cause);
}

/** Writes a chunk of any size. */
export function writeAll(consumer: Consumer, chunk: Buffer): Promise<void> | void {
  if (chunk.length <= CHUNK_BYTES) return chunk.length === 0 ? undefined : consumer.write(chunk);
  for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
    const waiting = consumer.write(chunk.subarray(at, at + CHUNK_BYTES));
    if (waiting) return waiting.then(() => writeAll(consumer, chunk.subarray(at + CHUNK_BYTES)));
  }
  return undefined;
}

function endOf(consumer: Consumer, received: number, { length = 0 }: Body): Promise<void> | void {
  if (received >= length) return consumer.end();
  throw truncated(METHOD, 'the body is truncated: it is shorter than its Content-Length');
}

/** By events, since a promise for each chunk would cost more than parsing a small form. */
function pumpStream(
  stream: Readable & { aborted?: boolean },
  body: Body,
  consumer: Consumer,
  signal: AbortSignal | undefined,
  resolve: () => void,
  reject: (error: unknown) => void,
): void {
  const isWhole = watchBody(stream, body.kind);
  // A `'readable'` listener keeps a stream from flowing.
  const held = stream.listenerCount('readable') > 0;
  let received = 0;
  let over = false;
  /** The work that the consumer has not finished. */
  let waiting: Promise<void> | undefined;

  const release = (): void => {
    over = true;
    stream
      .removeListener('data', onData)
      .removeListener('end', onEnd)
      .removeListener('error', onError)
      .removeListener('close', onClose);
    if (held) stream.removeListener('readable', onReadable);
    signal?.removeEventListener('abort', onAbort);
  };
  const fail = (error: unknown): void => {
    if (over) return;
    release();
    stream.pause();
    deferErrors(stream, body.kind);
    reject(error);
  };
  /** Runs `step` after the work so far. Another reader of the stream may resume it too soon. */
  const enqueue = (step: () => Promise<void> | void): void => {
    try {
      const work = waiting ? waiting.then(() => (over ? undefined : step())) : step();
      if (!work) return;
      waiting = work;
      stream.pause();
      work.then(() => {
        if (waiting !== work || over) return;
        waiting = undefined;
        flow();
      }, fail);
    } catch (error) {
      fail(error);
    }
  };
  const onData = (data: unknown): void =>
    enqueue(() => {
      const chunk = toBuffer(METHOD, data);
      received += chunk.length;
      return writeAll(consumer, chunk);
    });
  const succeed = (): void => {
    if (over) return;
    release();
    if (!stream.destroyed) deferErrors(stream, body.kind);
    resolve();
  };
  const onEnd = (): void =>
    enqueue(() => {
      if (stream.listenerCount('data') === 0) throw consumed(DISCARDED);
      // A body of its promised length is whole, whatever became of the stream afterwards.
      if (received !== body.length && !isWhole()) throw aborted(undefined);
      const ending = endOf(consumer, received, body);
      return ending ? ending.then(succeed) : succeed();
    });
  const onError = (error: unknown): void => fail(aborted(error));
  const onClose = (): void => {
    if (stream.destroyed && !hasEnded(stream)) onError(stream.errored ?? undefined);
  };
  const onAbort = (): void => fail(abortReason(signal as AbortSignal));
  const onReadable = (): void => void (waiting ?? flow());
  const flow = (): void => {
    stream.resume();
    // At once, or node:http may take the body for unwanted and discard it.
    while (!over && waiting === undefined && stream.read() !== null);
  };

  stream.on('data', onData).on('end', onEnd).on('error', onError).on('close', onClose);
  signal?.addEventListener('abort', onAbort);
  if (hasEnded(stream)) return onEnd();
  if (stream.destroyed) return onClose();
  if (held) stream.on('readable', onReadable);
  flow();
}

async function pumpOther(
  body: Body,
  consumer: Consumer,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { source } = body;
  let next: NextChunk;
  let release = ignore;
  if (isWebStream(source)) {
    const reader = source.getReader();
    next = iteratedChunks(METHOD, () => reader.read());
    release = () => reader.releaseLock();
  } else {
    const bytes = sourceOf(METHOD, source);
    next = () => bytes.pull(CHUNK_BYTES).then((chunk) => (chunk.length > 0 ? chunk : undefined));
  }
  // One listener for the whole body: adding one for each chunk would cost as much as parsing that.
  const signals = [signal, body.signal];
  let checkSignals = ignore;
  const onAbort = (): void => checkSignals();
  const unlessAborted = <T>(work: Promise<T>, watched: typeof signals): Promise<T> =>
    new Promise((resolve, reject) => {
      checkSignals = () => {
        for (const one of watched) if (one?.aborted) reject(abortReason(one));
      };
      checkSignals();
      work.then(resolve, reject);
    });
  for (const one of signals) one?.addEventListener('abort', onAbort);
  let received = 0;
  try {
    for (;;) {
      let chunk: Buffer | undefined;
      try {
        chunk = await unlessAborted(next(), signals);
      } catch (error) {
        throwIfAborted(signal);
        // Our own complaint about a chunk that is not bytes is no fault of the client's.
        throw error instanceof TypeError && error.message.startsWith(METHOD)
          ? error
          : aborted(error);
      }
      if (chunk === undefined) break;
      received += chunk.length;
      await unlessAborted(Promise.resolve(writeAll(consumer, chunk)), [signal]);
    }
  } finally {
    for (const one of signals) one?.removeEventListener('abort', onAbort);
    release();
  }
  await endOf(consumer, received, body);
}

/** Gives the whole body to `consumer`, and ends that only if the body has arrived whole. */
export function pump(
  body: Body,
  consumer: Consumer,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { source } = body;
  if (!isReadable(source)) return pumpOther(body, consumer, signal);
  checkGivesBytes(METHOD, source);
  return new Promise((resolve, reject) =>
    pumpStream(source, body, consumer, signal, resolve, reject),
  );
}
