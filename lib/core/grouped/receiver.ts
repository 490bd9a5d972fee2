import { notAContainer } from '../errors';

type Method = (this: unknown, ...args: unknown[]) => unknown;

function withAdvice(method: Method, isInstance: (value: object) => boolean): Method {
  function checked(this: unknown, ...args: unknown[]): unknown {
    try {
      return method.apply(this, args);
    } catch (error) {
      throw Object(this) === this && !isInstance(this as object) ? notAContainer() : error;
    }
  }
  return Object.defineProperties(checked, {
    name: { value: method.name },
    length: { value: method.length },
  });
}

/**
 * Makes the methods of a class with private fields explain themselves when they are called on a
 * clone or a `Proxy`. This costs a call, so the classes on the hot path catch the error themselves.
 */
export function checkReceivers(prototype: object, isInstance: (value: object) => boolean): void {
  for (const key of Reflect.ownKeys(prototype)) {
    const member = Object.getOwnPropertyDescriptor(prototype, key) as PropertyDescriptor;
    const kind = member.get === undefined ? 'value' : 'get';
    if (key === 'constructor') continue;
    Object.defineProperty(prototype, key, {
      [kind]: withAdvice(member[kind] as Method, isInstance),
    });
  }
}
