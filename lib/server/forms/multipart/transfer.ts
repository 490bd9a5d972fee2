// Content-Transfer-Encoding (RFC 2045, section 6), which mail libraries and SOAP clients still send.
import { CR, EQUALS, hexDigit, isBlankCode, LF } from '../../../engine/grammar';
import { quoteKey } from '../../../support/describe';
import { isUnencoded } from '../body/codings';
import { malformed, unsupported } from '../errors';

/** No encoder writes a longer run of what decodes to nothing. */
const MAX_IDLE_BYTES = 1024;
/** Nor more of it than this for each byte: `=XX`, and then a soft line break. The rest is padding. */
const IDLE_PER_BYTE = 5;
const NOTHING = -1;
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

let sextets: Int8Array | undefined;

/** Decodes a part's content as it comes. */
export abstract class TransferDecoder {
  private idle = 0;
  /** How much more may decode to nothing before it is padding. */
  private credit = MAX_IDLE_BYTES;
  protected abstract readonly name: string;

  /** The byte that this one completes, or {@link NOTHING}; `undefined` if it cannot stand here. */
  protected abstract step(byte: number): number | undefined;
  /** Whether the content may end here. */
  protected abstract isComplete(): boolean;

  /**
   * Passes on what stands before a fault first, so that errors come in the order of the bytes.
   *
   * @param take - Is also told how many bytes were padding, which count as content would.
   */
  write(bytes: Buffer, take: (decoded: Buffer, padding: number) => void): void {
    const decoded = Buffer.allocUnsafe(bytes.length);
    let length = 0;
    let padding = 0;
    let at = 0;
    for (; at < bytes.length; at++) {
      const byte = this.step(bytes[at]);
      this.idle = byte === NOTHING ? this.idle + 1 : 0;
      if (byte === undefined || this.idle > MAX_IDLE_BYTES) break;
      if (byte !== NOTHING) {
        decoded[length++] = byte;
        this.credit += IDLE_PER_BYTE;
      } else if (this.credit > 0) this.credit--;
      else padding++;
    }
    if (length + padding > 0) take(decoded.subarray(0, length), padding);
    if (at < bytes.length) throw this.fault();
  }

  end(): void {
    if (!this.isComplete()) throw this.fault();
  }

  private fault(): Error {
    return malformed(`a part's content is not valid ${this.name}`);
  }
}

class Base64Decoder extends TransferDecoder {
  protected readonly name = 'base64';
  private bits = 0;
  /** How many of `bits` have not been given yet. */
  private count = 0;

  protected step(byte: number): number | undefined {
    if (byte === CR || byte === LF || isBlankCode(byte)) return NOTHING;
    if (byte === EQUALS) {
      // Padding ends a group, and some encoders start another after it.
      if (!this.isComplete()) return undefined;
      this.count = 0;
      return NOTHING;
    }
    sextets ??= Int8Array.from({ length: 256 }, (_, code) =>
      BASE64.indexOf(String.fromCharCode(code)),
    );
    if (sextets[byte] < 0) return undefined;
    this.bits = (this.bits << 6) | sextets[byte];
    this.count += 6;
    return this.count < 8 ? NOTHING : (this.bits >> (this.count -= 8)) & 0xff;
  }

  protected isComplete(): boolean {
    return this.count !== 6;
  }
}

class QuotedPrintableDecoder extends TransferDecoder {
  protected readonly name = 'quoted-printable';
  /** What the escape or the soft line break so far ends in. */
  private last: 'text' | 'equals' | 'digit' | 'blank' | 'cr' = 'text';
  private high = 0;

  protected step(byte: number): number | undefined {
    const { last } = this;
    this.last = 'text';
    if (last === 'text') return byte === EQUALS ? this.wait('equals') : byte;
    if (last === 'digit') return hexDigit(byte) < 0 ? undefined : (this.high << 4) | hexDigit(byte);
    if (byte === LF) return NOTHING;
    if (last === 'cr') return undefined;
    if (byte === CR) return this.wait('cr');
    if (isBlankCode(byte)) return this.wait('blank');
    this.high = hexDigit(byte);
    return last === 'equals' && this.high >= 0 ? this.wait('digit') : undefined;
  }

  protected isComplete(): boolean {
    return this.last === 'text' || this.last === 'equals';
  }

  private wait(last: QuotedPrintableDecoder['last']): number {
    this.last = last;
    return NOTHING;
  }
}

/** The decoder for a part's Content-Transfer-Encoding, if it needs one. */
export function transferDecoder(coding: string | undefined): TransferDecoder | undefined {
  if (coding === undefined || isUnencoded(coding)) return undefined;
  if (/^base64$/i.test(coding)) return new Base64Decoder();
  if (/^quoted-printable$/i.test(coding)) return new QuotedPrintableDecoder();
  throw unsupported(`the Content-Transfer-Encoding ${quoteKey(coding)} is unsupported`);
}
