// Test tools compare own enumerable properties. A container with private state has none, so any two
// containers would compare as equal. Each container therefore has one property that mirrors its
// content. Its key is a symbol, which `for...in`, JSON and Node's `headers` options skip, and the
// content is read only when a tool looks at it.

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

  /** Defines `items` on first use. Defining it in the constructor would cost more than the container. */
  static withItems(content: Content): Content {
    if (Object.hasOwn(content, 'items')) return content;
    const container = content.#container;
    const get = (): unknown[] => [...(container[SHOWN]?.() ?? container)];
    return Object.defineProperty(content, 'items', { enumerable: true, get });
  }

  /** `util.inspect` bypasses a proxy's traps, but reads this property first. */
  get [Symbol.toStringTag](): undefined {
    if (#container in this) Content.withItems(this);
    return undefined;
  }
}

const HANDLER: ProxyHandler<Content> = {
  ownKeys: (content) => Reflect.ownKeys(Content.withItems(content)),
  has: (content, key) => key in Content.withItems(content),
  get: (content, key) => Reflect.get(Content.withItems(content), key),
  getOwnPropertyDescriptor: (content, key) =>
    Reflect.getOwnPropertyDescriptor(Content.withItems(content), key),
  preventExtensions: (content) => Reflect.preventExtensions(Content.withItems(content)),
};

/** The value for a container's {@link MIRROR} property. */
export function mirrorOf(container: Mirrored): object {
  return new Proxy(new Content(container), HANDLER);
}
