// The two repairs that RFC 9112 asks of whoever receives a response: sections 5.1 and 5.2.
import { TOKEN, trimBlanks } from '../../fields/tokens';
import type { Fields } from './block';
import { scanBlock, ScanFault } from './scan';

const SPACE_BEFORE_COLON = new RegExp(`(^|\\n)(${TOKEN})([ \\t]+):`, 'g');
const FOLD = /\r?\n(?=[ \t])/g;

/** Scans field lines with each fold made one space, and no white space before a colon. */
export function scanRepaired(method: string, bytes: Buffer, maxFields: number): Fields | ScanFault {
  const scan = (text: string): Fields | ScanFault =>
    scanBlock(method, Buffer.from(text, 'latin1'), maxFields);
  const text = bytes.toString('latin1').replace(SPACE_BEFORE_COLON, '$1$2:$3');
  // First with every byte in its place, so that any other fault is reported where it stands.
  const checked = scan(text.replace(FOLD, (lineEnd) => ' '.repeat(lineEnd.length)));
  if (checked instanceof ScanFault) return checked;
  return scan(text.split(FOLD).map(trimBlanks).filter(Boolean).join(' '));
}
