import type { Charset } from '../../../core/encoding';
import { unescapeBytes } from '../../../http/fields/extended';
import { HeaderMap } from '../../../http/headers';
import { isTextual } from '../../../http/messages/text';
import { quoteKey } from '../../../support/describe';
import { keptSlice, keptText, MAX_SHARED_TEXT } from '../../../support/slices';
import { decodeSent, type SentText } from '../body/charsets';
import { isUnencoded } from '../body/codings';
import { malformed, addFieldToError, unsupported } from '../errors';
import { asciiParameter, type Parameterized, parseParameterized } from '../body/parameters';
import { encodedWords } from './encoded-words';
import { type TransferDecoder, transferDecoder } from './transfer';

/** What the headers of one part say. */
export interface PartHead {
  /** The header lines, one character per byte. */
  readonly text: string;
  readonly name: SentText;
  readonly filename: SentText | undefined;
  /** `either` is binary content that claims a charset: a field if it is valid text, else a file. */
  readonly kind: 'field' | 'file' | 'either';
  /** The media type in lower case, without parameters. */
  readonly type: string;
  readonly label: string | undefined;
  readonly decoder: TransferDecoder | undefined;
}

/** RFC 7578 has only the first, but clients built on mail libraries write the others. */
const DISPOSITIONS = ['form-data', 'attachment', 'inline', 'file'];
const PLAIN_NAME = '"((?!=)[ !#$&-~\\x80-\\xff]*)"';
/** The head that browsers write, with nothing in it to unescape or to doubt. */
const USUAL = new RegExp(
  `^Content-Disposition: form-data; name=${PLAIN_NAME}` +
    `(?:; filename=${PLAIN_NAME}\\r\\nContent-Type: ([a-z\\d.+/-]+))?$`,
);
/** A browser sends these in a name as they are, but no header value may hold them. */
const CONTROLS = /[^\t\n\r -~\x80-\xff]/g;

const unfold = (head: string): string => head.replace(/\r?\n(?=[ \t])/g, '');

/** The header lines of a part as a map, with control characters percent-escaped. */
export function partHeaders(head: string): HeaderMap {
  const text = unfold(head).replace(CONTROLS, encodeURIComponent);
  try {
    // The size has been checked, and bounds the number of fields.
    return HeaderMap.parse(text, { maxBytes: Infinity, maxFields: Infinity });
  } catch (error) {
    throw malformed("a part's headers are malformed", error);
  }
}

function single(headers: HeaderMap, name: string): string | undefined {
  const values = headers.getAll(name);
  if (new Set(values).size > 1) throw malformed(`a part has two different ${name} headers`);
  return values[0];
}

function sentName({ parameters, starred }: Parameterized, key: string): SentText | undefined {
  const { bytes, label, fault } = starred?.get(key)?.[0] ?? {};
  if (bytes === undefined && fault !== undefined) throw malformed(`a part's ${key}* ${fault}`);
  if (label !== undefined) return { bytes: bytes as string, label };
  const plain = bytes ?? parameters.get(key);
  if (plain === undefined) return undefined;
  // The three escapes of the HTML standard. Any other percent sign is text.
  return encodedWords(plain) ?? { bytes: unescapeBytes(plain, /%(?:22|0D|0A)/g) };
}

/** As {@link addFieldToError}, for names as they were sent. */
export function addSentNamesToError(
  error: unknown,
  name: SentText,
  filename: SentText | undefined,
  charset: Charset,
): unknown {
  const shown = filename && baseName(readableName(filename, charset));
  return addFieldToError(error, readableName(name, charset), shown);
}

/** A name decoded, or as it was sent if its own charset is unknown. */
export function readableName(sent: SentText, charset: Charset): string {
  try {
    return decodeSent(sent, charset);
  } catch {
    return sent.bytes;
  }
}

/**
 * Reads the header lines of a part by RFC 7578.
 *
 * @param unnamed - Whether it may lack a name, or any disposition.
 * @param charset - For the names in an error.
 */
export function describePart(head: string, unnamed: boolean, charset: Charset): PartHead {
  const part = describeUsual(head) ?? describeAny(head, unnamed, charset);
  if (head.length <= MAX_SHARED_TEXT) return part;
  const kept = (piece: string): string => keptText(piece, head.length);
  const keptName = ({ bytes, label }: SentText): SentText => ({
    bytes: kept(bytes),
    label: label && kept(label),
  });
  const { name, filename, type, label } = part;
  return {
    ...part,
    name: keptName(name),
    filename: filename && keptName(filename),
    type: kept(type),
    label: label && kept(label),
  };
}

function describeUsual(head: string): PartHead | undefined {
  const usual = USUAL.exec(head);
  if (usual === null) return undefined;
  const [, name, filename, type = 'text/plain'] = usual as (string | undefined)[];
  return {
    text: head,
    name: { bytes: name as string },
    filename: filename === undefined ? undefined : { bytes: filename },
    kind: filename === undefined ? 'field' : 'file',
    type,
    label: undefined,
    decoder: undefined,
  };
}

function describeAny(head: string, unnamed: boolean, charset: Charset): PartHead {
  const headers = partHeaders(head);
  const header = 'Content-Disposition';
  if (single(headers, header) === undefined && !unnamed) throw malformed(`a part has no ${header}`);
  // From the text rather than the map, so that control characters come through.
  const [, sent = ''] = /^content-disposition:(.*)/im.exec(unfold(head)) ?? [];
  const disposition = parseParameterized(header, sent);
  if (!DISPOSITIONS.includes(disposition.value) && !unnamed)
    throw malformed(`a part's ${header} is not form-data`);
  const name = sentName(disposition, 'name') ?? (unnamed ? { bytes: '' } : undefined);
  if (name === undefined) throw malformed('a part has no name');
  let filename: SentText | undefined;
  try {
    filename = sentName(disposition, 'filename');
    return { text: head, name, filename, ...describeContent(headers, filename !== undefined) };
  } catch (error) {
    throw addSentNamesToError(error, name, filename, charset);
  }
}

function describeContent(
  headers: HeaderMap,
  hasFilename: boolean,
): Pick<PartHead, 'kind' | 'type' | 'label' | 'decoder'> {
  const decoder = transferDecoder(single(headers, 'Content-Transfer-Encoding'));
  const coding = single(headers, 'Content-Encoding');
  const content = parseParameterized('Content-Type', single(headers, 'Content-Type') ?? '');
  const type = content.value || 'text/plain';
  const label = asciiParameter(content, 'charset');
  // Binary content without a file name is still a file: decoding it as text would damage it.
  const binary = label && isUnencoded(coding) ? 'either' : 'file';
  const kind = hasFilename ? 'file' : isTextual(type) ? 'field' : binary;
  // A file keeps its bytes as sent (RFC 7578, section 4.8). A field would be junk.
  if (kind === 'field' && !isUnencoded(coding)) {
    throw unsupported(`a field's Content-Encoding ${quoteKey(coding)} is unsupported`);
  }
  return { kind, type, label, decoder };
}

/** What follows the last separator of any system, unless that names a directory. */
export function baseName(path: string): string {
  const name = keptSlice(
    path,
    Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1,
    path.length,
  );
  return name === '.' || name === '..' ? '' : name;
}
