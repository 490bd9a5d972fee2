import type { Readable } from 'node:stream';
import { readFlag, warnOnUnknownOptions } from '../../../core/options';
import { type HeaderLimits, LIMIT_OPTIONS, limitsOf } from '../../../http/fields/limits';
import { type Head, parseHead } from '../../../http/headers';
import { ByteQueue, CHUNK_BYTES } from '../../../http/streams/byte-queue';
import { abortable, isReadable } from '../../../http/streams/chunks';
import { readableSource, type Source } from './source';
import { SOURCE } from './source-of';
import { typeName } from '../../../support/describe';
import { readSignal, throwIfAborted } from '../../../support/guards';
import { truncated } from '../errors';
import { ByteInput } from './byte-input';

/** Options of {@link readHead}. `maxBytes` counts the start line, and no byte of the body. */
export interface ReadHeadOptions extends HeaderLimits {
  /** In a response, unfolds lines and drops white space before a colon. Default: `false`. */
  readonly repair?: boolean;
  /** Stops the reading, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

const METHOD = 'readHead';

function headSource(stream: unknown, signal: AbortSignal | undefined): Source {
  if (stream instanceof ByteInput) return stream[SOURCE];
  if (isReadable(stream)) return readableSource(METHOD, stream, signal);
  const wanted = 'a Node stream or a PutbackInput, which can take the start of the body back';
  throw new TypeError(`${METHOD}: expected ${wanted}, not ${typeName(stream)}`);
}

/**
 * Reads the start line and the headers of an HTTP/1 message, and leaves the body in the stream.
 * It resolves to `undefined` if the stream ends before a message starts.
 *
 * @param stream - Wrap a web stream or an iterable in a {@link PutbackInput}.
 * @example
 * ```js
 * const head = await readHead(socket, { signal: AbortSignal.timeout(10_000) });
 * head?.headers.get('host');
 * ```
 */
export async function readHead(
  stream: Readable | ByteInput,
  options?: ReadHeadOptions,
): Promise<Head | undefined> {
  warnOnUnknownOptions(METHOD, options, [...LIMIT_OPTIONS, 'repair', 'signal']);
  const repair = readFlag(METHOD, options, 'repair', false);
  const parsing = { ...limitsOf(METHOD, options), repair, resume: {} };
  const signal = readSignal(METHOD, options?.signal);
  const source = headSource(stream, signal);
  const bytes = new ByteQueue();
  // A drained stream ends on the next tick. From a microtask, the body is back in it before that.
  await Promise.resolve();
  for (;;) {
    throwIfAborted(signal);
    const chunk = await abortable(source.pull(CHUNK_BYTES), signal);
    if (chunk.length === 0) break;
    bytes.push(chunk);
    const head = parseHead(bytes.view(), parsing);
    if (head !== undefined) {
      source.unread(bytes.view().subarray(head.length));
      return head;
    }
  }
  // RFC 9112 lets a sender put empty lines after a message.
  if (bytes.view().every((byte) => byte === 0x0d || byte === 0x0a)) return undefined;
  throw truncated(METHOD, 'the head is truncated: the stream ended before the blank line');
}
