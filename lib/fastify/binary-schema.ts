// OpenAPI describes a file as `{ type: 'string', format: 'binary' }`, which no object can pass. So during
// validation a placeholder string stands where such a schema meets a file. The schema is not changed, and
// @fastify/swagger publishes it as it was written.
import type { FastifyInstance } from 'fastify';
import { isPlainObject, setOwn } from '../core/pairs';
import { UploadedFile } from '../forms/files/uploaded-file';
import { builtin } from '../support/builtins';

type Plain = Record<string, unknown>;

/** A schema, and the document against which its `$ref`s are resolved. */
type Located = readonly [schema: unknown, document: Plain];

/** The files that have been taken out of a body, by their placeholders. */
export type Placeholders = Map<string, UploadedFile>;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

/** The subschema whose `$id` is `id`. */
function findById(value: unknown, id: string): unknown {
  if (typeof value !== 'object' || value === null) return undefined;
  if ((value as Plain).$id === id) return value;
  for (const child of Object.values(value)) {
    const found = findById(child, id);
    if (found !== undefined) return found;
  }
  return undefined;
}

function resolve(reference: string, from: Plain, server: FastifyInstance): Located {
  const [id, fragment = ''] = reference.split('#');
  const document = (id === '' ? from : (server.getSchema(id) ?? findById(from, id) ?? {})) as Plain;
  if (fragment !== '' && !fragment.startsWith('/'))
    return [findById(document, `#${fragment}`), document];
  const keys = fragment.split('/').slice(1);
  const schema = keys
    .map((key) => decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce<unknown>((parent, key) => (parent as Plain | undefined)?.[key], document);
  return [schema, document];
}

/** All the schemas that may apply to a value that `schemas` apply to, each with its document. */
function expand(schemas: readonly Located[], server: FastifyInstance): Map<Plain, Plain> {
  const found = new Map<Plain, Plain>();
  const add = ([schema, document]: Located): void => {
    if (!isPlainObject(schema) || found.has(schema)) return;
    found.set(schema, document);
    if (typeof schema.$ref === 'string') add(resolve(schema.$ref, document, server));
    for (const keyword of ['allOf', 'anyOf', 'oneOf', 'then', 'else'])
      for (const inner of listOf(schema[keyword])) add([inner, document]);
  };
  schemas.forEach(add);
  return found;
}

function itemSchema({ items, prefixItems, additionalItems }: Plain, index: number): unknown {
  if (Array.isArray(items)) return items[index] ?? additionalItems;
  return listOf(prefixItems)[index] ?? items;
}

function propertySchemas(schema: Plain, key: string): unknown[] {
  const { properties = {}, patternProperties = {} } = schema as Record<string, Plain | undefined>;
  const found = Object.keys(patternProperties)
    .filter((pattern) => new RegExp(pattern, 'u').test(key))
    .map((pattern) => patternProperties[pattern]);
  if (Object.hasOwn(properties, key)) found.push(properties[key]);
  return found.length > 0 ? found : [schema.additionalProperties];
}

/** Whether the schemas describe a file as a binary string, and none of them takes it as the object that it is. */
function wantsString(schemas: Map<Plain, Plain>, server: FastifyInstance): boolean {
  // Fastify's validator makes an array of a lone string, where the schema has one.
  const items = Array.from(schemas, ([one, document]): Located => [itemSchema(one, 0), document]);
  const all = [...schemas.keys(), ...expand(items, server).keys()];
  if ([...schemas.keys()].some(({ type }) => listOf(type).includes('object'))) return false;
  return all.some(
    ({ format, contentMediaType }) => format === 'binary' || contentMediaType !== undefined,
  );
}

/** Replaces each file in `body` that `schema` describes as a binary string. */
export function insertPlaceholders(
  body: unknown,
  schema: unknown,
  server: FastifyInstance,
): Placeholders | undefined {
  let placeholders: Placeholders | undefined;
  const visit = (container: Plain, schemas: Map<Plain, Plain>): void => {
    for (const [key, value] of Object.entries(container)) {
      if (typeof value !== 'object' || value === null) continue;
      const inner = [...schemas].flatMap(([one, document]) =>
        (Array.isArray(container) ? [itemSchema(one, Number(key))] : propertySchemas(one, key)).map(
          (child): Located => [child, document],
        ),
      );
      const applying = expand(inner, server);
      if (applying.size === 0) continue;
      if (!(value instanceof UploadedFile)) visit(value as Plain, applying);
      else if (wantsString(applying, server)) {
        // Random, so that no text of the client's is taken for one.
        const placeholder = builtin('crypto').randomUUID();
        (placeholders ??= new Map()).set(placeholder, value);
        setOwn<unknown>(container, key, placeholder);
      }
    }
  };
  if (!isPlainObject(body) || !isPlainObject(schema)) return undefined;
  const byType = schema.content as Record<string, Plain | undefined> | undefined;
  const root = (byType?.['multipart/form-data']?.schema ?? schema) as Plain;
  visit(body, expand([[root, root]], server));
  return placeholders;
}

/** Puts the files back, wherever the validator has left their placeholders. */
export function restoreFiles(value: unknown, placeholders: Placeholders): void {
  if (!Array.isArray(value) && !isPlainObject(value)) return;
  for (const [key, item] of Object.entries(value)) {
    const file = typeof item === 'string' ? placeholders.get(item) : undefined;
    if (file === undefined) restoreFiles(item, placeholders);
    else setOwn<unknown>(value as Plain, key, file);
  }
}
