// What an application says of the files that it will take.
import { overLimit, readLimit, refuseUnknown } from '../../core/limits';
import { TOKEN } from '../../fields/tokens';
import type { HeaderMap } from '../../headers';
import { ignore } from '../../streams/chunks';
import { quoteKey, typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import { withStatus } from '../../support/status';
import { METHOD, TOO_LARGE } from '../errors';

/** What the files under one name must keep to. */
export interface FileRule {
  /** The most files under this name. Default: as many as the form may have. */
  readonly maxFiles?: number;
  /** The most bytes of each, in place of the form's `maxBytesPerFile`. */
  readonly maxBytesPerFile?: number;
  /** The media types that the client may claim, such as `image/*` or `application/pdf`. Default: any. */
  readonly types?: readonly string[];
}

/** What is known of a file before its content comes. All of it is the client's word. */
export interface FileInfo {
  /** The name of its input. */
  readonly name: string;
  /** The client's name for it without directories, or `''` if it gave none. */
  readonly filename: string;
  /** The media type that the client claims, in lower case and without parameters. */
  readonly type: string;
  /** The headers of its part, in their order and case. */
  readonly headers: HeaderMap;
}

/** A {@link FileRule}, checked and with its defaults. */
export interface Rule {
  readonly maxFiles: number;
  readonly maxBytesPerFile: number;
  readonly types: readonly string[] | undefined;
}

const RULE_OPTIONS = ['maxFiles', 'maxBytesPerFile', 'types'];
const MEDIA_RANGE = new RegExp(`^${TOKEN}/${TOKEN}$`);

function readTypes(where: string, types: unknown): string[] | undefined {
  if (types === undefined) return undefined;
  // A star anywhere else would match nothing.
  const isRange = (type: unknown): boolean =>
    typeof type === 'string' && MEDIA_RANGE.test(type) && /^(?:\*\/\*|[^*]+(?:\/\*)?)$/.test(type);
  if (Array.isArray(types) && types.every(isRange))
    return types.map((type: string) => type.toLowerCase());
  throw new TypeError(`${where}: types must be an array such as ['image/*', 'application/pdf']`);
}

/** The option `files`, checked. A `Map` has no inherited names for a client to ask for. */
export function readRules(files: unknown, maxBytesPerFile: number): Map<string, Rule> | undefined {
  if (files === undefined) return undefined;
  if (typeName(files) !== 'Object') {
    throw new TypeError(
      `${METHOD}: files must be an object such as { avatar: {} }, not ${typeName(files)}`,
    );
  }
  const rules = new Map<string, Rule>();
  for (const [name, rule] of Object.entries(files as Record<string, FileRule>)) {
    const where = `${METHOD}: files[${quoteKey(name)}]`;
    if (typeName(rule) !== 'Object') {
      throw new TypeError(
        `${where} must be an object such as { maxFiles: 1 }, not ${typeName(rule)}`,
      );
    }
    refuseUnknown(where, rule, RULE_OPTIONS);
    rules.set(name, {
      maxFiles: readLimit(where, 'maxFiles', rule.maxFiles, Infinity),
      maxBytesPerFile: readLimit(where, 'maxBytesPerFile', rule.maxBytesPerFile, maxBytesPerFile),
      types: readTypes(where, rule.types),
    });
  }
  return rules;
}

function matches(range: string, type: string): boolean {
  if (!range.endsWith('*')) return range === type;
  // A list such as `image/png, text/html` is HTML to a browser that is served it.
  return range === '*/*' || (type.startsWith(range.slice(0, -1)) && MEDIA_RANGE.test(type));
}

/** The rule of a file that is the `count`th under its name. Throws if the file breaks it. */
export function ruleFor(rules: ReadonlyMap<string, Rule>, file: FileInfo, count: number): Rule {
  const rule = rules.get(file.name);
  if (rule === undefined) {
    const error = new Error(`${METHOD}: no file is expected under this name`);
    throw withStatus(error, 400, 'ERR_MULTIDICT_FILE_UNEXPECTED');
  }
  if (count > rule.maxFiles) throw overLimit(METHOD, 'files', 'maxFiles', rule.maxFiles, TOO_LARGE);
  if (rule.types === undefined || rule.types.some((range) => matches(range, file.type)))
    return rule;
  const expected = rule.types.join(' or ') || 'none';
  const error = new Error(
    `${METHOD}: the type ${quoteKey(file.type)} is not allowed; expected ${expected}`,
  );
  throw withStatus(error, 415, 'ERR_MULTIDICT_FILE_TYPE');
}

/** Whether the option `filter` keeps a file. One that only throws need return nothing. */
export function passes(filter: ((file: FileInfo) => unknown) | undefined, file: FileInfo): boolean {
  const verdict = filter?.(file);
  if (!hasMethod(verdict, 'then')) return verdict === undefined || Boolean(verdict);
  (verdict as Promise<unknown>).then(ignore, ignore);
  throw new TypeError(`${METHOD}: filter must answer at once, not with a promise`);
}
