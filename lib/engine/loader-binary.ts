// A damaged library, or one for another C library, can kill the process inside `dlopen`, beyond any
// `catch`. So each file is examined first.
import { fs, hostLibc } from './loader-host';

/** The part of prebuilds/manifest.json that is read at run time. */
interface Manifest {
  readonly binaries?: Readonly<Record<string, { size: number; checksum: number } | undefined>>;
}

/** This system's binary in a `prebuilds` folder, if there is one. */
export function findPrebuild(folder: string): string | undefined {
  const libc = hostLibc();
  const name = libc ? `multidict-native.${libc}.node` : 'multidict-native.node';
  const file = `${folder}/${process.platform}-${process.arch}/${name}`;
  return fs().existsSync(file) ? file : undefined;
}

/** Throws unless the file is safe to hand to the dynamic linker. */
export function checkBinary(file: string): void {
  const bytes = fs().readFileSync(file);
  const record = recordOf(file);
  if (record !== undefined) {
    if (bytes.length !== record.size || checksum(bytes) !== record.checksum) {
      throw new Error(`${file} is damaged: it does not match its checksum`);
    }
  } else if (isTruncatedElf(bytes)) {
    throw new Error(`${file} is damaged: it is cut short`);
  }
  const host = hostLibc();
  if (host === undefined) return;
  const text = bytes.toString('latin1');
  const needsOther =
    host === 'musl'
      ? text.includes('\0libc.so.6\0')
      : text.includes('\0libc.so\0') || text.includes('\0libc.musl-');
  if (needsOther) throw new Error(`${file} was built for a C library other than ${host}`);
}

/** What the manifest says of a file that lies in a `prebuilds` folder, or in a copy of one. */
function recordOf(file: string): { size: number; checksum: number } | undefined {
  const parts = file.replaceAll('\\', '/').split('/');
  const name = parts.splice(-2).join('/');
  const manifest = `${parts.join('/')}/manifest.json`;
  if (!fs().existsSync(manifest)) return undefined;
  return (JSON.parse(fs().readFileSync(manifest, 'utf8')) as Manifest).binaries?.[name];
}

/**
 * A check against accidents, not attackers: loading `node:crypto` would cost more than the rest of
 * the package. Each step is a bijection of the sum, so a change to any one word always shows.
 * scripts/lib/manifest.js writes the same sum.
 */
function checksum(bytes: Uint8Array): number {
  const padded = new Uint8Array((bytes.length + 3) & ~3);
  padded.set(bytes);
  const words = new Int32Array(padded.buffer);
  let sum = 0;
  for (let i = 0, count = words.length; i < count; i++) {
    sum = (((sum << 5) | (sum >>> 27)) + words[i]) | 0;
  }
  return sum >>> 0;
}

/**
 * Whether an ELF file ends before its section table, which linkers write last. Mapping such a file
 * ends in SIGBUS. macOS and Windows make this check themselves.
 */
function isTruncatedElf(bytes: Buffer): boolean {
  if (bytes.toString('latin1', 0, 4) !== '\x7fELF') return false;
  if (bytes.length < 64) return true;
  const header = new DataView(bytes.buffer, bytes.byteOffset, 64);
  const [wide, little] = [bytes[4] === 2, bytes[5] === 1];
  const offset = wide ? Number(header.getBigUint64(40, little)) : header.getUint32(32, little);
  const entrySize = header.getUint16(wide ? 58 : 46, little);
  const entries = header.getUint16(wide ? 60 : 48, little);
  return offset + entrySize * entries > bytes.length;
}
