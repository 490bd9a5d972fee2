import { readLimit } from '../../../core/limits';
import { soleFlag } from '../../../core/options';
import type { Bytes } from '../../../engine/bytes';
import { EMPTY, toBuffer } from '../../../http/streams/byte-queue';
import type { Source } from './source';
import { SOURCE, sourceOf } from './source-of';
import { ByteInput, type ByteSource, gather, readSize, SeekableInput } from './byte-input';

/**
 * A stream that bytes can be put back into.
 *
 * @example
 * ```js
 * const input = new PutbackInput('one\ntwo\n');
 * input.putback(await input.readline());
 * String(await input.readline()); // 'one\n'
 * ```
 */
export class PutbackInput extends ByteInput {
  constructor(source: ByteSource) {
    const inner = sourceOf('PutbackInput', source);
    super({ next: (wanted) => inner.pull(wanted) });
  }

  /** Makes a copy of `data` the next bytes to be read. It takes effect at once. */
  putback(data: Bytes | string): void {
    this[SOURCE].unread(Buffer.from(toBuffer('putback', data)));
  }

  /** The next `size` bytes, or fewer at the end, which stay to be read. */
  peek(size: number): Promise<Buffer> {
    return this.inTurn(async (source) => {
      const bytes = await gather(source, readSize('peek', size));
      this.putback(bytes);
      return bytes;
    });
  }
}

/** Where `delimiter` starts in `bytes`, counting one that their end cuts off; else their length. */
function startOf(delimiter: Buffer, bytes: Buffer): number {
  const whole = bytes.indexOf(delimiter);
  if (whole >= 0) return whole;
  let at = Math.max(0, bytes.length - delimiter.length + 1);
  while (at < bytes.length && delimiter.compare(bytes, at, bytes.length, 0, bytes.length - at))
    at++;
  return at;
}

/** Pulls some bytes from before the delimiter; none if it or the end comes next. */
async function pullBefore(source: Source, delimiter: Buffer, wanted: number): Promise<Buffer> {
  for (let bytes = EMPTY; ;) {
    const more = await source.pull(wanted + delimiter.length);
    if (more.length === 0) return bytes;
    bytes = bytes.length === 0 ? more : Buffer.concat([bytes, more]);
    const end = startOf(delimiter, bytes);
    if (end > 0 || bytes.length >= delimiter.length) {
      source.unread(bytes.subarray(end));
      return bytes.subarray(0, end);
    }
  }
}

/** How a {@link DelimitedInput} ends. */
export interface DelimitedInputOptions {
  /** Whether reading to the end also takes the delimiter from the source. Default: `true`. */
  readonly consumeDelimiter?: boolean;
}

/**
 * A stream that ends at a delimiter. What follows stays in the source.
 *
 * @example
 * ```js
 * const input = new PutbackInput('one--two');
 * String(await new DelimitedInput(input, '--').read()); // 'one'
 * String(await new DelimitedInput(input, '--').read()); // 'two'
 * ```
 */
export class DelimitedInput extends ByteInput {
  constructor(source: ByteSource, delimiter: Bytes | string, options?: DelimitedInputOptions) {
    const method = 'DelimitedInput';
    const consume = soleFlag(method, options, 'consumeDelimiter', true);
    const mark = Buffer.from(toBuffer(method, delimiter));
    if (mark.length === 0) throw new RangeError(`${method}: the delimiter must not be empty`);
    const inner = sourceOf(method, source);
    let ended = false;
    super({
      async next(wanted) {
        if (ended) return EMPTY;
        const bytes = await pullBefore(inner, mark, wanted);
        ended = bytes.length === 0;
        if (ended && consume) await gather(inner, mark.length);
        return bytes;
      },
      takeBack(bytes) {
        if (!ended) inner.unread(bytes);
        return !ended;
      },
    });
  }
}

/**
 * A stream of at most `length` bytes of its source, such as a body of known length on a socket.
 * Positions count from where the source stood when it was wrapped.
 *
 * @example
 * ```js
 * String(await new SizeLimitedInput('the rain in spain', 8).read()); // 'the rain'
 * ```
 */
export class SizeLimitedInput extends SeekableInput {
  readonly #length: number;

  constructor(source: ByteSource, length: number) {
    const method = 'SizeLimitedInput';
    if (length === undefined) throw new TypeError(`${method}: length must be a number`);
    readLimit(method, 'length', length, 0);
    const inner = sourceOf(method, source);
    const start = inner.position;
    const { size } = inner.supply;
    super({
      next(wanted, at) {
        if (at >= length) return EMPTY;
        if (size && inner.position !== start + at) inner.moveTo(start + at);
        return inner.pull(Math.min(wanted, length - at));
      },
      takeBack(bytes) {
        inner.unread(bytes);
        return true;
      },
      size: size && (async () => Math.min(length, Math.max(0, (await size()) - start))),
    });
    this.#length = length;
  }

  /** The lesser of `requested` and what the limit still allows; the latter if it is negative. */
  checkAvailable(requested = -1): number {
    return Math.min(readSize('checkAvailable', requested), Math.max(0, this.#length - this.tell()));
  }
}
