// A damaged library, or one for another C library, can kill the process inside `dlopen`, beyond any
// `catch`. So each file is examined first.
import { builtin } from '../../support/builtins';
import { hostLibc } from './host';

/** The part of an entry of prebuilds/manifest.json that is read at run time. */
interface Recorded {
  readonly size: number;
  readonly checksum: number;
}

/** Where this system's binary lies in a `prebuilds` folder. */
export function prebuildName(): string {
  const libc = hostLibc();
  return `${process.platform}-${process.arch}/multidict-native${libc ? `.${libc}` : ''}.node`;
}

/** This system's binary in a `prebuilds` folder, if there is one. */
export function findPrebuild(folder: string): string | undefined {
  const file = `${folder}/${prebuildName()}`;
  return builtin('fs').existsSync(file) ? file : undefined;
}

/** Throws unless the file is safe to hand to the dynamic linker. */
export function checkBinary(file: string): void {
  const bytes = builtin('fs').readFileSync(file);
  const recorded = recordOf(file);
  if (recorded && (bytes.length !== recorded.size || checksum(bytes) !== recorded.checksum)) {
    throw new Error(`${file} is damaged: it does not match its checksum`);
  }
  if (!recorded && isTruncatedElf(bytes)) throw new Error(`${file} is damaged: it is cut short`);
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
function recordOf(file: string): Recorded | undefined {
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
 * The file as one number, modulo a prime: a check against accidents, not attackers. Loading
 * `node:crypto`, or a loop over the bytes in code not yet compiled, would slow every start.
 */
export function checksum(bytes: Buffer): number {
  let sum = 1n;
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    sum = BigInt(`0x${sum.toString(16)}${bytes.toString('hex', at, at + CHUNK_BYTES)}`) % PRIME;
  }
  return Number(sum);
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
