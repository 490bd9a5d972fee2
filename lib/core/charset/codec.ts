/** Gives the text that stands for a malformed sequence, or throws. */
export type OnMalformed = () => '\ufffd' | '';

/** Both directions of one encoding. */
export interface Codec {
  decode(bytes: Uint8Array, onMalformed: OnMalformed): string;
  /** `undefined` if the encoding lacks one of the characters. */
  encode(text: string): Uint8Array | undefined;
}

/** Collects a decoder's output. No decoder makes more UTF-16 units than it reads bytes. */
export class TextBuilder {
  private readonly units: Buffer;
  private readonly onMalformed: OnMalformed;
  private end = 0;

  constructor(bytes: Uint8Array, onMalformed: OnMalformed) {
    this.units = Buffer.allocUnsafe(bytes.length * 2);
    this.onMalformed = onMalformed;
  }

  add(point: number): void {
    if (point > 0xffff) {
      this.add(0xd7c0 + (point >> 10));
      point = 0xdc00 + (point & 0x3ff);
    }
    this.units[this.end++] = point;
    this.units[this.end++] = point >> 8;
  }

  fail(): void {
    if (this.onMalformed() !== '') this.add(0xfffd);
  }

  /** Adds what an index gave, which is 0 or `undefined` if it has nothing there. */
  addFound(point: number | undefined): void {
    if (point) this.add(point);
    else this.fail();
  }

  /** Ends a two-byte sequence, and gives its length: a bad ASCII trail is read again as itself. */
  addPair(point: number | undefined, trail: number): number {
    this.addFound(point);
    return point || trail >= 0x80 ? 2 : 1;
  }

  toString(): string {
    return this.units.toString('utf16le', 0, this.end);
  }
}

/** Whether `low <= value <= high`. A byte past the end, being `undefined`, is in no range. */
export function within(value: number, low: number, high: number): boolean {
  return value >= low && value <= high;
}

/** The bytes of each code point in turn, with U+FFFD in the place of a lone surrogate. */
export function encodeEach(
  text: string,
  write: (point: number) => readonly number[] | undefined,
): number[] | undefined {
  const bytes: number[] = [];
  for (const character of text) {
    const point = character.codePointAt(0) as number;
    const written = write(within(point, 0xd800, 0xdfff) ? 0xfffd : point);
    if (written === undefined) return undefined;
    bytes.push(...written);
  }
  return bytes;
}

/**
 * A stateless encoding in which ASCII stands for itself.
 *
 * @param read - Decodes the sequence that starts with the non-ASCII byte at `at`; gives its length.
 * @param write - The bytes of a non-ASCII code point.
 */
export function asciiSuperset(
  read: (bytes: Uint8Array, at: number, out: TextBuilder) => number,
  write: (point: number) => readonly number[] | undefined,
): Codec {
  return {
    decode(bytes, onMalformed) {
      const out = new TextBuilder(bytes, onMalformed);
      for (let at = 0; at < bytes.length;) {
        if (bytes[at] < 0x80) out.add(bytes[at++]);
        else at += read(bytes, at, out);
      }
      return out.toString();
    },
    encode(text) {
      const bytes = encodeEach(text, (point) => (point < 0x80 ? [point] : write(point)));
      return bytes && Uint8Array.from(bytes);
    },
  };
}

/** The bytes of a pointer, if there is one. */
export function spell(
  pointer: number | undefined,
  bytesAt: (pointer: number) => number[],
): number[] | undefined {
  return pointer === undefined ? undefined : bytesAt(pointer);
}
