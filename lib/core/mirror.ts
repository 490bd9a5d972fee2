// Much code reads only an object's own enumerable properties, and would take a container with private
// state for empty. So each container has one. Its key is a sentence of advice, which is no HTTP token:
// Node refuses it as a header name, and quotes it. Its value mirrors the content, for test tools, and
// is a `Proxy`, which reads the content only when asked and which `structuredClone` refuses.

/** @internal The method of a container whose content is more than what iterating it gives. */
export const SHOWN: unique symbol = Symbol('shown');

/** A container, as far as this file knows it. */
interface Mirrored extends Iterable<unknown> {
  [SHOWN]?(): Iterable<unknown>;
}

// The error of `structuredClone` quotes the name of the class, which V8 takes from this key.
const Mirror = {
  'container (clone its toJSON() instead)': class {
    readonly #container: Mirrored;

    constructor(container: Mirrored) {
      this.#container = container;
    }

    /** Defines `content` on first use. Defining it in the constructor would cost more than the container. */
    withContent(): this {
      if (!(#container in this) || Object.hasOwn(this, 'content')) return this;
      const container = this.#container;
      const get = (): unknown[] => [...(container[SHOWN]?.() ?? container)];
      return Object.defineProperty(this, 'content', { enumerable: true, get });
    }

    /** node:assert bypasses a proxy's traps to show a difference, but reads this property first. */
    get [Symbol.toStringTag](): undefined {
      this.withContent();
      return undefined;
    }

    /** Loggers copy an object's own properties, and the content may be a secret. */
    toJSON(): object {
      return { content: null };
    }

    [Symbol.for('nodejs.util.inspect.custom')](): object {
      return this.toJSON();
    }
  },
}['container (clone its toJSON() instead)'];

const HANDLER: ProxyHandler<InstanceType<typeof Mirror>> = {
  ownKeys: (mirror) => Reflect.ownKeys(mirror.withContent()),
  has: (mirror, key) => key in mirror.withContent(),
  get: (mirror, key) => Reflect.get(mirror.withContent(), key),
  getOwnPropertyDescriptor: (mirror, key) =>
    Reflect.getOwnPropertyDescriptor(mirror.withContent(), key),
  preventExtensions: (mirror) => Reflect.preventExtensions(mirror.withContent()),
};

/** The value for a container's one own property. */
export function mirrorOf(container: Mirrored): object {
  return new Proxy(new Mirror(container), HANDLER);
}

/** Whether this is a container's one own property, or what a serializer has made of it. */
export function isMirror(key: string, value: unknown): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    key.includes(' is not a plain ') &&
    'content' in value
  );
}

/** Throws for the property that spreading a container leaves in an object, in place of its content. */
export function refuseMirror(method: string, key: string, value: unknown): void {
  if (!isMirror(key, value)) return;
  const cause = 'spreading a container, or serializing its properties, does not copy it';
  throw new TypeError(`${method}: ${cause}; pass it whole, or serialize its toJSON()`);
}
