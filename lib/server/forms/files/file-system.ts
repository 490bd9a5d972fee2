// Operations on files that differ between systems and mounts.
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { builtin } from '../../../support/builtins';
import { ignore } from '../../../http/streams/chunks';
import { limitConcurrency } from './concurrency';

/** Calls `use`, and then closes the file. */
export async function withFile<T>(
  opening: Promise<FileHandle>,
  use: (file: FileHandle) => Promise<T>,
): Promise<T> {
  const file = await opening;
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** The `code` of a system error. */
export const codeOf = (error: unknown): unknown => (error as NodeJS.ErrnoException).code;

export const isWindows = (): boolean => process.platform === 'win32';

/** On Windows, `a:b` is a hidden stream of the file `a`. Opening it would leave an empty `a` behind. */
export function checkFileName(method: string, path: string): void {
  if (!isWindows() || !builtin('path').win32.basename(path).includes(':')) return;
  const error = new Error(`${method}: on Windows, a file's name cannot have a colon: '${path}'`);
  throw Object.assign(error, { code: 'EINVAL', path });
}

/** What Windows says of a file that is open elsewhere, as in a virus scanner. */
const IN_USE: readonly unknown[] = ['EPERM', 'EACCES', 'EBUSY'];
/** The waits double up to this, and so add up to 1.3 seconds. */
const LAST_WAIT_MS = 640;

async function retryWhileInUse(change: () => Promise<void>): Promise<void> {
  for (let wait = 10; ; wait *= 2) {
    try {
      return await change();
    } catch (error) {
      if (!isWindows() || !IN_USE.includes(codeOf(error)) || wait > LAST_WAIT_MS) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, wait));
  }
}

const oneAtATime = limitConcurrency(1);

/** Windows cannot replace a file that is open, so there `work` never overlaps a {@link renameFile}. */
export function betweenRenames(work: () => Promise<void>): Promise<void> {
  return isWindows() ? oneAtATime(work) : work();
}

/** Renames a file, in place of any that has the new name. */
export function renameFile(from: string, to: string): Promise<void> {
  return retryWhileInUse(() => betweenRenames(() => builtin('fs/promises').rename(from, to)));
}

/** Removes a file, unless it is already missing. */
export async function removeFile(path: string): Promise<void> {
  try {
    await retryWhileInUse(() => builtin('fs/promises').unlink(path));
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
}

/** What `open` says of a file that must not be there. */
export function existsError(path: string): Error {
  const errno = -builtin('os').constants.errno.EEXIST;
  const error = new Error(`EEXIST: file already exists, open '${path}'`);
  return Object.assign(error, { errno, code: 'EEXIST', syscall: 'open', path });
}

/** On Windows, removing one name of a read-only file makes it writable under its others. */
export const canLink = (mode = 0o666): boolean => !isWindows() || (mode & 0o200) !== 0;

/** Gives the file `from`, made with `mode`, a name that nothing may have. It may keep its old one too. */
export async function nameExclusively(from: string, to: string, mode?: number): Promise<void> {
  const { link, open } = builtin('fs/promises');
  try {
    // Unlike a rename, this fails if a file has come there meanwhile.
    if (canLink(mode)) return await link(from, to);
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw existsError(to);
  }
  await (await open(to, 'wx')).close();
  await renameFile(from, to).catch(async (error: unknown) => {
    await removeFile(to);
    throw error;
  });
}

/** Gives `file` the group and the mode of `old`, as far as the system permits. */
export async function copyPermissions(file: FileHandle, old: Stats): Promise<void> {
  await file.chown(-1, old.gid).catch(ignore);
  await file.chmod(old.mode & 0o777).catch(async (error: unknown) => {
    if ((await file.stat()).mode & ~old.mode & 0o777) throw error;
  });
}

/**
 * Gives what {@link isUnchanged} needs. File times are coarse, so a write soon after the last would
 * not show; this therefore sets the time back by a millisecond.
 */
export async function markUnchanged(path: string): Promise<Stats> {
  const { stat, utimes } = builtin('fs/promises');
  const stats = await stat(path);
  await utimes(path, stats.atime, (stats.mtimeMs - 1) / 1000);
  return stats;
}

/** Whether a file shows no write since it was marked. Its owner may have given it an earlier time. */
export async function isUnchanged(file: FileHandle, marked: Stats): Promise<boolean> {
  const { size, mtimeMs } = await file.stat();
  return size === marked.size && mtimeMs < marked.mtimeMs;
}
