// No object can pass `{ type: 'string', format: 'binary' }`, so while the validator runs, a string stands in
// for such a file. The schema is not changed, and @fastify/swagger publishes it as it was written.
import { isPlainObject, setOwn } from '../../core/pairs';
import type { UploadedFile } from '../forms/files/uploaded-file';
import { builtin } from '../../support/builtins';
import { hasMethod } from '../../support/guards';
import type { Validator } from '../workarounds/fastify-route-context';
import type { BinaryFile } from './binary-schema';

const UUID_LENGTH = 36;
/** The longest string that V8 can make. */
const MAX_LENGTH = 2 ** 29 - 24;
const LOW_SURROGATES = { first: 0xdc00, count: 0x400 };

/** The length nearest to a UUID's that is on the same side of every bound as the file's size. */
function lengthFor({ file, schemas }: BinaryFile): number {
  // The lengths at which a verdict changes. An absent bound is NaN, and so on neither side.
  const edges = schemas.flatMap((one) => [Number(one.minLength), Number(one.maxLength) + 1]);
  const firstAbove = Math.min(...edges.filter((edge) => edge > file.size));
  const usual = Math.min(UUID_LENGTH, firstAbove - 1);
  return Math.max(usual, ...edges.filter((edge) => edge <= file.size));
}

/** A string that no text of the client's is taken for: a random one, or else one that no decoder gives. */
function standInOf(length: number, serial: number): string {
  if (length >= UUID_LENGTH) return builtin('crypto').randomUUID().padEnd(length);
  const { first, count } = LOW_SURROGATES;
  const digits = Array.from({ length }, (_, at) => Math.floor(serial / count ** at) % count);
  return String.fromCharCode(...digits.map((digit) => first + digit));
}

/** Puts back the files whose stand-ins the validator has moved or copied. */
function restoreMoved(value: unknown, files: ReadonlyMap<string, UploadedFile>): void {
  if (!Array.isArray(value) && !isPlainObject(value)) return;
  for (const [key, item] of Object.entries(value)) {
    const file = typeof item === 'string' && item !== '' ? files.get(item) : undefined;
    if (file === undefined) restoreMoved(item, files);
    else setOwn<unknown>(value as Record<string, unknown>, key, file);
  }
}

/** Replaces the files, and gives the function that puts them back, also in the validator's result. */
function insertStandIns(body: unknown, found: readonly BinaryFile[]): (result?: unknown) => void {
  const placed = found.flatMap((one, serial) => {
    const length = lengthFor(one);
    // The file then stays, and is refused for being no string.
    return length > MAX_LENGTH ? [] : [{ ...one, standIn: standInOf(length, serial) }];
  });
  for (const { container, key, standIn } of placed) setOwn<unknown>(container, key, standIn);
  return (result) => {
    // By place first, as the shortest stand-ins are not unique.
    for (const { container, key, file, standIn } of placed) {
      const held = container[key];
      if (held === standIn) setOwn<unknown>(container, key, file);
      else if (Array.isArray(held) && held[0] === standIn) held[0] = file;
    }
    const files = new Map(placed.map(({ standIn, file }) => [standIn, file]));
    restoreMoved([body, (result as { value?: unknown } | null | undefined)?.value], files);
  };
}

/**
 * A validator that sees strings in place of the files that `find` gives.
 *
 * @param isAwaited - Whether Fastify waits for a validator's promise before it goes on.
 */
export function withStandIns(
  validate: Validator,
  find: (body: unknown) => BinaryFile[],
  isAwaited: boolean,
): Validator {
  const isPending = (result: unknown): boolean => isAwaited && hasMethod(result, 'then');
  // A proxy, as Fastify reads `errors` and other properties of the function.
  return new Proxy(validate, {
    apply(_, self, args: Parameters<Validator>): unknown {
      const found = find(args[0]);
      if (found.length === 0) return validate.apply(self, args);
      const restore = insertStandIns(args[0], found);
      let result: unknown;
      try {
        result = validate.apply(self, args);
      } finally {
        if (!isPending(result)) restore(result);
      }
      if (!isPending(result)) return result;
      const settling = Promise.resolve(result);
      settling.then(restore, () => restore());
      return settling;
    },
  });
}
