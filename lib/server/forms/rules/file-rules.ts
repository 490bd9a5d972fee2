// The option `files`: which names may carry files, and what those files must be.
import { overLimit, readLimit } from '../../../core/limits';
import { readFlag, throwOnUnknownOptions } from '../../../core/options';
import { TOKEN } from '../../../http/fields/tokens';
import type { HeaderMap } from '../../../http/headers';
import { isNumber, segmentsOf } from '../../../http/query/brackets';
import { quoteKey, typeName } from '../../../support/describe';
import { withStatus } from '../../../support/status';
import { addFieldToError, METHOD, TOO_LARGE } from '../errors';

/**
 * What the files under one name must keep to. In the name, `[]` stands for `[]` or any index, and the
 * rule then counts all the files that it matches.
 */
export interface FileRule {
  /** Whether a form without such a file, or with only an empty input, is a 400. Default: `false`. */
  readonly required?: boolean;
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
  readonly name: string;
  /** The segments of `name`, with `''` for each `[]`. */
  readonly path: readonly string[];
  readonly required: boolean;
  readonly maxFiles: number;
  readonly maxBytesPerFile: number;
  readonly types: readonly string[] | undefined;
}

/** How many files each rule has accepted from one form. */
export type FileCounts = Map<Rule, number>;

const RULE_OPTIONS = ['required', 'maxFiles', 'maxBytesPerFile', 'types'];
const MEDIA_RANGE = new RegExp(`^${TOKEN}/${TOKEN}$`);

function readTypes(where: string, types: unknown): string[] | undefined {
  if (types === undefined) return undefined;
  const example = "such as ['image/*', 'application/pdf']";
  if (!Array.isArray(types)) throw new TypeError(`${where}: types must be an array ${example}`);
  return Array.from(types, (type: unknown) => {
    const isText = typeof type === 'string';
    // A star anywhere else would match nothing.
    if (isText && MEDIA_RANGE.test(type) && /^(?:\*\/\*|[^*]+(?:\/\*)?)$/.test(type))
      return type.toLowerCase();
    const found = isText ? quoteKey(type) : typeName(type);
    throw new TypeError(`${where}: types must hold media types, ${example}, not ${found}`);
  });
}

function readRule(method: string, name: string, rule: FileRule, maxBytesPerFile: number): Rule {
  const where = `${method}: files[${quoteKey(name)}]`;
  if (typeName(rule) !== 'Object') {
    throw new TypeError(
      `${where} must be an object such as { maxFiles: 1 }, not ${typeName(rule)}`,
    );
  }
  throwOnUnknownOptions(where, rule, RULE_OPTIONS);
  return {
    name,
    path: segmentsOf(name),
    required: readFlag(where, rule, 'required', false),
    maxFiles: readLimit(where, 'maxFiles', rule.maxFiles, Infinity),
    maxBytesPerFile: readLimit(where, 'maxBytesPerFile', rule.maxBytesPerFile, maxBytesPerFile),
    types: readTypes(where, rule.types),
  };
}

function matchesType(range: string, type: string): boolean {
  if (!range.endsWith('*')) return range === type;
  // A list such as `image/png, text/html` is HTML to a browser that is served it.
  return range === '*/*' || (type.startsWith(range.slice(0, -1)) && MEDIA_RANGE.test(type));
}

function matchesPath(pattern: readonly string[], path: readonly string[]): boolean {
  return (
    pattern.length === path.length &&
    pattern.every((step, at) => step === path[at] || (step === '' && at > 0 && isNumber(path[at])))
  );
}

/** Sorts a rule that spells an index out before one that has `[]` in the same place. */
function bySpecificity({ path: a }: Rule, { path: b }: Rule): number {
  if (a.length !== b.length) return a.length - b.length;
  const at = a.findIndex((step, index) => (step === '') !== (b[index] === ''));
  return at < 0 ? 0 : a[at] === '' ? 1 : -1;
}

/** The option `files`, checked. */
export class FileRules {
  readonly all: readonly Rule[];
  /** A `Map` has no inherited names for a client to ask for. */
  private readonly byName = new Map<string, Rule>();
  /** The rules whose names have `[]`. */
  private readonly patterns: readonly Rule[];

  constructor(method: string, files: unknown, maxBytesPerFile: number) {
    if (typeName(files) !== 'Object') {
      throw new TypeError(
        `${method}: files must be an object such as { avatar: {} }, not ${typeName(files)}`,
      );
    }
    this.all = Object.entries(files as Record<string, FileRule>).map(([name, rule]) =>
      readRule(method, name, rule, maxBytesPerFile),
    );
    for (const rule of this.all) this.byName.set(rule.name, rule);
    this.patterns = this.all.filter(({ path }) => path.includes('', 1)).sort(bySpecificity);
  }

  /** The rule for an input of this name, if there is one. */
  find(name: string): Rule | undefined {
    const exact = this.byName.get(name);
    if (exact !== undefined || this.patterns.length === 0) return exact;
    const path = segmentsOf(name);
    return this.patterns.find((rule) => matchesPath(rule.path, path));
  }

  /** Counts a file and returns its rule. Throws if it has none, or breaks it. */
  accept(name: string, type: string, counts: FileCounts): Rule {
    const rule = this.find(name);
    if (rule === undefined) {
      const error = new Error(`${METHOD}: no file is expected under this name`);
      throw withStatus(error, 400, 'ERR_MULTIDICT_FILE_UNEXPECTED');
    }
    const count = (counts.get(rule) ?? 0) + 1;
    if (count > rule.maxFiles)
      throw overLimit(METHOD, 'files', 'maxFiles', rule.maxFiles, TOO_LARGE);
    counts.set(rule, count);
    if (rule.types === undefined || rule.types.some((range) => matchesType(range, type)))
      return rule;
    const expected = rule.types.join(' or ') || 'none';
    const error = new Error(
      `${METHOD}: the type ${quoteKey(type)} is not allowed; expected ${expected}`,
    );
    throw withStatus(error, 415, 'ERR_MULTIDICT_FILE_TYPE');
  }

  /** Throws if a required rule has accepted no file. */
  checkRequired(counts: FileCounts | undefined, isUrlencoded: boolean): void {
    for (const rule of this.all) {
      if (!rule.required || counts?.has(rule)) continue;
      const hint = isUrlencoded ? ', so the form needs enctype="multipart/form-data"' : '';
      const error = new Error(`${METHOD}: a file is required${hint}`);
      withStatus(error, 400, 'ERR_MULTIDICT_FILE_MISSING');
      throw addFieldToError(error, rule.name, undefined);
    }
  }
}

/** Whether this result of the option `filter` keeps a file. A filter that only throws returns nothing. */
export function isKept(verdict: unknown): boolean {
  return verdict === undefined || Boolean(verdict);
}
