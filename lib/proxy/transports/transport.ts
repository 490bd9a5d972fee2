// The one interface between an exchange and each way to reach a target.
import type { Duplex, Readable, Writable } from 'node:stream';
import type { HeaderMap } from '../../headers/header-map';
import { watchBody } from '../../streams/watch-body';

/** Where a proxy connects. No request has a say in it. */
export interface Origin {
  /** Such as `https://example.com:8443`. */
  readonly origin: string;
  readonly secure: boolean;
  /** A name or an address, without brackets. */
  readonly hostname: string;
  readonly port: number;
  /** The name for TLS to ask for; `''` for an address. */
  readonly servername: string;
}

/** A request to send. Its fields have one Host, and frame the body as HTTP/1 does. */
export interface Outgoing {
  readonly method: string;
  readonly path: string;
  readonly headers: HeaderMap;
  /** The bytes of the body; `undefined` if that is not known. */
  readonly length: number | undefined;
}

/** The head of a response, one character for each byte. */
export interface Incoming {
  readonly statusCode: number;
  readonly statusMessage?: string | undefined;
  readonly httpVersion: string;
  readonly rawHeaders: readonly string[];
  /** The object of node:http2, which says what is sensitive. */
  readonly headers?: Readonly<Record<string, string | string[] | undefined>>;
}

/** `refused`: the target says that it did nothing. `stale`: a connection that was kept open had gone. */
export type Unanswered = 'refused' | 'stale' | undefined;

/** Hears of one call. None of its methods throws, and it ignores what follows an end, an error or an abort. */
export interface Listener {
  onInterim(head: Incoming): void;
  /** @param isLast - Whether the head is known to be all of the response. `onEnd` still follows. */
  onHead(head: Incoming, isLast: boolean): void;
  /** Gives `false` to have no more until {@link Call.resume}. */
  onData(chunk: Buffer): boolean;
  /** The response has come whole. */
  onEnd(trailers: readonly string[]): void;
  onUpgrade(head: Incoming, socket: Duplex): void;
  onError(error: Error, unanswered?: Unanswered): void;
}

/** One request on its way. */
export interface Call {
  /** Takes the body, unless its length is 0. */
  readonly body: Writable | undefined;
  resume(): void;
  /** @param isSilent - Whether the target has timed out, so that its connection is not to be trusted. */
  abort(isSilent: boolean): void;
}

export interface Transport {
  /** Whether it can carry this request and its answer whole. Without the method, it can. */
  carries?(request: Outgoing): boolean;
  /** Throws only for a request that it cannot express. It reports no error before it returns. */
  send(request: Outgoing, listener: Listener): Call;
  /** Closes the connections that it has opened itself. */
  close(): Promise<void> | void;
}

export function cutShort(): Error {
  return Object.assign(new Error('the response was cut off'), { code: 'ERR_MULTIDICT_TRUNCATED' });
}

/** Whether an error says that the other side has closed the connection. */
export function isReset({ code }: NodeJS.ErrnoException): boolean {
  return code === 'ECONNRESET' || code === 'EPIPE';
}

/** Gives a response's body to `listener`, and ends it only if it came whole. */
export function relayAnswer(
  body: Readable,
  listener: Listener,
  trailers: () => readonly string[],
): void {
  const isWhole = watchBody(body);
  body.on('data', (chunk: Buffer) => listener.onData(chunk) || body.pause());
  body.on('end', () => (isWhole() ? listener.onEnd(trailers()) : listener.onError(cutShort())));
  body.on('error', (error) => listener.onError(error));
}
