// Finds the files that a schema describes as OpenAPI does, with `{ type: 'string', format: 'binary' }`.
import { isPlainObject } from '../../core/pairs';
import { UploadedFile } from '../forms/files/uploaded-file';
import { baseWithin, type Located, ROOT_URI, SchemaIndex } from './schema-index';

type Plain = Record<string, unknown>;

/** The schemas that may apply to one value, each with the base URI within it. */
type Applying = Map<Plain, string>;

/** A file in a body, and the schemas of the string that it is to pass for. */
export interface BinaryFile {
  readonly container: Plain;
  readonly key: string;
  readonly file: UploadedFile;
  readonly schemas: readonly Plain[];
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [value]);

/** All the schemas that may apply to a value that `schemas` apply to. */
function expand(schemas: readonly Located[], index: SchemaIndex): Applying {
  const found: Applying = new Map();
  const add = (located: Located): void => {
    const [schema] = located;
    if (!isPlainObject(schema) || found.has(schema)) return;
    const base = baseWithin(located);
    found.set(schema, base);
    if (typeof schema.$ref === 'string') add(index.resolve(schema.$ref, base));
    for (const keyword of ['allOf', 'anyOf', 'oneOf', 'then', 'else'])
      for (const inner of listOf(schema[keyword])) add([inner, base]);
    for (const keyword of ['dependencies', 'dependentSchemas'])
      for (const inner of Object.values(schema[keyword] ?? {})) add([inner, base]);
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

/** The schemas of a file, if they describe a binary string and none takes it as the object that it is. */
function stringSchemas(schemas: Applying, index: SchemaIndex): Plain[] | undefined {
  if ([...schemas.keys()].some(({ type }) => listOf(type).includes('object'))) return undefined;
  // Fastify's validator makes an array of a lone string, where the schema has one.
  const items = Array.from(schemas, ([one, base]): Located => [itemSchema(one, 0), base]);
  const all = [...schemas.keys(), ...expand(items, index).keys()];
  const isBinary = all.some(
    ({ format, contentMediaType }) => format === 'binary' || contentMediaType !== undefined,
  );
  return isBinary ? all : undefined;
}

/** Spares a body of JSON the walk through its schema. It may be nested deeper than the stack. */
function hasFile(body: unknown): boolean {
  const values = new Set([body]);
  for (const value of values) {
    if (value instanceof UploadedFile) return true;
    if (!Array.isArray(value) && !isPlainObject(value)) continue;
    for (const child of Object.values(value)) if (typeof child === 'object') values.add(child);
  }
  return false;
}

/**
 * The function that finds the files in a body which a route's schema describes as binary strings.
 *
 * @param shared - The schemas that were given to `addSchema`.
 */
export function binaryFileFinder(
  schema: unknown,
  shared: readonly unknown[],
): (body: unknown) => BinaryFile[] {
  const byType = (schema as { content?: Record<string, Plain | undefined> } | undefined)?.content;
  const root = byType?.['multipart/form-data']?.schema ?? schema;
  const index = new SchemaIndex(root, shared);
  const outermost = expand([[root, ROOT_URI]], index);
  const visit = (container: Plain, outer: Applying, found: BinaryFile[]): BinaryFile[] => {
    for (const [key, value] of Object.entries(container)) {
      if (typeof value !== 'object' || value === null) continue;
      const inner = [...outer].flatMap(([one, base]) =>
        (Array.isArray(container) ? [itemSchema(one, Number(key))] : propertySchemas(one, key)).map(
          (child): Located => [child, base],
        ),
      );
      const applying = expand(inner, index);
      if (value instanceof UploadedFile) {
        const schemas = stringSchemas(applying, index);
        if (schemas !== undefined) found.push({ container, key, file: value, schemas });
      } else if (applying.size > 0) {
        visit(value as Plain, applying, found);
      }
    }
    return found;
  };
  return (body) => (isPlainObject(body) && hasFile(body) ? visit(body, outermost, []) : []);
}
