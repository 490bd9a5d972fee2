// Follows the frames of a zstd stream (RFC 8878, section 3.1), without decoding them. Node's decoder
// takes a cut stream for a whole one, stops at the end of a frame, and grants any window.
import { malformed } from '../errors';

const FRAME = 0xfd2fb528;
/** The low four bits of a skippable frame's number are free. */
const SKIPPABLE = 0x184d2a5;
/** RFC 9659, section 3. */
const MAX_WINDOW_BYTES = 8 * 1024 * 1024;
const RLE_BLOCK = 1;

type Field = 'magic' | 'skipped' | 'descriptor' | 'window' | 'size' | 'block' | 'end';

export class ZstdFrames {
  /** The field that is read next, once `skip` more bytes have passed. */
  private field: Field = 'magic';
  private length = 4;
  private skip = 0;
  private value = 0;
  private read = 0;
  private descriptor = 0;

  /** Whether the bytes so far are whole frames. */
  get isWhole(): boolean {
    return this.field === 'magic' && this.read === 0;
  }

  /** Takes `bytes` up to the end of a frame, or all of them, and says how many it took. */
  take(bytes: Buffer): number {
    for (let at = 0; ;) {
      const skipped = Math.min(this.skip, bytes.length - at);
      this.skip -= skipped;
      at += skipped;
      if (this.skip === 0 && this.field === 'end') {
        this.expect('magic', 4);
        return at;
      }
      if (at === bytes.length) return at;
      this.value += bytes[at++] * 256 ** this.read;
      if (++this.read === this.length) this.follow(this.value);
    }
  }

  private expect(field: Field, length: number, skip = 0): void {
    this.field = field;
    this.length = length;
    this.skip = skip;
    this.value = this.read = 0;
  }

  /** Acts on a field that has come whole. */
  private follow(value: number): void {
    const { field } = this;
    if (field === 'magic') {
      if (value === FRAME) return this.expect('descriptor', 1);
      if (value >>> 4 === SKIPPABLE) return this.expect('skipped', 4);
      throw malformed('the body is not valid zstd');
    }
    if (field === 'skipped') return this.expect('end', 0, value);
    if (field === 'descriptor') this.descriptor = value;
    const { descriptor } = this;
    if (field === 'block') {
      const size = ((value >> 1) & 3) === RLE_BLOCK ? 1 : value >> 3;
      const checksum = descriptor & 4;
      return value & 1 ? this.expect('end', 0, size + checksum) : this.expect('block', 3, size);
    }
    const dictionary = (1 << (descriptor & 3)) >> 1;
    const sizeLength = 1 << (descriptor >> 6);
    if (field === 'descriptor') {
      // A frame of one segment has the size of its content for a window.
      return descriptor & 0x20
        ? this.expect('size', sizeLength, dictionary)
        : this.expect('window', 1);
    }
    const window = field === 'size' ? value : 2 ** (7 + (value >> 3)) * (8 + (value & 7));
    if (window > MAX_WINDOW_BYTES) {
      throw malformed(
        'the zstd stream asks for a window of more than 8 MB, which HTTP does not allow',
      );
    }
    this.expect('block', 3, field === 'size' ? 0 : dictionary + (sizeLength & ~1));
  }
}
