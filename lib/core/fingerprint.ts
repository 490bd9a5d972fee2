import { bufferOf, bytesOf } from '../engine/bytes';
import { typeName } from '../support/describe';
import { hasMethod } from '../support/guards';
import { isPlainObject } from './pairs';

/** Ends the walk of a value that holds itself. */
const MAX_DEPTH = 64;

/** Comparing longer runs of bytes costs less than copying each into a string. */
const MAX_BYTES = 8192;

/** Numbers values, so that two get the same number exactly when `sameValue` finds them equal. */
export class Fingerprints {
  readonly #byValue = new Map<unknown, number>();
  readonly #byContent = new Map<string, number>();

  /** The number of `value`; `undefined` if only a comparison can tell, as when it has `equals`. */
  of(value: unknown, depth = 0): number | undefined {
    let number = this.#byValue.get(value);
    if (number !== undefined) return number;
    const content = typeof value === 'object' ? this.#contentOf(value, depth) : '';
    if (content === undefined) return undefined;
    number = this.#byContent.get(content) ?? this.#byValue.size;
    if (content !== '') this.#byContent.set(content, number);
    this.#byValue.set(value, number);
    return number;
  }

  /** The content as text, or `''` for an object that is equal only to itself. */
  #contentOf(value: object | null, depth: number): string | undefined {
    const bytes = ArrayBuffer.isView(value) ? bytesOf(value) : undefined;
    if (bytes !== undefined) {
      if (bytes.length > MAX_BYTES) return undefined;
      return `${typeName(value)} ${bufferOf(bytes).toString('latin1')}`;
    }
    if (hasMethod(value, 'equals') || depth === MAX_DEPTH) return undefined;
    if (Array.isArray(value)) return this.#listOf('[', value, depth);
    if (!isPlainObject(value)) return '';
    const keys = Object.keys(value).sort();
    return this.#listOf('{', [...keys, ...keys.map((key) => value[key])], depth);
  }

  #listOf(text: string, members: readonly unknown[], depth: number): string | undefined {
    for (const member of members) {
      const number = this.of(member, depth + 1);
      if (number === undefined) return undefined;
      text += `${number},`;
    }
    return text;
  }
}
