// What the Express and Fastify entry points share: the options of a route, and reading a form by them.
import type { Readable } from 'node:stream';
import { throwOnUnknownOptions, warnOnce } from '../../../core/options';
import { adoptPairs } from '../../../core/multidict';
import type { Destination } from '../../../http/messages/destination';
import { OMITTED } from '../../../http/query/branches';
import { dropRest } from '../../../http/streams/drop-rest';
import { builtin } from '../../../support/builtins';
import { asError } from '../../../support/status';
import { findBody } from '../body/find';
import { type MediaKind, mediaKindOf } from '../body/media-kind';
import { forClient } from '../errors';
import { isLeftEmpty, UploadedFile } from '../files/uploaded-file';
import { WholeForm } from '../form';
import { FORM_OPTIONS, type ReadFormOptions, Settings } from '../options';
import { readWhole } from '../read-form';
import { bodyGuard } from './body-guard';
import { disposeAfterAnswer } from './lifetime';
import { picked, type Shape, SHAPE_OPTIONS, shapeOf, type ShapeOptions } from './shape';

/** How a framework reads a form: the options of `readForm`, and the shape of the body. */
export interface FormOptions extends ReadFormOptions, ShapeOptions {
  /** The one kind of form to read. A body of the other kind passes unread. Default: both are read. */
  readonly only?: 'urlencoded' | 'multipart';
}

/** The names of {@link FormOptions}. */
export const FRAMEWORK_OPTIONS = [...FORM_OPTIONS, ...SHAPE_OPTIONS, 'only'];

/** What is used here of a request of node:http or node:http2. */
interface Incoming extends Readable {
  readonly method?: string | undefined;
  readonly headers: { readonly 'content-type'?: string | undefined };
}

/** Whether `required` in a rule applies to a request. */
export function requiresFiles({ method }: Incoming): boolean {
  return method !== 'GET' && method !== 'HEAD' && method !== 'OPTIONS';
}

/** Why no file can be made in a directory, as a code such as `ENOENT`; `undefined` if one can. */
function faultOf(directory: string): string | undefined {
  const { accessSync, constants, statSync } = builtin('fs');
  try {
    if (!statSync(directory).isDirectory()) return 'ENOTDIR';
    accessSync(directory, constants.W_OK);
    return undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code;
  }
}

function checkDirectories(method: string, { uploadDir, tempDir }: Settings): void {
  const directory = uploadDir ?? tempDir;
  const code = directory === undefined ? undefined : faultOf(directory);
  if (code === undefined) return;
  const option = uploadDir === undefined ? 'tempDir' : 'uploadDir';
  const message = `${method}: ${option} must be an existing, writable directory (${code}: ${directory})`;
  // Only large uploads need tempDir, so a server may work without it.
  if (uploadDir === undefined) return warnOnce(message, 'MULTIDICT_TEMP_DIR');
  throw Object.assign(new Error(message), { code, path: directory });
}

export class FormReader {
  /** The options as they were given. */
  readonly options: FormOptions;
  /** Those among them that are `readForm`'s. */
  readonly readOptions: ReadFormOptions;
  readonly settings: Settings;
  readonly shape: Shape;
  /** Throws if a body has an object of the client's making under a name that `files` has. */
  readonly guard: ((body: unknown) => void) | undefined;

  constructor(
    readonly method: string,
    options: FormOptions | undefined,
  ) {
    throwOnUnknownOptions(method, options, FRAMEWORK_OPTIONS);
    this.options = picked(options, FRAMEWORK_OPTIONS) ?? {};
    if (![undefined, 'urlencoded', 'multipart'].includes(this.options.only))
      throw new TypeError(`${method}: only must be 'urlencoded' or 'multipart'`);
    this.readOptions = picked(options, FORM_OPTIONS) ?? {};
    this.settings = Settings.of(this.readOptions);
    this.shape = shapeOf(method, options);
    this.guard = this.settings.rules && bodyGuard(this.settings.rules);
    checkDirectories(method, this.settings);
  }

  /** Whether this reads bodies of that kind. */
  takes(kind: MediaKind | undefined): boolean {
    return kind !== undefined && (this.options.only ?? kind) === kind;
  }

  /** What to give the framework for something that was thrown. */
  errorFor(thrown: unknown): Error {
    return asError(this.method, forClient(thrown));
  }

  /**
   * Reads a form, which is disposed of after the answer. After a failure the rest of the body is dropped.
   *
   * @param source - Where the body is, if not in `request`.
   * @param limit - The framework's bound on the whole body.
   */
  async read(
    request: Incoming,
    response: Destination,
    source: object = request,
    limit?: number,
  ): Promise<WholeForm> {
    let form: WholeForm;
    try {
      const body = findBody(source);
      body.limit = limit;
      form = await readWhole(body, this.settings, requiresFiles(request));
    } catch (error) {
      dropRest(request, response);
      throw error;
    }
    if (form.files.size > 0) disposeAfterAnswer(form, response);
    return form;
  }

  /** Checks a request that has no form against `files`. Another parser may have given it a `body`. */
  checkWithoutForm(request: Incoming, body: unknown): void {
    const { rules } = this.settings;
    if (rules === undefined) return;
    if (requiresFiles(request))
      rules.checkRequired(undefined, mediaKindOf(request.headers['content-type']) === 'urlencoded');
    this.guard?.(body);
  }

  /**
   * The fields and files as a plain object, without file inputs that were left empty.
   *
   * @param keeps - Is asked about each name, and may throw.
   */
  bodyOf(form: WholeForm, keeps?: (name: string) => boolean): Record<string, unknown> {
    const { nest } = this.options;
    const isPlain = keeps === undefined && !WholeForm.hasFileParts(form);
    const body = this.shape(isPlain ? form.fields : adoptPairs(this.pairsOf(form, keeps)));
    if (nest) this.guard?.(body);
    return body;
  }

  private pairsOf(form: WholeForm, keeps: ((name: string) => boolean) | undefined): unknown[] {
    const pairs: unknown[] = [];
    for (const [name, value] of WholeForm.entriesWithSkipped(form, OMITTED)) {
      if (keeps?.(name) === false) continue;
      const isAbsent = value === OMITTED || (value instanceof UploadedFile && isLeftEmpty(value));
      if (!isAbsent) pairs.push(name, value);
      // An absent file still shows which element of `rows[][photo]` the next one belongs to.
      else if (this.options.nest) pairs.push(name, OMITTED);
    }
    return pairs;
  }
}
