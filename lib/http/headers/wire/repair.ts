// The two repairs that RFC 9112 asks a recipient to make in a response (sections 5.1 and 5.2).
import { TOKEN, trimBlanks } from '../../fields/tokens';
import type { Fields } from './block';
import { scanBlock, ScanFault } from './scan';

const SPACE_BEFORE_COLON = new RegExp(`(^|\\n)(${TOKEN})([ \\t]+):`, 'g');
const FOLD = /\r?\n(?=[ \t])/g;

/** Scans field lines after replacing each fold with a space, and removing spaces before a colon. */
export function scanRepaired(method: string, bytes: Buffer, maxFields: number): Fields | ScanFault {
  const scan = (text: string): Fields | ScanFault =>
    scanBlock(method, Buffer.from(text, 'latin1'), maxFields);
  const text = bytes.toString('latin1').replace(SPACE_BEFORE_COLON, '$1$2:$3');
  // The first scan keeps every offset, so that any other error is reported at the right position.
  const checked = scan(text.replace(FOLD, (lineEnd) => ' '.repeat(lineEnd.length)));
  if (checked instanceof ScanFault) return checked;
  return scan(text.split(FOLD).map(trimBlanks).filter(Boolean).join(' '));
}
