import { loadCodecs } from './library';

/** Python's encoding names that match no WHATWG label. The keys omit `-`, `_` and spaces. */
const PYTHON_ALIASES: Readonly<Record<string, string | undefined>> = {
  big5hkscs: 'big5',
  cp874: 'windows-874',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
  eucjp: 'euc-jp',
  euckr: 'euc-kr',
  iso2022jp: 'iso-2022-jp',
  iso885916: 'iso-8859-16',
  latin: 'windows-1252',
  latin7: 'iso-8859-13',
  latin8: 'iso-8859-14',
  latin9: 'iso-8859-15',
  latin10: 'iso-8859-16',
  maccyrillic: 'x-mac-cyrillic',
  macroman: 'macintosh',
  shiftjis: 'shift_jis',
  u8: 'utf-8',
  utf: 'utf-8',
  utf16: 'utf-16le',
  utf16be: 'utf-16be',
  utf16le: 'utf-16le',
};

/** The name of the encoding that a WHATWG label, or Python's spelling of one, stands for. */
export function encodingName(label: string): string | undefined {
  if (/^utf[-_]?8$/i.test(label)) return 'utf-8';
  const { normalizeEncoding } = loadCodecs();
  const name = normalizeEncoding(label);
  if (name !== null || !/^[\w -]+$/.test(label)) return name ?? undefined;
  const words = label.trim().toLowerCase().split(/[ _-]/);
  const joined = words.join('');
  const python = Object.hasOwn(PYTHON_ALIASES, joined) ? PYTHON_ALIASES[joined] : undefined;
  return normalizeEncoding(words.join('-')) ?? normalizeEncoding(joined) ?? python;
}
