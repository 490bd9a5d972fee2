// Content-Transfer-Encoding (RFC 2045, section 6), which mail libraries and SOAP clients still send.
import { CR, EQUALS, isBlankCode, LF } from '../../engine/grammar';
import { quoteKey } from '../../support/describe';
import { isUnencoded } from '../codings';
import { malformed, unsupported } from '../errors';

/** No limit counts what decodes to nothing, so a run of it is bounded here. */
const MAX_IDLE_BYTES = 1024;
const NOTHING = -1;
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

let sextets: Int8Array | undefined;

/** Decodes a part's content as it comes. */
export abstract class TransferDecoder {
  private idle = 0;
  protected abstract readonly name: string;

  /** The byte that this one completes, or {@link NOTHING}; `undefined` if it cannot stand here. */
  protected abstract step(byte: number): number | undefined;
  /** Whether the content may end here. */
  protected abstract isComplete(): boolean;

  /** Passes on what stands before a fault first, so that errors come in the order of the bytes. */
  write(bytes: Buffer, take: (decoded: Buffer) => void): void {
    const decoded = Buffer.allocUnsafe(bytes.length);
    let length = 0;
    let at = 0;
    for (; at < bytes.length; at++) {
      const byte = this.step(bytes[at]);
      this.idle = byte === NOTHING ? this.idle + 1 : 0;
      if (byte === undefined || this.idle > MAX_IDLE_BYTES) break;
      if (byte !== NOTHING) decoded[length++] = byte;
    }
    if (length > 0) take(decoded.subarray(0, length));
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
  /** The escape or the soft line break so far. */
  private open = '';

  protected step(byte: number): number | undefined {
    if (this.open === '' && byte !== EQUALS) return byte;
    const open = this.open + String.fromCharCode(byte);
    this.open = /^=(?:[\da-f]|[ \t]*\r?)$/i.test(open) ? open : '';
    if (this.open !== '' || /^=[ \t]*\r?\n$/.test(open)) return NOTHING;
    return /^=[\da-f]{2}$/i.test(open) ? parseInt(open.slice(1), 16) : undefined;
  }

  protected isComplete(): boolean {
    return this.open.length < 2;
  }
}

/** The decoder for a part's Content-Transfer-Encoding, if it needs one. */
export function transferDecoder(coding: string | undefined): TransferDecoder | undefined {
  if (coding === undefined || isUnencoded(coding)) return undefined;
  if (/^base64$/i.test(coding)) return new Base64Decoder();
  if (/^quoted-printable$/i.test(coding)) return new QuotedPrintableDecoder();
  throw unsupported(`the Content-Transfer-Encoding ${quoteKey(coding)} is unsupported`);
}
