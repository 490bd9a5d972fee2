import { builtin } from '../../support/builtins';

type Content = AsyncIterable<Buffer>;

/** Writes a file that is not there yet, and removes it again if that fails. */
export async function createFile(
  path: string | URL,
  content: Content,
  mode: number | undefined,
): Promise<void> {
  const { open, rm, writeFile } = builtin('fs/promises');
  const file = await open(path, 'wx', mode);
  try {
    await writeFile(file, content).finally(() => file.close());
  } catch (error) {
    await rm(path, { force: true });
    throw error;
  }
}

/** Gives a file new content in one step, so that a failure leaves it the old. It keeps its mode. */
export async function replaceFile(path: string | URL, content: Content): Promise<void> {
  const { chmod, realpath, rename, rm, stat, writeFile } = builtin('fs/promises');
  const { dirname, join } = builtin('path');
  const target = await realpath(path);
  const old = await stat(target);
  // A device or a pipe must stay what it is.
  if (!old.isFile()) return writeFile(target, content);
  const draft = join(dirname(target), `.${builtin('crypto').randomUUID()}`);
  await createFile(draft, content, 0o600);
  try {
    await chmod(draft, old.mode & 0o777);
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}
