import { typeName } from '../core/describe';
import { bytesOf } from '../engine/bytes';
import { HeaderBlock } from './block';
import { type HeaderLimits, limitsOf, lineAt, parseError, scanBlock, tooManyBytes } from './scan';

const METHOD = 'HeaderMap.parse';

/** The work of {@link HeaderMap.parse}. */
export function parseBlock(input: unknown, options: HeaderLimits | undefined): HeaderBlock {
  const { maxFields, maxBytes } = limitsOf(METHOD, options);
  const source = typeof input === 'string' ? input : bytesOf(input);
  if (source === undefined) {
    throw new TypeError(`${METHOD}: expected a string or bytes, not ${typeName(input)}`);
  }
  if (source.length > maxBytes) throw tooManyBytes(METHOD, maxBytes);
  const bytes = typeof source === 'string' ? Buffer.from(source, 'latin1') : source;
  const wide = typeof source === 'string' ? source.search(/[\u0100-\uffff]/) : -1;
  const block =
    wide < 0
      ? scanBlock(METHOD, bytes, maxFields)
      : { cause: 'a character above U+00FF', offset: wide };
  if (block instanceof HeaderBlock) return block;
  throw parseError(METHOD, block.cause, block.offset, lineAt(bytes, block.offset));
}
