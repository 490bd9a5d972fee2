import type { Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import { CHUNK_BYTES } from '../../../http/streams/byte-queue';
import { builtin } from '../../../support/builtins';
import { quoteKey } from '../../../support/describe';
import { malformed, METHOD, truncated, unsupported } from '../errors';
import type { Consumer } from './pump';
import { ZstdFrames } from './zstd-frames';

type Decoder = Transform & Zlib;

/** Each coding multiplies what a small body can become, and no client stacks more. */
const MAX_CODINGS = 2;
/** The limits count decoded bytes, so input that decodes to nothing is bounded here. */
const MAX_SURPLUS_BYTES = 1024 * 1024;

const FACTORIES = new Map([
  ['gzip', 'createGunzip'],
  ['x-gzip', 'createGunzip'],
  ['deflate', 'createInflate'],
  ['br', 'createBrotliDecompress'],
  ['zstd', 'createZstdDecompress'],
]);

function factoryOf(coding: string): (options: object) => Decoder {
  const zlib = builtin('zlib') as unknown as Record<
    string,
    ((options: object) => Decoder) | undefined
  >;
  const factory = zlib[FACTORIES.get(coding) ?? ''];
  if (factory === undefined)
    throw unsupported(`the Content-Encoding ${quoteKey(coding)} is unsupported`);
  return factory;
}

function endless(coding: string, cause?: unknown): Error {
  return truncated(METHOD, `the body is truncated: its ${coding} stream has no end`, cause);
}

/** Gives a zstd decoder one frame at a time, and refuses what it would let pass. */
function byFrames(decoder: Consumer): Consumer {
  const frames = new ZstdFrames();
  return {
    async write(chunk) {
      for (let at = 0; at < chunk.length;) {
        await decoder.write(chunk.subarray(at, (at += frames.take(chunk.subarray(at)))));
      }
    },
    end() {
      if (!frames.isWhole) throw endless('zstd');
      return decoder.end();
    },
  };
}

/** Undoes one coding. The decoder waits for `next`, so it stops wherever that refuses more. */
function decoding(coding: string, decoder: Decoder, next: Consumer): Consumer {
  let [fed, decoded] = [0, 0];
  const done = (async () => {
    const chunks = decoder[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    const explain = (error: NodeJS.ErrnoException): never => {
      if (error.code !== 'Z_BUF_ERROR') throw malformed(`the body is not valid ${coding}`, error);
      throw endless(coding, error);
    };
    for (let step; !(step = await chunks.next().catch(explain)).done;) {
      decoded += step.value.length;
      await next.write(step.value);
    }
  })();
  let failure: { error: unknown } | undefined;
  let wake: (() => void) | undefined;
  let ended = false;
  const settle = (): void => {
    ended = true;
    wake?.();
  };
  done.then(settle, (error: unknown) => {
    failure = { error };
    decoder.destroy();
    settle();
  });
  const trailing = (): Error => malformed(`the body goes on after the end of its ${coding} stream`);

  const consumer: Consumer = {
    async write(chunk) {
      fed += chunk.length;
      // zlib reads it later, and on another thread.
      const copy = Buffer.from(chunk);
      if (!ended)
        await new Promise<void>((resolve) => decoder.write(copy, (wake = () => resolve())));
      if (decoder.destroyed || fed > decoder.bytesWritten) await done;
      if (failure) throw failure.error;
      if (fed > decoder.bytesWritten) throw trailing();
      if (fed > decoded * 2 + MAX_SURPLUS_BYTES)
        throw malformed(`the ${coding} stream holds no data`);
    },
    async end() {
      if (fed > 0) {
        decoder.end();
        await done;
      }
      await next.end();
    },
  };
  return coding === 'zstd' ? byFrames(consumer) : consumer;
}

/**
 * Runs `read` with a consumer that undoes the content codings, and frees the decoders afterwards.
 *
 * @param codings - In lower case, in the order in which they were applied.
 */
export async function decompressing(
  codings: readonly string[],
  consumer: Consumer,
  read: (consumer: Consumer) => Promise<void>,
): Promise<void> {
  if (codings.length > MAX_CODINGS)
    throw unsupported(`more than ${MAX_CODINGS} content codings are unsupported`);
  const decoders = codings.map(factoryOf).map((create) => create({ chunkSize: CHUNK_BYTES }));
  try {
    await read(
      decoders.reduce((next, decoder, at) => decoding(codings[at], decoder, next), consumer),
    );
  } finally {
    for (const decoder of decoders) decoder.destroy();
  }
}
