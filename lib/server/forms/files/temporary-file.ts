import type { FileHandle } from 'node:fs/promises';
import { builtin } from '../../../support/builtins';
import { typeName } from '../../../support/describe';
import { ignore } from '../../../http/streams/chunks';
import { isWindows, removeFile } from './file-system';

/** A `FinalizationRegistry`, where the runtime has them. */
export function createFinalizer<T>(clean: (held: T) => void): FinalizationRegistry<T> | undefined {
  return typeof FinalizationRegistry === 'undefined' ? undefined : new FinalizationRegistry(clean);
}

/** Closes a file whose owner was garbage-collected without `dispose()`. */
const finalizer = createFinalizer((file: FileHandle) => void file.close().catch(ignore));

/** Validates the `tempDir` option. */
export function readTempDir(method: string, directory: unknown): string | undefined {
  if (directory === undefined || typeof directory === 'string') return directory;
  throw new TypeError(`${method}: tempDir must be a string, not ${typeName(directory)}`);
}

/** The error for using content after its `dispose()`. */
export function disposed(method: string): Error {
  const error = new Error(`${method}: the content has been disposed of`);
  return Object.assign(error, { code: 'ERR_MULTIDICT_DISPOSED' });
}

/** A path in `directory` that no other file has, and that nobody can guess. */
export function randomPath(directory: string, prefix = 'multidict-'): string {
  return builtin('path').join(directory, prefix + builtin('crypto').randomUUID());
}

/** Closes `file` when `owner` is garbage-collected, unless {@link closeTemporary} runs first. */
export function closeWhenCollected(owner: object, file: FileHandle): FileHandle {
  finalizer?.register(owner, file, file);
  return file;
}

/** The system's folder for temporary files. */
function defaultTempDir(): string {
  const os = builtin('os');
  try {
    return os.tmpdir();
  } catch (error) {
    // Deno without --allow-env refuses to read TMPDIR, which then counts as unset. Windows has no
    // fixed folder to use instead, so there the error stands; it names the permission.
    if (isWindows()) throw error;
    return '/tmp';
  }
}

/**
 * Opens a file that lasts no longer than `owner`. The file is unlinked before anything is written,
 * so nobody else can open it, and not even a crash leaves it behind.
 */
export async function openTemporary(
  owner: object,
  directory: string | undefined,
): Promise<FileHandle> {
  const path = randomPath(directory ?? defaultTempDir());
  const file = await builtin('fs/promises').open(path, 'wx+', 0o600);
  try {
    await removeFile(path);
  } catch (error) {
    await file.close();
    throw error;
  }
  return closeWhenCollected(owner, file);
}

export function closeTemporary(file: FileHandle): Promise<void> {
  finalizer?.unregister(file);
  return file.close();
}

/** Reads up to `size` bytes of a file from position `at`. */
export async function readAt(file: FileHandle, at: number, size: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(size), 0, size, at);
  return buffer.subarray(0, bytesRead);
}

/** Fills `target` from position `at` of a file. */
export async function fillFrom(file: FileHandle, at: number, target: Buffer): Promise<void> {
  for (let done = 0; done < target.length;) {
    // One call reads less than 2 GiB.
    const wanted = Math.min(target.length - done, 2 ** 30);
    const { bytesRead } = await file.read(target, done, wanted, at + done);
    if (bytesRead === 0) throw new Error('the file that holds the upload has been cut short');
    done += bytesRead;
  }
}

/** Writes all of `pieces`, end to end: at position `at`, or else where the last write ended. */
export async function writeAt(
  file: FileHandle,
  at: number | undefined,
  pieces: Buffer[],
): Promise<void> {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  if (size === 0) return;
  const { bytesWritten } = await file.writev(pieces, at);
  if (bytesWritten === size) return;
  await writeAt(file, at === undefined ? at : at + bytesWritten, [
    Buffer.concat(pieces).subarray(bytesWritten),
  ]);
}
