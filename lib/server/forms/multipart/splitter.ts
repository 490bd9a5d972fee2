// Cuts a multipart body at its delimiters (RFC 2046, section 5.1.1). It does no I/O, and what it
// reports and throws depends only on the bytes, not on where the chunks were cut.
import { formScanners } from '../../../engine';
import { CR, isBlankCode, LF } from '../../../engine/grammar';
import { AFTER_NAME, BEFORE_NAME, WORDS_PER_MARKER } from '../../../engine/layout';
import { CHUNK_BYTES, EMPTY } from '../../../http/streams/byte-queue';
import { MAX_SHARED_TEXT, slicer } from '../../../support/slices';
import { malformed, METHOD, truncated } from '../errors';
import type { Settings } from '../options';
import { Epilogue } from './epilogue';
import { HeadReader, mixedLineEnds, strayBoundary } from './head-reader';
import { Preamble } from './preamble';

/** Takes the parts of a body, in order. Text has one character per byte. */
export interface PartSink {
  /** A part starts, with these header lines. */
  open(head: string): void;
  /** Some of its content, which is good only during the call. */
  data(bytes: Buffer): void;
  /** It has ended. */
  close(): void;
  /** Whether `field` may be called. */
  readonly takesFields: boolean;
  /** Takes in one call a whole field whose head is a name and nothing else. */
  field(name: string, value: string, ascii: boolean): void;
}

const DASH = 0x2d;
/** RFC 2046 allows 70 characters, which some clients exceed. */
const BOUNDARY = /^[ -~]{1,252}$/;
/** The bytes after a marker that tell a delimiter, a closing delimiter and other text apart. */
const LOOKAHEAD = 2;
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

/** A scan has a chunk and less than 300 bytes before it, and a marker with its line end has 4. */
const MAX_MARKERS = CHUNK_BYTES / 4 + 128;
/** Not the other scanners' array, which they use while this one is being read. */
let markers: Int32Array | undefined;

export class Splitter {
  private readonly marker: Buffer;
  private readonly settings: Settings;
  private readonly sink: PartSink;
  private readonly head: HeadReader;
  private readonly preamble: Preamble;
  private state: 'start' | 'preamble' | 'head' | 'content' | 'epilogue' = 'start';
  /** The end of the last chunk, if it may be the start of a delimiter. */
  private held = EMPTY;
  private readonly epilogue: Epilogue;

  constructor(boundary: string | undefined, settings: Settings, sink: PartSink) {
    if (!boundary) throw malformed('the multipart Content-Type has no boundary');
    if (!BOUNDARY.test(boundary))
      throw malformed('the boundary is too long or not printable ASCII');
    this.marker = Buffer.from(`--${boundary}`, 'latin1');
    this.settings = settings;
    this.sink = sink;
    this.head = new HeadReader(settings);
    this.preamble = new Preamble(boundary, settings);
    this.epilogue = new Epilogue(this.marker, settings);
  }

  /** Takes the next chunk, of at most {@link CHUNK_BYTES}. It keeps no reference to it. */
  write(chunk: Buffer): void {
    const { held } = this;
    // More than can ever be held, so the seam decides all that was.
    const seam = this.marker.length + 2 * LOOKAHEAD + BYTE_ORDER_MARK.length;
    let bytes = chunk;
    let from = 0;
    if (held.length > 0 && (chunk.length <= seam || this.state === 'start')) {
      bytes = Buffer.concat([held, chunk]);
    } else if (held.length > 0) {
      from = this.split(Buffer.concat([held, chunk.subarray(0, seam)]), 0) - held.length;
    }
    if (this.state !== 'start' || bytes.length >= seam) from = this.split(bytes, from);
    this.held = from === bytes.length ? EMPTY : Buffer.from(bytes.subarray(from));
  }

  /** Throws unless the body was complete. */
  end(): void {
    const from = this.state === 'start' ? this.split(this.held, 0) : 0;
    if (this.state === 'epilogue') return this.epilogue.end();
    if (this.state === 'preamble') this.preamble.end(this.held.subarray(from));
    throw truncated(METHOD, 'the multipart body is truncated: it has no closing boundary');
  }

