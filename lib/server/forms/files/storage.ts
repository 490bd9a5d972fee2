import { disposed } from './temporary-file';
import type { Destination } from './save';

/** How much may still be moved into memory for streams that may never be read to their end. */
export interface MemoryBudget {
  bytes: number;
}

/** What a reader does when the content is disposed of. `dispose()` waits for it. */
type OnDispose = (budget: MemoryBudget) => Promise<unknown> | undefined;

/** Uploaded bytes. They are freed once they are disposed of and their last reader has released them. */
export abstract class Storage {
  private readers: Map<object, OnDispose | undefined> | undefined;
  private disposal: Promise<void> | undefined;
  private freeing: Promise<void> | undefined;

  /** Where the bytes are, if they have a file of their own that is still to be saved. */
  get path(): string | undefined {
    return undefined;
  }

  /** Whether `fill` is synchronous. */
  abstract get inMemory(): boolean;

  /** Fills `target` with the bytes from position `at`. */
  abstract fill(target: Buffer, at: number): Promise<void> | undefined;

  /** Runs a save in its turn among those of the same form. */
  abstract limitSaves(save: () => Promise<void>): Promise<void>;

  /** Gives the bytes' own file the name `destination`. After `false`, they must be copied. */
  linkTo?(destination: Destination): Promise<boolean>;

  protected abstract free(): Promise<void> | undefined;

  /** Removes the file's name at once, when readers delay the freeing. */
  protected unlinkEarly?(): Promise<void>;

  protected get isDisposed(): boolean {
    return this.disposal !== undefined;
  }

  protected get isFreed(): boolean {
    return this.freeing !== undefined;
  }

  /** Throws if the bytes have been disposed of. */
  check(method: string): void {
    if (this.isDisposed) throw disposed(method);
  }

  /** Keeps the bytes until the result is called. */
  hold(method: string, onDispose: OnDispose): () => Promise<void> | undefined {
    this.check(method);
    const reader = {};
    (this.readers ??= new Map()).set(reader, onDispose);
    return () => (this.readers?.delete(reader) && this.isDisposed ? this.freeIfIdle() : undefined);
  }

  dispose(budget: MemoryBudget): Promise<void> {
    return (this.disposal ??= this.readers?.size
      ? this.afterReaders(this.readers, budget)
      : (this.freeIfIdle() as Promise<void>));
  }

  private freeIfIdle(): Promise<void> | undefined {
    return this.readers?.size ? undefined : (this.freeing ??= this.free() ?? Promise.resolve());
  }

  private async afterReaders(
    readers: Map<object, OnDispose | undefined>,
    budget: MemoryBudget,
  ): Promise<void> {
    const waits = Array.from(readers, ([reader, onDispose]) => {
      // From now on nothing here keeps a stream from being collected.
      readers.set(reader, undefined);
      return onDispose?.(budget);
    });
    await Promise.allSettled(waits);
    await (this.freeIfIdle() ?? this.unlinkEarly?.());
  }
}

/** Where the bytes of one file are. */
export interface StoredRange {
  readonly storage: Storage;
  readonly start: number;
  size: number;
}

/** Takes the files of one form, one after another. */
export interface FileStore {
  /** Starts a file. The caller counts its size. */
  begin(): StoredRange;
  /** Adds to that file, as `Pieces.add` does. */
  append(bytes: Buffer): void;
  /** Starts writing what belongs on disk. Gives a promise if the reader should wait for it. */
  flush(): Promise<void> | undefined;
  /** Ends the last file. Gives a promise if there is writing to wait for. */
  finish(): Promise<void> | undefined;
  dispose(budget: MemoryBudget): Promise<void>;
}

/** Garbage collection is prompted by memory and not by descriptors, so up to this much is moved into memory. */
const MEMORY_BUDGET_BYTES = 4 * 1024 * 1024;

export function disposeOf(store: FileStore): Promise<void> {
  return store.dispose({ bytes: MEMORY_BUDGET_BYTES });
}
