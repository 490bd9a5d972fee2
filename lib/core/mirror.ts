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

class ContainerContent {
  readonly #container: Mirrored;

  constructor(container: Mirrored) {
    this.#container = container;
  }

  /** Defines `items` on first use. Defining it in the constructor would cost more than the container. */
  static withItems(content: ContainerContent): ContainerContent {
    if (Object.hasOwn(content, 'items')) return content;
    const container = content.#container;
    const get = (): unknown[] => [...(container[SHOWN]?.() ?? container)];
    return Object.defineProperty(content, 'items', { enumerable: true, get });
  }

  /** `util.inspect` bypasses a proxy's traps, but reads this property first. */
  get [Symbol.toStringTag](): undefined {
    if (#container in this) ContainerContent.withItems(this);
    return undefined;
  }
}

const HANDLER: ProxyHandler<ContainerContent> = {
  ownKeys: (content) => Reflect.ownKeys(ContainerContent.withItems(content)),
  has: (content, key) => key in ContainerContent.withItems(content),
  get: (content, key) => Reflect.get(ContainerContent.withItems(content), key),
  getOwnPropertyDescriptor: (content, key) =>
    Reflect.getOwnPropertyDescriptor(ContainerContent.withItems(content), key),
  preventExtensions: (content) => Reflect.preventExtensions(ContainerContent.withItems(content)),
};

/** The value for a container's one own property. */
export function mirrorOf(container: Mirrored): object {
  return new Proxy(new ContainerContent(container), HANDLER);
}

/** Whether this is a container's one own property. The key spares other objects a look at their prototype. */
export function isMirror(key: string, value: unknown): boolean {
  return (
    typeof value === 'object' &&
    key.includes(' is not a plain ') &&
    value instanceof ContainerContent
  );
}

/** Throws for the property that spreading a container leaves in an object, in place of its content. */
export function refuseMirror(method: string, key: string, value: unknown): void {
  if (!isMirror(key, value)) return;
  throw new TypeError(`${method}: spreading a container copies none of its content; pass it whole`);
}
