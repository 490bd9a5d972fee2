// Busboy's form layer skips the parts that it cannot read, decodes names as UTF-8 whatever the
// charset, and hides a file's headers. So this uses Dicer, the multipart parser that it exports.
//
// Dicer tells where each part's headers and content end. The bytes themselves are taken from the
// input, because Dicer drops header lines after a bad one and reuses memory that it has handed out.
import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { Dicer } from '@fastify/busboy';
import { malformed, METHOD, truncated } from './errors';
import type { Settings } from './options';
import { ByteQueue } from './streams/byte-queue';

/** What Dicer has reported of a part, or of the preamble. */
interface Progress {
  hasHead: boolean;
  /** Bytes of content that have not been passed on. */
  content: number;
  ended: boolean;
}

const CRLF = Buffer.from('\r\n');
const BLANK_LINE = '\r\n\r\n';
/** RFC 2046 allows 70 characters, which some clients exceed; Dicer's search takes 252. */
const BOUNDARY = /^[ -~]{1,252}$/;

function watch(part: Readable): Progress {
  const progress = { hasHead: false, content: 0, ended: false };
  part.on('header', () => (progress.hasHead = true));
  part.on('data', (data: Buffer) => (progress.content += data.length));
  part.on('end', () => (progress.ended = true));
  return progress;
}

/** Follows Dicer through one body. */
class Splitter {
  readonly #settings: Settings;
  readonly #delimiter: string;
  readonly #dicer: Dicer;
  readonly #input = new ByteQueue();
  readonly #parts: Progress[] = [];
  #state: 'preamble' | 'delimiter' | 'content' | 'epilogue' = 'preamble';
  /** The size of the preamble, and later of the epilogue. */
  #ignored = 0;

  constructor(boundary: string, settings: Settings) {
    this.#settings = settings;
    this.#delimiter = `\r\n--${boundary}`;
    // Dicer must never pause: the pace is set by whoever consumes the pieces.
    const config = { boundary, partHwm: 2 ** 30 };
    const track = (part: Readable): void => void this.#parts.push(watch(part));
    this.#dicer = new Dicer(config).on('preamble', track).on('part', track);
    // The first delimiter needs no line end before it.
    this.#input.push(CRLF);
  }

  get closed(): boolean {
    return this.#state === 'epilogue';
  }

  async write(chunk: Buffer): Promise<void> {
    if (this.closed) return this.#skip(chunk.length);
    this.#input.push(chunk);
    this.#dicer.write(chunk);
    // Its parts are streams, which take some ticks to report.
    await setImmediate();
  }

  /** The heads and content that are complete so far. */
  *pieces(): Generator<string | Buffer, void> {
    while (!this.closed) {
      const part = this.#parts.at(0);
      if (this.#state === 'delimiter') {
        const head = this.#takeHead(part);
        if (head === undefined) return;
        this.#state = 'content';
        yield head;
      }
      if (part === undefined) return;
      const content = this.#input.shift(part.content);
      part.content = 0;
      if (this.#state === 'preamble') this.#skip(content.length);
      else if (content.length > 0) yield content;
      if (!part.ended) return;
      this.#parts.shift();
      this.#state = 'delimiter';
    }
  }

  #skip(count: number): void {
    // The line end that goes with a delimiter is not counted.
    this.#settings.enforce('maxHeaderBytes', (this.#ignored += count) - CRLF.length);
  }

  /** Takes a delimiter and the header lines after it; `undefined` if there are none, or not yet. */
  #takeHead(part: Progress | undefined): string | undefined {
    const start = this.#delimiter.length;
    const rest = this.#input.view().subarray(start);
    const next = rest.toString('latin1', 0, 2);
    if (next === '--') {
      this.#state = 'epilogue';
      this.#ignored = 0;
      this.#skip(rest.length - next.length);
      return undefined;
    }
    if (!/^(-?$|[ \t\r])/.test(next)) throw strayBoundary();
    if (!part?.hasHead && !part?.ended) {
      // Dicer holds back what may be the start of a delimiter.
      this.#settings.enforce('maxHeaderBytes', rest.length - start - BLANK_LINE.length);
      return undefined;
    }
    // A part without content may also lack the blank line.
    const end = rest.indexOf(part.hasHead ? BLANK_LINE : this.#delimiter);
    this.#settings.enforce('maxHeaderBytes', end);
    this.#input.shift(start + end + (part.hasHead ? BLANK_LINE.length : 0));
    const head = rest.toString('latin1', 0, end);
    if (!part.hasHead && !head.endsWith('\r\n')) throw malformed("a part's headers are cut off");
    const padding = /^[ \t]*(\r\n|$)/.exec(head);
    if (padding === null) throw strayBoundary();
    return head.slice(padding[0].length);
  }
}

function strayBoundary(): Error {
  return malformed('a line starts with the boundary but goes on with other text');
}

/**
 * Splits a multipart body. A string is the header lines of the next part, one character a byte.
 * A `Buffer` is some of that part's content, and is good until the next piece is asked for.
 */
export async function* splitParts(
  chunks: AsyncIterable<Buffer>,
  boundary: string | undefined,
  settings: Settings,
): AsyncGenerator<string | Buffer, void> {
  if (!boundary) throw malformed('the multipart Content-Type has no boundary');
  if (!BOUNDARY.test(boundary)) throw malformed('the boundary is too long or not printable ASCII');
  const splitter = new Splitter(boundary, settings);
  for await (const chunk of chunks) {
    await splitter.write(chunk);
    yield* splitter.pieces();
  }
  if (!splitter.closed) {
    throw truncated(METHOD, 'the multipart body is truncated: it has no closing boundary');
  }
}
