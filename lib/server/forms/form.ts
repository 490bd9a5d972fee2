import { adoptPairs, type MultiDict } from '../../core/multidict';
import type { Pairs } from '../../core/table';
import { disposeOf, type FileStore } from './files/storage';
import type { UploadedFile } from './files/uploaded-file';

/** A form that has been read whole. Its methods may be taken off it. */
export interface Form extends AsyncDisposable {
  /** The text fields, in order. */
  readonly fields: MultiDict<string>;
  /** The files, in order, by the name of their input. */
  readonly files: MultiDict<UploadedFile>;
  /** Every field and file, in the order sent. */
  readonly entries: () => IterableIterator<[string, string | UploadedFile]>;
  /** The fields and files in the order sent, for fetch to send on. The files are read into memory. */
  readonly toFormData: () => Promise<FormData>;
  /**
   * Frees the content of the files, once any reading that has begun has ended. `await using` calls it
   * too. The fields stay.
   */
  readonly dispose: () => Promise<void>;
}

/** The name of a file that a filter has skipped, and its key in {@link Content.fieldsBefore}. */
export type Skipped = [name: string, token: object];

/** What a form is made of. */
export interface Content {
  readonly fields: Pairs<string>;
  readonly files: Pairs<UploadedFile>;
  /** For each file in the order sent, skipped ones too, how many fields came before it. */
  readonly fieldsBefore?: ReadonlyMap<object, number>;
  readonly skipped?: Skipped[];
  readonly isUrlencoded?: boolean;
}

export class WholeForm implements Form {
  readonly fields: MultiDict<string>;
  readonly files: MultiDict<UploadedFile>;
  readonly #fieldsBefore: Content['fieldsBefore'];
  readonly #skipped: Skipped[] | undefined;
  readonly #isUrlencoded: boolean;
  readonly #store: FileStore | undefined;
  #dispose: Form['dispose'] | undefined;

  constructor(content: Content, store?: FileStore) {
    this.fields = adoptPairs(content.fields);
    this.files = adoptPairs(content.files);
    this.#fieldsBefore = content.fieldsBefore;
    this.#skipped = content.skipped;
    this.#isUrlencoded = content.isUrlencoded === true;
    this.#store = store;
  }

  static isUrlencoded(form: Form): boolean {
    return #isUrlencoded in form && form.#isUrlencoded;
  }

  /** Takes files out of a form, as if a filter had skipped them. */
  static skip(form: WholeForm, files: ReadonlySet<unknown>): void {
    const all = [...form.files];
    form.files.clear();
    for (const entry of all) {
      if (files.has(entry[1])) form.#skipped?.push(entry);
      else form.files.add(...entry);
    }
  }

  /** As `entries()`, with `marker` in the place of each file that was skipped. */
  static entriesWithSkipped(form: WholeForm, marker: unknown): [string, unknown][] {
    if (!form.#skipped?.length) return form.#inOrder();
    const tokens = new Set<unknown>(form.#skipped.map(([, token]) => token));
    const order = new Map(Array.from(form.#fieldsBefore?.keys() ?? [], (key, at) => [key, at]));
    const positionOf = ([, file]: Skipped): number => order.get(file) ?? order.size;
    const files = [...form.files, ...form.#skipped].sort((a, b) => positionOf(a) - positionOf(b));
    return form.#merge(files).map(([name, value]) => [name, tokens.has(value) ? marker : value]);
  }

  /** Whether the form has a file, or had one that was skipped. */
  static hasFileParts(form: WholeForm): boolean {
    return form.files.size > 0 || Boolean(form.#skipped?.length);
  }

  get entries(): Form['entries'] {
    return () => this.#inOrder().values();
  }

  get toFormData(): Form['toFormData'] {
    return async () => {
      // All begun at once, so that a `dispose()` right after the call waits for them.
      const entries = this.#inOrder().map(async ([name, value]) => ({
        name,
        value: typeof value === 'string' ? value : await value.toFile(),
      }));
      const data = new FormData();
      for (const { name, value } of await Promise.all(entries)) data.append(name, value);
      return data;
    };
  }

  get dispose(): Form['dispose'] {
    const store = this.#store;
    return (this.#dispose ??= () => (store === undefined ? Promise.resolve() : disposeOf(store)));
  }

  get [Symbol.asyncDispose](): Form['dispose'] {
    return this.dispose;
  }

  /** From the two dictionaries as they are now, so that what the application has changed holds. */
  #inOrder(): [string, string | UploadedFile][] {
    return this.#merge(this.files);
  }

  #merge<File extends object>(files: Iterable<[string, File]>): [string, string | File][] {
    const fields = [...this.fields];
    const entries: [string, string | File][] = [];
    let taken = 0;
    const takeFields = (upTo = Infinity): void => {
      while (taken < Math.min(upTo, fields.length)) entries.push(fields[taken++]);
    };
    for (const file of files) {
      takeFields(this.#fieldsBefore?.get(file[1]));
      entries.push(file);
    }
    takeFields();
    return entries;
  }
}
