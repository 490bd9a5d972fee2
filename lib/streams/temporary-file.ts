import type { FileHandle } from 'node:fs/promises';
import { builtin } from '../support/builtins';
import { typeName } from '../support/describe';
import { ignore } from './chunks';

/** Closes the file of an owner that was dropped without being disposed of. Not every host can. */
const abandoned =
  typeof FinalizationRegistry === 'undefined'
    ? undefined
    : new FinalizationRegistry<FileHandle>((file) => void file.close().catch(ignore));

/** A `tempDir` option's value, checked. */
export function readTempDir(method: string, directory: unknown): string | undefined {
  if (directory === undefined || typeof directory === 'string') return directory;
  throw new TypeError(`${method}: tempDir must be a string, not ${typeName(directory)}`);
}

/** The error for using content after its `dispose()`. */
export function disposed(method: string): Error {
  const error = new Error(`${method}: the content has been disposed of`);
  return Object.assign(error, { code: 'ERR_MULTIDICT_DISPOSED' });
}

/**
 * Opens a file that lasts no longer than `owner`. It loses its name before anything is written, so
 * nobody else can open it and not even a crash leaves it behind.
 */
export async function openTemporary(
  owner: object,
  directory: string | undefined,
): Promise<FileHandle> {
  const { open, unlink } = builtin('fs/promises');
  const name = `multidict-${builtin('crypto').randomUUID()}`;
  const path = builtin('path').join(directory ?? builtin('os').tmpdir(), name);
  const file = await open(path, 'wx+', 0o600);
  try {
    await unlink(path);
  } catch (error) {
    await file.close();
    throw error;
  }
  abandoned?.register(owner, file, file);
  return file;
}

export function closeTemporary(file: FileHandle): Promise<void> {
  abandoned?.unregister(file);
  return file.close();
}

/** Up to `size` bytes of a file from position `at`. */
export async function readAt(file: FileHandle, at: number, size: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(size), 0, size, at);
  return buffer.subarray(0, bytesRead);
}

/** Writes all of `pieces`, end to end, at position `at`. */
export async function writeAt(file: FileHandle, at: number, pieces: Buffer[]): Promise<void> {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  if (size === 0) return;
  const { bytesWritten } = await file.writev(pieces, at);
  if (bytesWritten === size) return;
  await writeAt(file, at + bytesWritten, [Buffer.concat(pieces).subarray(bytesWritten)]);
}
