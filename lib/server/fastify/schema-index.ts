// Finds what a `$ref` names. As in Ajv, it is a URI that is relative to the nearest `$id` around it.
import { isPlainObject } from '../../core/pairs';

/** A schema, and the base URI of the place where it stands. */
export type Located = readonly [schema: unknown, base: string];

/** The base of what has no `$id`, or only a relative one. */
export const ROOT_URI = 'schema://local/';

/** An absolute URI, without an empty fragment. */
function absolute(reference: string, base: string): string {
  const usable = [base, ROOT_URI].find((one) => URL.canParse(reference, one));
  return (usable ? new URL(reference, usable).href : reference).replace(/#\/?$/, '');
}

/** The base URI for what is within a schema. */
export function baseWithin([schema, base]: Located): string {
  if (!isPlainObject(schema) || typeof schema.$id !== 'string') return base;
  return absolute(schema.$id, base).split('#')[0];
}

export class SchemaIndex {
  private readonly byUri = new Map<string, Located>();

  /** @param shared - The schemas that were given to `addSchema`. */
  constructor(root: unknown, shared: readonly unknown[]) {
    this.byUri.set(ROOT_URI, [root, ROOT_URI]);
    for (const schema of [...shared, root]) this.add([schema, ROOT_URI], []);
  }

  resolve(reference: string, base: string): Located {
    const uri = absolute(reference, base);
    const [document, pointer] = uri.split('#/');
    let found = this.byUri.get(document) ?? [undefined, base];
    for (const token of pointer?.split('/') ?? []) {
      const key = decodeURIComponent(token).replaceAll('~1', '/').replaceAll('~0', '~');
      found = [(found[0] as Record<string, unknown> | undefined)?.[key], baseWithin(found)];
    }
    return found;
  }

  private add(located: Located, ancestors: readonly unknown[]): void {
    const [schema, base] = located;
    if ((!isPlainObject(schema) && !Array.isArray(schema)) || ancestors.includes(schema)) return;
    const { $id, $anchor } = schema as Record<string, unknown>;
    const inner = baseWithin(located);
    if (typeof $id === 'string') this.byUri.set(absolute($id, base), located);
    if (typeof $anchor === 'string') this.byUri.set(absolute(`#${$anchor}`, inner), located);
    for (const child of Object.values(schema)) this.add([child, inner], [...ancestors, schema]);
  }
}
