import { isMirror } from '../../core/mirror';
import { typeName } from '../../support/describe';

/** From each object met so far to its copy, so that shared and circular parts stay so. */
export type Copies = Map<unknown, unknown>;

/** @internal The method by which a dictionary copies itself within a larger copy. */
export const DEEP_COPY: unique symbol = Symbol('deep copy');

interface Copyable {
  [DEEP_COPY]?(copies: Copies): unknown;
  copy?: unknown;
}

/**
 * Copies a value at every depth. `structuredClone` would not do: it drops prototypes, empties our
 * dictionaries, turns a `Buffer` into another type and throws on a function.
 */
export function deepCopy<T>(value: T, copies: Copies): T {
  if (typeof value !== 'object' || value === null) return value;
  if (!copies.has(value)) copies.set(value, copyObject(value, copies));
  return copies.get(value) as T;
}

function copyObject(value: Copyable, copies: Copies): unknown {
  if (value[DEEP_COPY] !== undefined) return value[DEEP_COPY](copies);
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  const type = typeName(value);
  if (ArrayBuffer.isView(value) || ['Date', 'RegExp', 'ArrayBuffer'].includes(type)) {
    return structuredClone(value);
  }
  // An empty copy is recorded before it is filled, as its content may lead back to it.
  const begin = <C>(copy: C): C => (copies.set(value, copy), copy);
  if (type === 'Map') {
    const copy = begin(new Map());
    for (const [key, item] of value as Map<unknown, unknown>) copy.set(key, deepCopy(item, copies));
    return copy;
  }
  if (type === 'Set') {
    const copy = begin(new Set());
    for (const item of value as Set<unknown>) copy.add(deepCopy(item, copies));
    return copy;
  }
  if (Array.isArray(value)) return copyProperties(value, begin([]), copies);

  const prototype = Object.getPrototypeOf(value) as Copyable | null;
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) {
    // An instance can have private state, which only it can copy.
    if (typeof prototype.copy === 'function') return prototype.copy.call(value);
    const hasData = Object.entries(value).some(([key, item]) => !isMirror(key, item));
    if (type !== 'Object' || !hasData) return value;
  }
  return copyProperties(value, begin(Object.create(prototype) as object), copies);
}

function copyProperties(source: object, target: object, copies: Copies): object {
  for (const name of Reflect.ownKeys(source)) {
    const property = Object.getOwnPropertyDescriptor(source, name) as PropertyDescriptor;
    if ('value' in property) property.value = deepCopy<unknown>(property.value, copies);
    Object.defineProperty(target, name, property);
  }
  return target;
}
