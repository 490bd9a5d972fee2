import type { LatticeEvent } from '../../http/messages/event';
import { ignore } from '../../http/streams/chunks';
import { throwIfAborted } from '../../support/guards';
import { type Body, findBody, type FormRequest } from './body/find';
import { copierFor } from './body/chunk-copier';
import type { Consumer } from './body/pump';
import { allowingNone, formTypeOf, NO_BODY, readBody } from './body/read';
import { Collector } from './multipart/collector';
import { DirectoryStore } from './files/directory-store';
import { SharedStore } from './files/shared-store';
import { disposeOf } from './files/storage';
import { type Form, WholeForm } from './form';
import { PartValidator } from './rules/part-validator';
import { multipartConsumer } from './multipart/consumer';
import { type ReadFormOptions, Settings } from './options';
import { UrlencodedReader } from './body/urlencoded';

/** Reads the form in an event of VPC Lattice. */
export function readForm(request: LatticeEvent, options?: ReadFormOptions): Promise<Form>;
/**
 * Reads a urlencoded or multipart body. It gives the whole form or rejects, with a `status` of 400,
 * 413 or 415 if the client is at fault. It then reads no further and leaves the connection open:
 * answer with `Connection: close`.
 *
 * @example
 * ```js
 * const files = { photo: { required: true, maxFiles: 1 } };
 * const form = await readForm(request, { files });
 * try {
 *   await filesOf(form, files).photo.save(`uploads/${crypto.randomUUID()}`);
 * } finally {
 *   await form.dispose();
 * }
 * ```
 */
export function readForm(request: FormRequest, options?: ReadFormOptions): Promise<Form>;
export function readForm(request: unknown, options?: ReadFormOptions): Promise<Form> {
  // Not `async`: a second promise would cost every form three more ticks.
  try {
    const settings = Settings.of(options);
    return readWhole(findBody(request), settings);
  } catch (error) {
    return Promise.reject(error);
  }
}

/**
 * The work of {@link readForm}.
 *
 * @param requires - Whether `required` in a rule applies.
 */
export async function readWhole(
  body: Body,
  settings: Settings,
  requires = true,
): Promise<WholeForm> {
  throwIfAborted(settings.signal);
  const type = formTypeOf(body, false);
  if (type.kind !== 'multipart') {
    const reader = new UrlencodedReader(body, settings);
    await readBody(body, type.kind === 'none' ? NO_BODY : reader, settings);
    const isUrlencoded = type.kind === 'urlencoded';
    const fields = reader.result(type.charset);
    if (requires) settings.rules?.checkRequired(undefined, isUrlencoded);
    return new WholeForm({ fields, files: [], isUrlencoded });
  }
  const { uploadDir } = settings;
  const store = uploadDir === undefined ? new SharedStore(settings) : new DirectoryStore(uploadDir);
  const collector = new Collector(settings, store);
  const validator = new PartValidator(settings, type, copierFor(body), collector);
  const start = (): Consumer =>
    multipartConsumer(
      type.boundary,
      settings,
      validator,
      () => store.flush(),
      () => store.finish(),
    );
  try {
    await readBody(body, allowingNone(body, start), settings);
    const content = collector.result(validator.charset);
    if (requires) settings.rules?.checkRequired(validator.counts, false);
    return new WholeForm(content, store);
  } catch (error) {
    validator.stop();
    const named = validator.addPartToError(error);
    await disposeOf(store).catch(ignore);
    throw named;
  }
}
