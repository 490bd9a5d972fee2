// Saving is all or nothing: the content stands whole under a hidden name before it takes its own.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { readFlag } from '../../core/limits';
import { ignore } from '../../streams/chunks';
import { randomPath, removeFile } from '../../streams/temporary-file';
import { builtin } from '../../support/builtins';
import { typeName } from '../../support/describe';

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

const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException).code;

function pathText(path: unknown): string {
  if (typeof path === 'string' || Buffer.isBuffer(path)) return String(path);
  if (typeName(path) === 'URL') return builtin('url').fileURLToPath(path as URL);
  throw new TypeError(`${METHOD}: the path must be a string or a URL, not ${typeName(path)}`);
}

/** What `open` says of a file that must not be there. */
function exists(path: string): Error {
  const errno = -builtin('os').constants.errno.EEXIST;
  const error = new Error(`EEXIST: file already exists, open '${path}'`);
  return Object.assign(error, { errno, code: 'EEXIST', syscall: 'open', path });
}

async function using<T>(file: FileHandle, use: (file: FileHandle) => Promise<T>): Promise<T> {
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** A path that can be saved to, as far as can be told beforehand. */
export class Destination {
  private constructor(
    private readonly path: string,
    private readonly overwrite: boolean,
    private readonly mode: number | undefined,
    /** The file that is to be replaced, whose mode stays. */
    private readonly old: Stats | undefined,
  ) {}

  static async of(given: string | URL, options: SaveOptions | undefined): Promise<Destination> {
    const overwrite = readFlag(METHOD, options, 'overwrite', false);
    const { lstat, realpath, stat } = builtin('fs/promises');
    const path = pathText(given);
    const found = await lstat(path).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
    });
    if (found === undefined) return new Destination(path, overwrite, options?.mode, undefined);
    if (!overwrite) throw exists(path);
    const real = await realpath(path);
    return new Destination(real, overwrite, 0o600, await stat(real));
  }

  /** Saves what `write` writes. It is called only once there is a file to write to. */
  async write(write: (file: FileHandle) => Promise<void>): Promise<void> {
    const { open } = builtin('fs/promises');
    // A device or a pipe must stay what it is.
    if (this.old?.isFile() === false) return using(await open(this.path, 'w'), write);
    await this.viaTemporary(async (temporary) => {
      await using(await open(temporary, 'wx', this.mode), async (file) => {
        await write(file);
        if (this.old !== undefined) await file.chmod(this.old.mode & 0o777);
      });
      await this.publish(temporary);
    });
  }

  /** Saves a private file without copying it. Gives `false` where that cannot be done. */
  async link(source: string): Promise<boolean> {
    if (this.old?.isFile() === false) return false;
    const { chmod, link, open, unlink } = builtin('fs/promises');
    return this.viaTemporary(async (temporary) => {
      // Reading the umask would change it for a moment, under every other thread.
      const { mode } =
        this.old ?? (await using(await open(temporary, 'wx', this.mode), (file) => file.stat()));
      if (this.old === undefined) await unlink(temporary);
      try {
        await link(source, temporary);
      } catch {
        // Another file system, or one without links. Any other cause stops the copy too.
        return false;
      }
      try {
        await chmod(temporary, mode & 0o777);
        await this.publish(temporary);
        return true;
      } catch (error) {
        await chmod(source, 0o600).catch(ignore);
        throw error;
      }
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
      await removeFile(temporary).catch(ignore);
    }
  }

  private async publish(temporary: string): Promise<void> {
    const { link, open, rename } = builtin('fs/promises');
    if (this.overwrite) return rename(temporary, this.path);
    try {
      // Unlike a rename, this fails if a file has come there meanwhile.
      return await link(temporary, this.path);
    } catch (error) {
      if (codeOf(error) === 'EEXIST') throw exists(this.path);
    }
    await (await open(this.path, 'wx')).close();
    await rename(temporary, this.path).catch(async (error: unknown) => {
      await removeFile(this.path);
      throw error;
    });
  }
}
