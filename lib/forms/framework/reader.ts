// What the Express and Fastify entry points share: a form read for one request, and ended with it.
import type { Readable } from 'node:stream';
import { refuseUnknown } from '../../core/limits';
import { adoptPairs } from '../../core/multidict';
import { dropRest } from '../../workarounds/drop-rest';
import { type Target, onResponseDone } from '../../messages/target';
import { findBody } from '../body/find';
import { isLeftEmpty } from '../files/uploaded-file';
import type { Form } from '../form';
import { FORM_OPTIONS, type ReadFormOptions, Settings } from '../options';
import { readWhole } from '../read-form';
import { review } from './review';
import { picked, type Shape, SHAPE_OPTIONS, shapeOf, type ShapeOptions } from './shape';

/** How a framework reads a form: the options of `readForm`, and the shape of the body. */
export interface FormOptions extends ReadFormOptions, ShapeOptions {}

/** The names of {@link FormOptions}. */
export const FRAMEWORK_OPTIONS = [...FORM_OPTIONS, ...SHAPE_OPTIONS];

function warnOfDisposal(error: Error): void {
  process.emitWarning?.(`the files of a form could not be removed: ${error.message}`);
}

export class FormReader {
  private readonly method: string;
  private readonly options: ReadFormOptions;
  private readonly settings: Settings;
  private readonly shape: Shape;

  constructor(method: string, options: FormOptions | undefined) {
    refuseUnknown(method, options, FRAMEWORK_OPTIONS);
    this.method = method;
    this.options = picked(options, FORM_OPTIONS) ?? {};
    this.settings = Settings.of(this.options);
    this.shape = shapeOf(method, options);
  }

  /**
   * Reads a form, which is disposed of with `response`. After a failure the rest of the body is dropped.
   *
   * @param source - Where the body is, if not in `request`.
   * @param limit - The framework's bound on the whole body.
   */
  async read(
    request: Readable,
    response: Target,
    source: object = request,
    limit?: number,
  ): Promise<Form> {
    let form: Form;
    try {
      const body = findBody(source);
      body.limit = limit;
      form = await readWhole(body, this.settings);
    } catch (error) {
      dropRest(request, response);
      throw error;
    }
    if (form.files.size > 0)
      onResponseDone(response, () => void form.dispose().catch(warnOfDisposal));
    return form;
  }

  /** Holds a form that `first` has read to this reader's rules. */
  review(form: Form, first: FormReader): void {
    if (first === this) return;
    // A limit that was not given is no rule, and must not undo the first reader's higher one.
    const lifted = {
      maxFields: Infinity,
      maxBytes: Infinity,
      maxFiles: Infinity,
      maxFileBytes: Infinity,
    };
    const settings = Settings.of({ ...lifted, ...this.options });
    review(this.method, form, first.settings, settings, this.options);
  }

  /** The fields and files as a plain object, without file inputs that were left empty. */
  bodyOf(form: Form): Record<string, unknown> {
    if (form.files.size === 0) return this.shape(form.fields);
    const pairs: unknown[] = [];
    for (const [name, value] of form.entries()) {
      if (typeof value === 'string' || !isLeftEmpty(value)) pairs.push(name, value);
    }
    return this.shape(adoptPairs(pairs));
  }
}
