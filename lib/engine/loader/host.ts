import { builtin } from '../../support/builtins';

/** A C library, spelt as in the file names that node-gyp-build reads. */
export type Libc = 'glibc' | 'musl';

/** An executable names its dynamic linker in its first page. */
const HEAD_BYTES = 4096;

let libc: Libc | undefined;

/** The C library of this process on Linux, whatever else the machine has installed. */
export function hostLibc(): Libc | undefined {
  if (process.platform !== 'linux') return undefined;
  const fs = builtin('fs');
  libc ??= libcIn(executableHead) ?? libcIn(() => fs.readFileSync('/proc/self/maps', 'latin1'));
  if (libc === undefined) throw new Error('found neither glibc nor musl in this process');
  return libc;
}

/** This system in words, such as `linux-x64 with musl`. */
export function hostName(): string {
  const library = hostLibc();
  return `${process.platform}-${process.arch}${library ? ` with ${library}` : ''}`;
}

function executableHead(): string {
  const fs = builtin('fs');
  const head = Buffer.allocUnsafe(HEAD_BYTES);
  const descriptor = fs.openSync(process.execPath, 'r');
  try {
    return head.toString('latin1', 0, fs.readSync(descriptor, head, 0, HEAD_BYTES, 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

function libcIn(read: () => string): Libc | undefined {
  let text: string;
  try {
    text = read();
  } catch {
    // A sandbox may hide either source; the caller has the other, and an error of its own.
    return undefined;
  }
  if (text.includes('/ld-musl-') || text.includes('-musl/libc.so')) return 'musl';
  if (text.includes('/ld-linux') || /\/libc(\.so\.6|-2\.\d+\.so)/.test(text)) return 'glibc';
  return undefined;
}
