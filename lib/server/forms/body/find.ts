// Finding the body, and what the headers say of it, in each kind of request.
import type { Readable } from 'node:stream';
import { forEachPair, isIterable } from '../../../core/pairs';
import { contentLengthOf } from '../../../http/fields/joined-values';
import { tokenList } from '../../../http/fields/scanner';
import { isAuthorizer, refuseOtherEvent } from '../../aws/kinds';
import { bodyOf, fieldsOf, isBase64, validHeaders } from '../../aws/read';
import { edgeRequestOf, type LambdaEvent } from '../../../http/messages/event';
import { isStillEncoded, keptBody } from '../../../http/messages/kept-body';
import { refuseLostBytes } from '../../../http/messages/lost-bytes';
import { kindOf, type MessageKind } from '../../../http/messages/message';
import { isFetchHeaders } from '../../../http/messages/response';
import { announcesNoBody } from '../../../http/messages/whole-body';
import { isDiscarded } from '../../workarounds/dumped-flag';
import { isAsyncIterable, isReadable, isWebStream } from '../../../http/streams/chunks';
import { ownSource } from '../byte-streams/source-of';
import { typeName } from '../../../support/describe';
import { isUnencoded } from './codings';
import { consumed, DISCARDED, METHOD } from '../errors';
import type { ByteSource } from '../byte-streams/byte-input';

/**
 * A request of Node's `http` or `http2`, any other readable with `headers`, a fetch `Request`, a
 * Lambda event, or headers beside a `body`. The headers are an object, a `Headers` or a `HeaderMap`.
 */
export type FormRequest =
  | (AsyncIterable<unknown> & { readonly headers: object })
  | { readonly headers: object; readonly body: ByteSource | null }
  | (LambdaEvent & { readonly headers?: object | null | undefined });

/** What the kinds of request have between them. */
interface Traits {
  readonly headers?: unknown;
  readonly body?: unknown;
  readonly rawBody?: unknown;
  readonly isBase64Encoded?: unknown;
  readonly bodyUsed?: boolean;
  readonly signal?: AbortSignal;
}

/** A body that has not been read yet. */
export interface Body {
  readonly source: unknown;
  /** What `source` is. */
  readonly kind: MessageKind;
  /** Whether `source` is bytes that were decoded here, and so belong to nobody else. */
  readonly decoded: boolean;
  /** The Content-Type; `''` if there is none. */
  readonly type: string;
  /** The content codings, in lower case. */
  codings: string[];
  /** What Content-Length promises. */
  length: number | undefined;
  /** Whether the request says that it has no body, rather than one that may have been cut off. */
  readonly none: boolean;
  /** Whether its end shows that it is whole. A stream of unknown origin may end wherever it is cut. */
  readonly isFramed: boolean;
  /** A framework's bound on the whole body, as sent and as decoded. */
  limit?: number;
  /** The request's own signal, which says that the client has gone. */
  readonly signal?: AbortSignal;
}

type BodyHeaders = Partial<Record<'type' | 'encoding' | 'length' | 'chunked', string>>;

const KEYS = new Map<string, keyof BodyHeaders>([
  ['content-type', 'type'],
  ['content-encoding', 'encoding'],
  ['content-length', 'length'],
  ['transfer-encoding', 'chunked'],
]);

/** Bodies that a call has started on, which a second call would otherwise share with it. */
const claimed = new WeakSet<object>();

/** The headers that describe a body, each with its repeats joined. */
function bodyHeaders(headers: object): BodyHeaders {
  const found: BodyHeaders = {
    type: undefined,
    encoding: undefined,
    length: undefined,
    chunked: undefined,
  };
  const note = (name: unknown, value: unknown): void => {
    const key = KEYS.get(String(name).toLowerCase());
    if (key === undefined || value === undefined || value === null) return;
    const text = String(value);
    found[key] =
      found[key] === undefined || (found[key] === text && key !== 'encoding')
        ? text
        : `${found[key]}, ${text}`;
  };
  // Listing the `Headers` of h3 would undo what Node middleware has edited.
  if (isFetchHeaders(headers)) for (const name of KEYS.keys()) note(name, headers.get(name));
  else if (isIterable(headers)) forEachPair(METHOD, headers, note);
  else
    for (const name of Object.keys(headers)) note(name, (headers as Record<string, unknown>)[name]);
  return found;
}

