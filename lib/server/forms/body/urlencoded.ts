import type { Charset } from '../../../core/encoding';
import { AMPERSAND } from '../../../engine/grammar';
import { decodeUrlencoded } from '../../../http/query/parse';
import { ByteQueue } from '../../../http/streams/byte-queue';
import type { Body } from './find';
import type { Consumer } from './pump';
import { charsetValueAt, clientCharset } from './charsets';
import { METHOD } from '../errors';
import type { Settings } from '../options';

/** Gathers a urlencoded body. */
export class UrlencodedReader implements Consumer {
  private readonly settings: Settings;
  private readonly bytes = new ByteQueue();
  private counted = 0;
  private fields = 0;

  constructor({ codings, length = 0 }: Body, settings: Settings) {
    if (codings.length === 0) settings.enforce('maxBytes', length);
    this.settings = settings;
  }

  write(chunk: Buffer): void {
    const { maxBytes, maxFields } = this.settings.limits;
    const size = this.bytes.length + chunk.length;
    // Up to the limit on bytes, so that the same limit is met first wherever the chunks are cut.
    this.bytes.push(size > maxBytes ? chunk.subarray(0, maxBytes - this.bytes.length) : chunk);
    // Counted here as well as by the parser, so that the reading stops at once.
    if (this.bytes.length > maxFields * 2) this.countFields();
    this.settings.enforce('maxBytes', size);
  }

  end(): void {}

  /** The names, each followed by its value. `declared` is the charset of the Content-Type. */
  result(declared: Charset | undefined): string[] {
    const { charset, limits } = this.settings;
    const { maxBytes, maxFields } = limits;
    const decode = ({ name }: Charset): string[] =>
      decodeUrlencoded(METHOD, this.bytes.view(), { maxBytes, maxFields, encoding: name }, false);
    const pairs = decode(declared ?? charset);
    if (declared !== undefined) return pairs;
    const at = charsetValueAt(pairs);
    const named = at < 0 ? undefined : clientCharset(pairs[at]);
    return named === undefined || named === charset ? pairs : decode(named);
  }

  private countFields(): void {
    const bytes = this.bytes.view();
    for (let at = this.counted; at < bytes.length; at++) {
      if (bytes[at] !== AMPERSAND && (at === 0 || bytes[at - 1] === AMPERSAND)) this.fields++;
    }
    this.counted = bytes.length;
    this.settings.enforce('maxFields', this.fields);
  }
}