  /** Deals with `bytes` from `from` on, and gives where those start that it cannot judge yet. */
  private split(bytes: Buffer, from: number): number {
    if (this.state === 'epilogue') return this.skip(bytes, from);
    const first = this.state === 'start';
    if (first) {
      this.state = 'preamble';
      if (BYTE_ORDER_MARK.every((byte, at) => bytes[at] === byte)) from = BYTE_ORDER_MARK.length;
    }
    const out = (markers ??= new Int32Array(MAX_MARKERS * WORDS_PER_MARKER));
    const words = formScanners.scanParts(bytes, out, this.marker, from, first) * WORDS_PER_MARKER;
    for (let word = 0; word < words; word += WORDS_PER_MARKER) {
      const start = out[word];
      const end = start + this.marker.length;
      const crlf = start - 2 >= from && bytes[start - 2] === CR && bytes[start - 1] === LF;
      if (end + LOOKAHEAD > bytes.length) {
        return this.pass(bytes, from, Math.max(from, start - (crlf ? 2 : 1)));
      }
      const closes = bytes[end] === DASH && bytes[end + 1] === DASH;
      const next = bytes[end];
      const alone = closes || next === CR || next === LF || isBlankCode(next);
      // The first delimiter line says how lines end, and may be reported only now.
      if (this.state === 'head') from = this.pass(bytes, from, start - (crlf ? 2 : 1));
      const lineEnd = this.head.lineEnd === '\n' ? 1 : 2;
      const proper =
        (first && start === from && this.state === 'preamble') ||
        (lineEnd === 1 ? bytes[start - 1] === LF : crlf);
      if (!proper && !alone) continue;

      this.pass(bytes, from, Math.max(from, start - (crlf ? lineEnd : 1)));
      if (!proper && this.state !== 'preamble') throw mixedLineEnds();
      this.finishSegment();
      if (closes) return this.skip(bytes, end + LOOKAHEAD);
      if (!alone) throw strayBoundary();
      this.state = 'head';
      from = end;
      const last = this.lastOfFields(bytes, out, word, words);
      if (last === word) continue;
      this.passFields(bytes, out, word, last);
      // The marker after them has been judged, and opens a head like any other.
      from = out[(word = last)] + this.marker.length;
    }
    return this.pass(bytes, from, this.undecided(bytes, from));
  }

  /** The marker that ends the run of whole plain fields which starts at marker `word`. */
  private lastOfFields(bytes: Buffer, out: Int32Array, word: number, words: number): number {
    if (!this.sink.takesFields || this.head.lineEnd === '\n') return word;
    for (; word + WORDS_PER_MARKER < words && out[word + 1] !== 0; word += WORDS_PER_MARKER) {
      const next = out[word + WORDS_PER_MARKER];
      const after = next + this.marker.length;
      const whole = next - 2 >= out[word + 1] + AFTER_NAME.length;
      if (!whole || bytes[next - 2] !== CR || bytes[next - 1] !== LF) break;
      if (after + LOOKAHEAD > bytes.length || bytes[after] !== CR) break;
    }
    return word;
  }

  /** Most parts are such fields, and one string for all of them costs far less than one each. */
  private passFields(bytes: Buffer, out: Int32Array, first: number, last: number): void {
    const base = out[first] + this.marker.length;
    const text = bytes.toString('latin1', base, out[last]);
    const slice = text.length > MAX_SHARED_TEXT ? slicer(text) : undefined;
    this.head.lineEnd = '\r\n';
    for (let word = first; word < last; word += WORDS_PER_MARKER) {
      const head = out[word] + this.marker.length - base;
      const nameEnd = out[word + 1] - base;
      this.settings.enforce('maxHeaderBytes', nameEnd + 1 - head);
      const start = head + BEFORE_NAME.length;
      const from = nameEnd + AFTER_NAME.length;
      const to = out[word + WORDS_PER_MARKER] - base - 2;
      const name = slice ? slice(start, nameEnd) : text.slice(start, nameEnd);
      this.sink.field(name, slice ? slice(from, to) : text.slice(from, to), out[word + 2] === 0);
    }
  }

  /** Where the end of `bytes` starts to look like a delimiter; their length if it does not. */
  private undecided(bytes: Buffer, from: number): number {
    const { marker } = this;
    const earliest = Math.max(from, bytes.length - marker.length);
    let at = bytes.length - 1;
    while (at >= earliest && bytes[at] !== LF && bytes[at] !== CR) at--;
    if (at < earliest) return bytes.length;
    for (let i = at + 1; i < bytes.length; i++) {
      if (bytes[i] !== marker[i - at - 1]) return bytes.length;
    }
    return at > from && bytes[at] === LF && bytes[at - 1] === CR ? at - 1 : at;
  }

  /** Hands on bytes that hold no delimiter, and gives their end. */
  private pass(bytes: Buffer, from: number, to: number): number {
    if (from >= to) return from;
    if (this.state === 'head') {
      from = this.head.write(bytes, from, to);
      if (from < 0) return to;
      this.state = 'content';
      this.sink.open(this.head.take());
    }
    if (this.state === 'preamble') this.preamble.write(bytes.subarray(from, to));
    else if (from < to)
      this.sink.data(to - from === bytes.length ? bytes : bytes.subarray(from, to));
    return to;
  }

  /** Ends what stands before a delimiter. */
  private finishSegment(): void {
    if (this.state === 'preamble') return this.preamble.close();
    if (this.state === 'head') this.sink.open(this.head.takeCutOff());
    this.sink.close();
  }

  private skip(bytes: Buffer, from: number): number {
    this.state = 'epilogue';
    this.epilogue.write(bytes, from);
    return bytes.length;
  }
}
