// Which system and C library this process runs on.
import { builtin } from '../../support/builtins';

/** A C library, spelt as in the file names that node-gyp-build reads. */
export type Libc = 'glibc' | 'musl';

/** An executable names its dynamic linker in its first page. */
const FIRST_PAGE_BYTES = 4096;

let libc: Libc | undefined;

/** The C library that this process uses, on Linux. The machine may have others installed. */
export function hostLibc(): Libc | undefined {
  return process.platform === 'linux' ? (libc ??= detectLibc()) : undefined;
}

/** This system in words, such as `linux-x64 with musl`. */
export function hostName(): string {
  const library = hostLibc();
  return `${process.platform}-${process.arch}${library ? ` with ${library}` : ''}`;
}

function detectLibc(): Libc {
  let refusal = '';
  for (const read of [readExecutableStart, readMemoryMap]) {
    try {
      const text = read();
      if (text.includes('/ld-musl-') || text.includes('-musl/libc.so')) return 'musl';
      if (text.includes('/ld-linux') || /\/libc(\.so\.6|-2\.\d+\.so)/.test(text)) return 'glibc';
    } catch (error) {
      // A sandbox may hide either file. If both fail, its message names the permission to grant.
      refusal ||= ` (${(error as Error).message})`;
    }
  }
  throw new Error(`found neither glibc nor musl in this process${refusal}`);
}

function readExecutableStart(): string {
  const fs = builtin('fs');
  const page = Buffer.allocUnsafe(FIRST_PAGE_BYTES);
  const descriptor = fs.openSync(process.execPath, 'r');
  try {
    return page.toString('latin1', 0, fs.readSync(descriptor, page, 0, FIRST_PAGE_BYTES, 0));
  } finally {
    fs.closeSync(descriptor);
  }
}

function readMemoryMap(): string {
  return builtin('fs').readFileSync('/proc/self/maps', 'latin1');
}
