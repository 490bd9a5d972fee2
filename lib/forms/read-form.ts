import { adoptPairs, type MultiDict } from '../core/multidict';
import { throwIfAborted } from '../support/guards';
import { findBody, type FormRequest } from './body/find';
import { Keeper } from './body/keeper';
import type { Consumer } from './body/pump';
import { allowingNone, formTypeOf, NO_BODY, readBody } from './body/read';
import { Collector } from './collector';
import { FileStore } from './files/shared-store';
import type { UploadedFile } from './files/uploaded-file';
import { Splitter } from './multipart/splitter';
import { type ReadFormOptions, Settings } from './options';
import { UrlencodedReader } from './urlencoded';

/** A form that has been read whole. */
export interface Form extends AsyncDisposable {
  /** The text fields, in order. */
  readonly fields: MultiDict<string>;
  /** The files, in order, by the name of their input. */
  readonly files: MultiDict<UploadedFile>;
  /** Frees the content of the files. `await using` calls it too. The fields stay. */
  readonly dispose: () => Promise<void>;
}

type Content = Pick<Form, 'fields' | 'files'>;

function formOf(content: Content, store?: FileStore): Form {
  const dispose = { value: () => store?.dispose() ?? Promise.resolve() };
  Object.defineProperty(content, 'dispose', dispose);
  return Object.defineProperty(content, Symbol.asyncDispose, dispose) as Form;
}

function intoStore(splitter: Splitter, store: FileStore): Consumer {
  return {
    write(chunk) {
      splitter.write(chunk);
      return store.spill();
    },
    end() {
      splitter.end();
      return store.finish();
    },
  };
}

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
export async function readForm(request: FormRequest, options?: ReadFormOptions): Promise<Form> {
  const settings = Settings.of(options);
  const body = findBody(request);
  throwIfAborted(settings.signal);
  const { kind, boundary, charset } = formTypeOf(body);

  if (kind !== 'multipart') {
    const reader = new UrlencodedReader(body, settings);
    await readBody(body, kind === 'none' ? NO_BODY : reader, settings);
    return formOf({
      fields: adoptPairs<string>(reader.result(charset)),
      files: adoptPairs<UploadedFile>([]),
    });
  }
  const store = new FileStore(settings, new Keeper(body.ownership));
  const collector = new Collector(settings, store);
  const start = (): Consumer => intoStore(new Splitter(boundary, settings, collector), store);
  try {
    await readBody(body, allowingNone(body, start), settings);
    return formOf(collector.result(charset), store);
  } catch (error) {
    await store.dispose();
    throw error;
  }
}
