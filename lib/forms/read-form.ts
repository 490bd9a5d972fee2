import type { LatticeEvent } from '../messages/event';
import { ignore } from '../streams/chunks';
import { throwIfAborted } from '../support/guards';
import { type Body, findBody, type FormRequest } from './body/find';
import { ownershipOf } from './body/chunk-copier';
import type { Consumer } from './body/pump';
import { allowingNone, formTypeOf, NO_BODY, readBody } from './body/read';
import { Collector } from './multipart/collector';
import { DirectoryStore } from './files/directory-store';
import { SharedStore } from './files/shared-store';
import { disposeOf, type FileStore } from './files/storage';
import { type Form, WholeForm } from './form';
import { PartValidator } from './rules/part-validator';
import { Splitter } from './multipart/splitter';
import { type ReadFormOptions, Settings } from './options';
import { UrlencodedReader } from './body/urlencoded';

function intoStore(splitter: Splitter, store: FileStore): Consumer {
  return {
    write(chunk) {
      splitter.write(chunk);
      return store.flush();
    },
    end() {
      splitter.end();
      return store.finish();
    },
  };
}

/** Reads the form in an event of VPC Lattice. */
export function readForm(request: LatticeEvent, options?: ReadFormOptions): Promise<Form>;
/**
 * Reads a urlencoded or multipart body. It gives the whole form or rejects, with a `status` of 400,
 * 413 or 415 if the client is at fault. It then reads no further and leaves the connection open:
 * answer with `Connection: close`.
 *
 * @example
 * ```js
 * const { fields, files, dispose } = await readForm(request);
 * try {
 *   await files.getone('photo').save(`uploads/${crypto.randomUUID()}`);
 * } finally {
 *   await dispose();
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

/** The work of {@link readForm}. */
export async function readWhole(body: Body, settings: Settings): Promise<Form> {
  throwIfAborted(settings.signal);
  const type = formTypeOf(body, false);
  if (type.kind !== 'multipart') {
    const reader = new UrlencodedReader(body, settings);
    await readBody(body, type.kind === 'none' ? NO_BODY : reader, settings);
    return new WholeForm({ fields: reader.result(type.charset), files: [] });
  }
  const { uploadDir } = settings;
  const store = uploadDir === undefined ? new SharedStore(settings) : new DirectoryStore(uploadDir);
  const collector = new Collector(settings, store);
  const validator = new PartValidator(settings, type, ownershipOf(body), collector);
  const start = (): Consumer => intoStore(new Splitter(type.boundary, settings, validator), store);
  try {
    await readBody(body, allowingNone(body, start), settings);
    return new WholeForm(collector.result(validator.charset), store);
  } catch (error) {
    const named = validator.addPartToError(error);
    await disposeOf(store).catch(ignore);
    throw named;
  }
}
