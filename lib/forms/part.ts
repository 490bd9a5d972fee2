import type { Charset } from '../encoding';
import { splitExtended, unescapeBytes } from '../fields/extended';
import { HeaderMap } from '../headers';
import { quoteKey } from '../support/describe';
import { decodeLabelled } from './charsets';
import { malformed, unsupported } from './errors';
import { parseParameterized } from './parameters';

/** A name or a value as sent. Its charset may be told only by a later part. */
export interface SentText {
  readonly bytes: Buffer;
  /** Its own charset, if it has one. */
  readonly label?: string;
}

/** What the headers of one part say. */
export interface Part {
  readonly name: SentText;
  readonly filename: SentText | undefined;
  readonly isFile: boolean;
  /** The media type in lower case, without parameters. */
  readonly type: string;
  readonly label: string | undefined;
}

const TEXTUAL = /^text\/|[/+](json|xml|x-www-form-urlencoded)$/;
const UNENCODED = /^(7bit|8bit|binary|identity|)$/i;
/** A browser sends these in a name as they are, but no header value may hold them. */
const CONTROLS = /[^\t\n\r -~\x80-\xff]/g;

const unfold = (head: string): string => head.replace(/\r\n(?=[ \t])/g, '');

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

function sentName(parameters: ReadonlyMap<string, string>, key: string): SentText | undefined {
  if (parameters.has(`${key}*0`) || parameters.has(`${key}*0*`)) {
    throw unsupported(`a ${key} split over several parameters is not supported`);
  }
  const extended = parameters.get(`${key}*`);
  if (extended === undefined) {
    const plain = parameters.get(key);
    // The three escapes of the HTML standard. Any other percent sign is text.
    return plain === undefined
      ? undefined
      : { bytes: Buffer.from(unescapeBytes(plain, /%(?:22|0D|0A)/g), 'latin1') };
  }
  const [label, escaped] = splitExtended(extended) ?? [];
  if (escaped === undefined) throw malformed(`a part's ${key}* lacks its charset`);
  return { bytes: Buffer.from(unescapeBytes(escaped), 'latin1'), label };
}

/** Refuses content that would have to be decompressed or decoded first. */
export function checkUnencoded(header: string, value = ''): void {
  if (!UNENCODED.test(value)) throw unsupported(`the ${header} ${quoteKey(value)} is unsupported`);
}

/** Reads the header lines of a part by RFC 7578. */
export function describePart(head: string): Part {
  const headers = partHeaders(head);
  for (const name of ['Content-Transfer-Encoding', 'Content-Encoding']) {
    checkUnencoded(name, single(headers, name));
  }
  const header = 'Content-Disposition';
  if (single(headers, header) === undefined) throw malformed(`a part has no ${header}`);
  // From the text rather than the map, so that control characters come through.
  const [, sent = ''] = /^content-disposition:(.*)/im.exec(unfold(head)) ?? [];
  const { value, parameters } = parseParameterized(header, sent);
  if (value !== 'form-data') throw malformed(`a part's ${header} is not form-data`);
  const name = sentName(parameters, 'name');
  if (name === undefined) throw malformed('a part has no name');

  const filename = sentName(parameters, 'filename');
  const content = parseParameterized('Content-Type', single(headers, 'Content-Type') ?? '');
  const type = content.value || 'text/plain';
  const label = content.parameters.get('charset');
  // Binary content without a file name is still a file: decoding it as text would damage it.
  const isFile = filename !== undefined || (!label && !TEXTUAL.test(type));
  return { name, filename, isFile, type, label };
}

/** Decodes text by its own charset, or else by the form's. */
export function decodeSent({ bytes, label }: SentText, charset: Charset): string {
  return label ? decodeLabelled(bytes, label) : charset.decode(bytes);
}