function isConsumed(request: Traits, source: unknown): boolean {
  if (request.bodyUsed || (isWebStream(source) && source.locked)) return true;
  if (isAsyncIterable(source) && claimed.has(source)) return true;
  // A stream given as `body` may have had its head read off.
  return (
    isReadable(source) && source.readableDidRead && (source === request || source.readableEnded)
  );
}

/** A string stands for its UTF-8, unless its length shows that it has one character per byte. */
function bytesOfText(text: string, length: number | undefined, type: string): Buffer {
  refuseLostBytes(METHOD, text, type, length);
  const utf8 = Buffer.from(text);
  if (length === undefined || utf8.length <= length) return utf8;
  if (text.length !== length || /[\u0100-\uffff]/.test(text)) return utf8;
  const bytes = Buffer.from(text, 'latin1');
  // Urlencoded text that is not UTF-8 as bytes was text all along, and its length miscounted.
  return /^application\/x-www-form-urlencoded$/i.test(type) && bytes.toString().includes('\ufffd')
    ? utf8
    : bytes;
}

function headersAndSource(request: Traits, kind: MessageKind): [headers: unknown, source: unknown] {
  if (isReadable(request) || isAsyncIterable(request))
    return [(request as Traits).headers, request];
  const event = request as LambdaEvent;
  if (kind === 'event') {
    const headers = validHeaders(METHOD, fieldsOf(METHOD, event));
    const { body } = request;
    const edge = edgeRequestOf(event);
    if (edge !== undefined && !edge.body && headers.has('Content-Type')) {
      throw consumed('by CloudFront; turn on "Include body" for this function');
    }
    if (isAuthorizer(event) && !body && headers.has('Content-Type')) {
      throw consumed('by API Gateway, which gives an authorizer none');
    }
    // Text is left as it is, for the checks that any string gets.
    return [headers, typeof body === 'string' && !isBase64(event) ? body : bodyOf(METHOD, event)];
  }
  const { headers, body } = request;
  return [headers, request.isBase64Encoded === true ? bodyOf(METHOD, event) : body];
}

/** The body of a request. It is refused if something else has read it. */
export function findBody(given: unknown): Body {
  const request = (given ?? {}) as Traits;
  const outer = kindOf(request);
  const [headers, own] = headersAndSource(request, outer);
  const isStream = isReadable(own) || isAsyncIterable(own);
  const used = isConsumed(request, own);
  // Beside `rawBody`, a `body` that is no stream is what the host has made of it.
  const kept = used || !isStream ? keptBody(request) : undefined;
  if (typeof headers !== 'object' || headers === null || (kept ?? own) === undefined) {
    refuseOtherEvent(METHOD, given);
    const wanted = 'a readable with headers, a fetch Request or a Lambda event';
    throw new TypeError(`${METHOD}: expected ${wanted}, not ${typeName(given)}`);
  }
  const { type = '', encoding, length: promised, chunked } = bodyHeaders(headers);
  let length = promised === undefined ? undefined : contentLengthOf(promised);
  const codings =
    encoding === undefined
      ? []
      : tokenList(encoding.toLowerCase()).filter((one) => !isUnencoded(one));
  let source = kept ?? own ?? '';
  const decoded =
    typeof source === 'string' ||
    (kept === undefined && (outer === 'event' || (!isStream && request.isBase64Encoded === true)));
  if (typeof source === 'string') source = bytesOfText(source, length, type);
  if (source instanceof Uint8Array && source.length === 0) length ??= 0;

  const kind = source === request ? outer : kindOf(source);
  const unannounced = length === undefined && chunked === undefined;
  const body: Body = {
    source,
    kind,
    decoded,
    type,
    codings,
    length,
    none: length === 0 || (unannounced && (kind === 'synthetic' || announcesNoBody(request, kind))),
    isFramed: outer !== 'plain' || kind !== 'plain' || !isStream || chunked !== undefined,
    // Where Node gives a request a signal, that fires once a body parser has read it.
    signal: kept !== undefined || isReadable(source) ? undefined : request.signal,
  };
  if (kept !== undefined) {
    if (codings.length > 0 && !isStillEncoded(source as Buffer, length)) {
      [body.codings, body.length] = [[], undefined];
    }
    return body;
  }
  if (kind === 'http1' && source === request) {
    const announced = chunked !== undefined || Boolean(length);
    if (announced && isDiscarded(request as Readable)) throw consumed(DISCARDED);
  }
  if (used) throw consumed();
  return body;
}

/** Marks a body as being read. */
export function claim({ source }: Body): void {
  if (isAsyncIterable(source) && ownSource(source) === undefined) claimed.add(source);
}
