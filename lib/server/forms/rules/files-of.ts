import { MultiDict } from '../../../core/multidict';
import { setOwn } from '../../../core/pairs';
import { typeName } from '../../../support/describe';
import { hasMethod } from '../../../support/guards';
import { mediaKindOf } from '../body/media-kind';
import { addFieldToError, forClient } from '../errors';
import { isLeftEmpty, type UploadedFile } from '../files/uploaded-file';
import { type Form, WholeForm } from '../form';
import { formOfRequest } from '../framework/request-form';
import { Settings } from '../options';
import { type FileCounts, type FileRule, FileRules, type Rule } from './file-rules';

const METHOD = 'filesOf';

/** A form, or a request that may have one. */
type FormSource =
  | Form
  | { readonly form: Form | undefined }
  | { readonly form?: Form | undefined; readonly headers: object };

/** What a rule gives. A `maxFiles` that is only known to be a number may be 1, or may not. */
type FilesFor<R> = R extends { readonly maxFiles: 1 }
  ? R extends { readonly required: true }
    ? UploadedFile
    : UploadedFile | undefined
  : 1 extends R['maxFiles' & keyof R]
    ? UploadedFile | UploadedFile[] | undefined
    : UploadedFile[];

function isForm(value: unknown): value is Form {
  return (value as Partial<Form> | null | undefined)?.files instanceof MultiDict;
}

function formOf(source: unknown): Form | undefined {
  if (typeof source !== 'object' || source === null || hasMethod(source, 'then')) {
    throw new TypeError(`${METHOD}: expected a form or a request, not ${typeName(source)}`);
  }
  const { form } = source as { form?: unknown };
  return isForm(form) ? form : isForm(source) ? source : formOfRequest(source);
}

function isUrlencoded(source: object, form: Form | undefined): boolean {
  if (form !== undefined) return WholeForm.isUrlencoded(form);
  const { headers } = source as { headers?: { 'content-type'?: string } };
  return mediaKindOf(headers?.['content-type']) === 'urlencoded';
}

const parsed = new WeakMap<object, { rules: FileRules; contents: unknown[] }>();

/** Parses `files` once, and again whenever anything that {@link FileRules} reads of it has changed. */
function rulesOf(files: Record<string, FileRule>): FileRules {
  const contents: unknown[] = [];
  for (const name of Object.keys(files ?? {})) {
    const rule = files[name];
    contents.push(name, rule, rule?.required, rule?.maxFiles, rule?.maxBytesPerFile, rule?.types);
    for (const key in rule) contents.push(key, rule[key as keyof FileRule]);
    if (Array.isArray(rule?.types)) contents.push(...rule.types);
  }
  const last = parsed.get(files);
  const same = (value: unknown, at: number): boolean => value === contents[at];
  if (last?.contents.length === contents.length && last.contents.every(same)) return last.rules;
  const rules = new FileRules(METHOD, files, Infinity);
  parsed.set(files, { rules, contents });
  return rules;
}

/** Checks a form against `rules`, and groups its files by rule. */
function groupFiles(source: object, rules: FileRules): Map<Rule, UploadedFile[]> {
  const form = formOf(source);
  const groups = new Map(rules.all.map((rule): [Rule, UploadedFile[]] => [rule, []]));
  const counts: FileCounts = new Map();
  for (const [name, file] of form?.files ?? []) {
    if (isLeftEmpty(file)) continue;
    try {
      const rule = rules.accept(name, file.type, counts);
      Settings.of(undefined).enforce('maxBytesPerFile', file.size, rule.maxBytesPerFile);
      groups.get(rule)?.push(file);
    } catch (error) {
      throw addFieldToError(error, name, file.name);
    }
  }
  rules.checkRequired(counts, counts.size === 0 && isUrlencoded(source, form));
  return groups;
}

/**
 * The files of a form, or of a request of Express or Fastify, with one key for each rule. They come
 * from the form and never from `body`, so a client cannot put anything else in their place.
 *
 * A rule with `maxFiles: 1` gives one file, or `undefined` unless it is `required`. Any other rule gives
 * an array, in the order sent. Inputs that were left empty are left out. If the form breaks the rules,
 * this throws the 4xx error that reading it with them would have given.
 *
 * @example
 * ```js
 * const files = { avatar: { required: true, maxFiles: 1 }, photos: { maxFiles: 8 } };
 * app.post('/', form({ files }), (req, res) => {
 *   const { avatar, photos } = filesOf(req, files);
 *   res.json({ avatar: avatar.size, photos: photos.length });
 * });
 * ```
 */
export function filesOf<const Rules extends Readonly<Record<string, FileRule>>>(
  source: FormSource,
  files: Rules,
): { -readonly [Name in keyof Rules]: FilesFor<Rules[Name]> };
export function filesOf(
  source: FormSource,
  files: Record<string, FileRule>,
): Record<string, unknown> {
  const rules = rulesOf(files);
  const result: Record<string, unknown> = {};
  try {
    for (const [{ name, maxFiles }, group] of groupFiles(source, rules))
      setOwn(result, name, maxFiles === 1 ? group[0] : group);
  } catch (error) {
    throw forClient(error);
  }
  return result;
}
