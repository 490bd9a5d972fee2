// Saving is all or nothing: the content stands whole under a hidden name before it takes its own.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { readFlag } from '../../../core/options';
import { ignore } from '../../../http/streams/chunks';
import * as fileSystem from './file-system';
import { randomPath } from './temporary-file';
import { builtin } from '../../../support/builtins';
import { typeName } from '../../../support/describe';

/** How to save a file. */
export interface SaveOptions {
  /** Whether to replace a file that is there already, rather than reject. Default: `false`. */
  readonly overwrite?: boolean;
  /** The permissions of a new file, before the umask. Default: `0o666`. */
  readonly mode?: number;
}

/** The names of {@link SaveOptions}. */
export const SAVE_OPTIONS = ['overwrite', 'mode'];

const METHOD = 'save';

function pathText(path: unknown): string {
  if (typeof path === 'string' || Buffer.isBuffer(path)) return String(path);
  if (typeName(path) === 'URL') return builtin('url').fileURLToPath(path as URL);
  throw new TypeError(`${METHOD}: the path must be a string or a URL, not ${typeName(path)}`);
}

/** A path that can be saved to, as far as can be told beforehand. */
export class Destination {
  private constructor(
    readonly path: string,
    private readonly overwrite: boolean,
    private readonly mode: number | undefined,
    /** The file that is to be replaced, whose mode and group stay. */
    private readonly old: Stats | undefined,
  ) {}

  static async of(given: string | URL, options: SaveOptions | undefined): Promise<Destination> {
    const overwrite = readFlag(METHOD, options, 'overwrite', false);
    const { lstat, realpath, stat } = builtin('fs/promises');
    const path = pathText(given);
    fileSystem.checkFileName(METHOD, path);
    const found = await lstat(path).catch((error: unknown) => {
      if (fileSystem.codeOf(error) !== 'ENOENT') throw error;
    });
    if (found === undefined) return new Destination(path, overwrite, options?.mode, undefined);
    if (!overwrite) throw fileSystem.existsError(path);
    const real = await realpath(path).catch((error: Error) => {
      if (found.isSymbolicLink() && fileSystem.codeOf(error) === 'ENOENT')
        error.message = `${METHOD}: '${path}' is a symbolic link to a file that does not exist`;
      throw error;
    });
    const old = await stat(real);
    return new Destination(real, overwrite, old.mode & 0o777, old);
  }

  /** Saves what `write` writes. It is called only once there is a file to write to. */
  async write(write: (file: FileHandle) => Promise<void>): Promise<void> {
    const { open } = builtin('fs/promises');
    // A device or a pipe must stay what it is.
    if (this.old?.isFile() === false) return fileSystem.withFile(open(this.path, 'w'), write);
    await this.viaTemporary(async (temporary) => {
      await fileSystem.withFile(open(temporary, 'wx', this.mode), async (file) => {
        if (this.old !== undefined) await fileSystem.copyPermissions(file, this.old);
        await write(file);
      });
      await this.publish(temporary);
    });
  }

  /** Saves a private file without copying it. Gives `false` where the result would not be a copy's. */
  async link(source: string, stats: Promise<Stats | undefined>): Promise<boolean> {
    if (this.old?.isFile() === false || !fileSystem.canLink(this.mode)) return false;
    const { chmod, chown, link, open } = builtin('fs/promises');
    return this.viaTemporary(async (temporary) => {
      // An empty file shows what the umask and the folder give a new one.
      const wanted =
        this.old ?? (await fileSystem.withFile(open(temporary, 'wx', this.mode), (f) => f.stat()));
      if (this.old === undefined) await fileSystem.removeFile(temporary);
      try {
        await link(source, temporary);
        const own = await stats;
        if (own === undefined) return false;
        if (own.gid !== wanted.gid) await chown(temporary, -1, wanted.gid);
        if (own.mode !== wanted.mode) await chmod(temporary, wanted.mode & 0o777);
      } catch {
        // Another file system, or one that refuses these calls. Any other cause stops the copy too.
        return false;
      }
      await this.publish(temporary).catch(async (error: unknown) => {
        await chmod(source, 0o600).catch(ignore);
        throw error;
      });
      return true;
    });
  }

  private async viaTemporary<T>(use: (temporary: string) => Promise<T>): Promise<T> {
    const temporary = randomPath(builtin('path').dirname(this.path), '.');
    try {
      return await use(temporary);
    } catch (error) {
      // The caller does not know the temporary name.
      const failure = error as NodeJS.ErrnoException | undefined;
      if (failure?.path === temporary) {
        failure.message = failure.message.replace(temporary, () => this.path);
        failure.path = this.path;
      }
      throw error;
    } finally {
      await fileSystem.removeFile(temporary).catch(ignore);
    }
  }

  private publish(temporary: string): Promise<void> {
    if (this.overwrite) return fileSystem.renameFile(temporary, this.path);
    return fileSystem.nameExclusively(temporary, this.path, this.mode);
  }
}
