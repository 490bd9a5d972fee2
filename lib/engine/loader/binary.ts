// Finds and checks a binary. A damaged one, or one built for another C library, can crash the
// process inside `dlopen`, where no `catch` helps. So each file is checked before it is loaded.
import { builtin } from '../../support/builtins';
import { hostLibc } from './host';

/** The part of an entry of prebuilds/manifest.json that is read at run time. */
interface ManifestEntry {
  readonly size: number;
  readonly checksum: number;
}

/** The path of this system's binary, relative to a `prebuilds` folder. */
export function prebuildName(): string {
  const libc = hostLibc();
  return `${process.platform}-${process.arch}/multidict-native${libc ? `.${libc}` : ''}.node`;
}

/** This system's binary in a `prebuilds` folder, if there is one. */
export function findPrebuild(folder: string): string | undefined {
  const file = `${folder}/${prebuildName()}`;
  return builtin('fs').existsSync(file) ? file : undefined;
}

/** Throws unless the file is safe to pass to the dynamic linker. */
export function checkBinary(file: string): void {
  const bytes = builtin('fs').readFileSync(file);
  const entry = readManifestEntry(file);
  if (entry && (bytes.length !== entry.size || checksum(bytes) !== entry.checksum)) {
    throw new Error(`${file} is damaged: it does not match its checksum`);
  }
  if (!entry && isTruncatedElf(bytes)) throw new Error(`${file} is damaged: it is cut short`);
  const host = hostLibc();
  if (host === undefined) return;
  const text = bytes.toString('latin1');
  const needsOtherLibc =
    host === 'musl'
      ? text.includes('\0libc.so.6\0')
      : text.includes('\0libc.so\0') || text.includes('\0libc.musl-');
  if (needsOtherLibc) throw new Error(`${file} was built for a C library other than ${host}`);
}

/** The manifest's entry for a binary, if the binary is in a `prebuilds` folder or a copy of one. */
function readManifestEntry(file: string): ManifestEntry | undefined {
  const [fs, path] = [builtin('fs'), builtin('path')];
  const folder = path.dirname(file);
  const manifest = `${path.dirname(folder)}/manifest.json`;
  if (!fs.existsSync(manifest)) return undefined;
  try {
    const { binaries } = JSON.parse(fs.readFileSync(manifest, 'utf8'));
    return binaries?.[`${path.basename(folder)}/${path.basename(file)}`];
  } catch (cause) {
    throw new Error(`${manifest} is unreadable: ${(cause as Error).message}`, { cause });
  }
}

/** The largest prime below 2 ** 32. */
const PRIME = 4294967291n;

/** Some runtimes limit the size of a BigInt, or parse a long one in quadratic time. */
const CHUNK_BYTES = 4096;

/**
 * Reads the file as one number, and returns it modulo a prime. This detects accidents, not
 * tampering. Loading `node:crypto` would slow every start, and so would a loop over the bytes,
 * which V8 has not optimised yet at that point.
 */
export function checksum(bytes: Buffer): number {
  let sum = 1n;
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    sum = BigInt(`0x${sum.toString(16)}${bytes.toString('hex', at, at + CHUNK_BYTES)}`) % PRIME;
  }
  return Number(sum);
}

/**
 * Whether an ELF file ends before its section table, which linkers write last. Loading such a file
 * raises SIGBUS. macOS and Windows make this check themselves.
 */
function isTruncatedElf(bytes: Buffer): boolean {
  if (bytes.toString('latin1', 0, 4) !== '\x7fELF') return false;
  if (bytes.length < 64) return true;
  const header = new DataView(bytes.buffer, bytes.byteOffset, 64);
  const [is64Bit, isLittleEndian] = [bytes[4] === 2, bytes[5] === 1];
  const offset = is64Bit
    ? Number(header.getBigUint64(40, isLittleEndian))
    : header.getUint32(32, isLittleEndian);
  const entrySize = header.getUint16(is64Bit ? 58 : 46, isLittleEndian);
  const entries = header.getUint16(is64Bit ? 60 : 48, isLittleEndian);
  return offset + entrySize * entries > bytes.length;
}
