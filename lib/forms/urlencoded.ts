import type { Charset } from '../encoding';
import { AMPERSAND } from '../engine/grammar';
import { decodeUrlencoded } from '../query/parse';
import { CHARSET_FIELD, clientCharset } from './charsets';
import { METHOD } from './errors';
import type { Settings } from './options';
import { ByteQueue } from './streams/byte-queue';

/** Reads a urlencoded body into a flat array of names, each followed by its value. */
export async function readUrlencoded(
  chunks: AsyncIterable<Buffer>,
  declared: Charset | undefined,
  settings: Settings,
): Promise<string[]> {
  const body = new ByteQueue();
  let fields = 0;
  let previous = AMPERSAND;
  for await (const chunk of chunks) {
    settings.enforce('maxBytes', body.length + chunk.length);
    // Counted here as well as by the parser, so that the reading stops at once.
    for (let at = 0; at < chunk.length; previous = chunk[at++]) {
      if (previous === AMPERSAND && chunk[at] !== AMPERSAND) fields++;
    }
    settings.enforce('maxFields', fields);
    body.push(chunk);
  }

  const decode = ({ name }: Charset): string[] =>
    decodeUrlencoded(METHOD, body.view(), { ...settings.limits, encoding: name }, false);
  const pairs = decode(declared ?? settings.charset);
  if (declared !== undefined) return pairs;
  const at = pairs.findIndex((text, index) => index % 2 === 0 && text === CHARSET_FIELD);
  const named = at < 0 ? undefined : clientCharset(pairs[at + 1]);
  return named === undefined || named.name === settings.charset.name ? pairs : decode(named);
}
