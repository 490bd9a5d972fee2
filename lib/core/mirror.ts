// Test tools compare own enumerable properties, of which a container with private state has none, so
// any two would pass for equal. Each therefore has one, under a symbol, which `for...in`, JSON and
// Node's `headers` options pass over. It leads to the content, which is read only when a tool looks.

/** @internal The method of a container whose content is more than what iterating it gives. */
export const SHOWN: unique symbol = Symbol('shown');

/** @internal The key of the one own property. */
export const MIRROR: unique symbol = Symbol('content');

/** A container, as far as this file knows it. */
interface Mirrored extends Iterable<unknown> {
  [SHOWN]?(): Iterable<unknown>;
}

class Content {
  readonly #container: Mirrored;

  constructor(container: Mirrored) {
    this.#container = container;
  }

  /** Gives the object its one property. Doing so at the start would cost more than the container. */
  static revealed(content: Content): Content {
    if (Object.hasOwn(content, 'items')) return content;
    const container = content.#container;
    const get = (): unknown[] => [...(container[SHOWN]?.() ?? container)];
    return Object.defineProperty(content, 'items', { enumerable: true, get });
  }

  /** `util.inspect` goes round a proxy, but asks for this first. */
  get [Symbol.toStringTag](): undefined {
    if (#container in this) Content.revealed(this);
    return undefined;
  }
}

const HANDLER: ProxyHandler<Content> = {
  ownKeys: (content) => Reflect.ownKeys(Content.revealed(content)),
  has: (content, key) => key in Content.revealed(content),
  get: (content, key) => Reflect.get(Content.revealed(content), key),
  getOwnPropertyDescriptor: (content, key) =>
    Reflect.getOwnPropertyDescriptor(Content.revealed(content), key),
  preventExtensions: (content) => Reflect.preventExtensions(Content.revealed(content)),
};

/** The value for a container's {@link MIRROR} property. */
export function mirrorOf(container: Mirrored): object {
  return new Proxy(new Content(container), HANDLER);
}
