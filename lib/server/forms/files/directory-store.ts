// The store of the option `uploadDir`: a file for each upload, which saving only has to link.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { Appender } from './appender';
import { ignore } from '../../../http/streams/chunks';
import * as fileSystem from './file-system';
import {
  closeTemporary,
  closeWhenCollected,
  createFinalizer,
  fillFrom,
  randomPath,
} from './temporary-file';
import { builtin } from '../../../support/builtins';
import type { Destination } from './save';
import { type MemoryBudget, type FileStore, type StoredRange, Storage } from './storage';
import { readLimiter, saveLimiter } from './limiters';

/** The most files in the process that are kept by a descriptor. Any others keep their name. */
const MAX_UNLINKED = 64;
let unlinked = 0;
const finalizer = createFinalizer<undefined>(() => unlinked--);

class OwnFile extends Storage {
  readonly inMemory = false;
  readonly appender: Appender;
  private name: string;
  /** The file as it was uploaded. It is set from the start of a link, so that no second one is made. */
  private original: Promise<Stats | undefined> | undefined;
  private isSaved = false;
  private handle: FileHandle | undefined;

  /** @param before - The writing of the files before it, which have a descriptor one at a time. */
  constructor(
    private readonly store: DirectoryStore,
    before: Promise<void> | undefined,
  ) {
    super();
    this.name = randomPath(store.directory);
    this.appender = new Appender(async () => {
      await before;
      return builtin('fs/promises').open(this.name, 'wx', 0o600).catch(explainNoDisk);
    });
  }

  override get path(): string | undefined {
    return this.isSaved || this.isDisposed ? undefined : this.name;
  }

  async finish(): Promise<void> {
    await this.appender.finish();
    await this.appender.file?.close();
  }

  fill(target: Buffer, at: number): Promise<void> {
    const read = async (): Promise<void> => {
      const file = this.handle ?? (await this.openByName().catch((error) => this.handleOr(error)));
      await fillFrom(file, at, target)
        .finally(() => this.checkUnchanged(file))
        .finally(() => (file === this.handle ? undefined : file.close()));
    };
    const inTurn = (): Promise<void> => this.store.limitReads(read);
    return this.isSaved ? fileSystem.betweenRenames(inTurn) : inTurn();
  }

  limitSaves(save: () => Promise<void>): Promise<void> {
    return this.store.limitSaves(save);
  }

  hasName(name: string): boolean {
    return this.name === name;
  }

  /** Takes another name, so that the file which is saved under `old` is not removed as this one. */
  async giveUp(old: string): Promise<void> {
    const name = randomPath(this.store.directory);
    if (this.handle === undefined) await fileSystem.nameExclusively(old, name);
    // Another save may have done the same meanwhile.
    if (this.name === old) this.name = name;
    else await fileSystem.removeFile(name);
  }

  /** A saved file shares its bytes with this one, and its owner may write to it. */
  private async checkUnchanged(file: FileHandle): Promise<void> {
    const original = await this.original;
    if (original === undefined || (await fileSystem.isUnchanged(file, original))) return;
    const cause = 'the upload cannot be read again, because its saved file has been changed';
    const error = new Error(`${cause}; with uploadDir, read or copy it before you edit that file`);
    throw Object.assign(error, { code: 'ERR_MULTIDICT_FILE_CHANGED' });
  }

  override async linkTo(destination: Destination): Promise<boolean> {
    await this.store.makeRoomFor(destination);
    if (this.original !== undefined) return false;
    this.original = fileSystem.markUnchanged(this.name).catch(() => undefined);
    try {
      this.isSaved = await destination.link(this.name, this.original);
    } finally {
      if (!this.isSaved) this.original = undefined;
    }
    if (this.isSaved) await this.unlinkEarly();
    return this.isSaved;
  }

  /** Keeps the file by a descriptor in place of its name, so that not even a crash leaves it behind. */
  protected override async unlinkEarly(): Promise<void> {
    if (this.handle !== undefined || unlinked >= MAX_UNLINKED) return;
    // On Windows, nobody could replace the saved file while it was open.
    if (this.isSaved && fileSystem.isWindows()) return;
    unlinked++;
    const file = await this.openByName().catch(ignore);
    if (file === undefined || this.handle !== undefined || this.isFreed) {
      unlinked--;
      return file?.close();
    }
    this.handle = closeWhenCollected(this, file);
    finalizer?.register(this, undefined, this);
    await fileSystem.removeFile(this.name).catch(ignore);
  }

  protected async free(): Promise<void> {
    await this.appender.stop();
    await this.appender.file?.close().catch(ignore);
    if (this.handle !== undefined) {
      finalizer?.unregister(this);
      unlinked--;
      await closeTemporary(this.handle);
    }
    if (this.appender.file !== undefined) await fileSystem.removeFile(this.name);
  }

  /** The file may have lost its name while it was being opened by that. */
  private handleOr(error: unknown): FileHandle {
    if (this.handle === undefined) throw error;
    return this.handle;
  }

  private openByName(): Promise<FileHandle> {
    return builtin('fs/promises').open(this.name, 'r');
  }
}

export class DirectoryStore implements FileStore {
  readonly directory: string;
  readonly limitSaves = saveLimiter();
  /** A file is open only while a piece of it is read, so any number of streams can be open. */
  readonly limitReads = readLimiter();
  private readonly files: OwnFile[] = [];
  private disposal: Promise<void> | undefined;

  constructor(directory: string) {
    this.directory = directory;
  }

  begin(): StoredRange {
    const earlier = this.finish();
    earlier?.catch(ignore);
    const storage = new OwnFile(this, earlier);
    // A decoder may still be giving what it had when the form failed.
    if (this.disposal !== undefined) void storage.appender.stop();
    this.files.push(storage);
    return { storage, start: 0, size: 0 };
  }

  append(bytes: Buffer): void {
    this.files[this.files.length - 1].appender.add(bytes);
  }

  flush(): Promise<void> | undefined {
    return this.files.at(-1)?.appender.flush();
  }

  finish(): Promise<void> | undefined {
    return this.files.at(-1)?.finish();
  }

  /** Makes way for a save to the `path` of one of these files. */
  async makeRoomFor({ path }: Destination): Promise<void> {
    const { basename, dirname, join } = builtin('path');
    const name = join(this.directory, basename(path));
    const file = this.files.find((one) => one.hasName(name));
    if (file === undefined) return;
    const { realpath } = builtin('fs/promises');
    if ((await realpath(dirname(path))) === (await realpath(this.directory)))
      await file.giveUp(name);
  }

  dispose(budget: MemoryBudget): Promise<void> {
    const all = async (): Promise<void> => {
      const results = await Promise.allSettled(this.files.map((file) => file.dispose(budget)));
      for (const result of results) if (result.status === 'rejected') throw result.reason;
    };
    return (this.disposal ??= all());
  }
}

function explainNoDisk(error: Error): never {
  error.message = `readForm: no file can be made in uploadDir (${error.message})`;
  throw error;
}
