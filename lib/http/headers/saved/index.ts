import { tooManyFields } from '../../fields/limits';
import { keptText } from '../../../support/slices';
import { readFields } from './fields';
import { layoutOf } from './layout';
import { METHOD, SavedText } from './text';

export { METHOD };

/**
 * The valid fields of saved or pasted text, as a flat array.
 *
 * @param bomLength - The length of a byte-order mark that the caller has already removed.
 */
export function readSaved(bytes: Uint8Array, bomLength: number, maxFields: number): string[] {
  const saved = new SavedText(bytes, bomLength);
  const fields = readFields(saved, layoutOf(saved));
  if (fields.length > maxFields * 2) throw tooManyFields(METHOD, maxFields);
  return fields.map((cell) => keptText(cell, bytes.length));
}
