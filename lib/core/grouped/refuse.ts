import { immutableError } from './base';

/**
 * Gives an immutable class methods that only throw. Its type does not list them, so TypeScript
 * refuses the call, and JavaScript gets a better message than "is not a function".
 */
export function refuseChanges(type: { prototype: object }, methods: readonly string[]): void {
  for (const method of methods) {
    Object.defineProperty(type.prototype, method, {
      configurable: true,
      writable: true,
      value(this: object): never {
        throw immutableError(method, this);
      },
    });
  }
}

/** The methods by which any dictionary changes. */
export const DICT_CHANGES = ['set', 'delete', 'clear', 'update', 'setdefault', 'pop', 'popitem'];

/** The methods by which a multidict changes. */
export const MULTIDICT_CHANGES = [
  ...DICT_CHANGES,
  ...['add', 'setlist', 'setlistdefault', 'poplist', 'popitemlist'],
];
