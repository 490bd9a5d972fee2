// The one interface between an exchange and each way to reach a target.
import type { Socket } from 'node:net';
import type { Readable, Writable } from 'node:stream';
import type { HeaderMap } from '../../../http/headers/header-map';
import { watchBody } from '../../../http/streams/watch-body';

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

/** Receives the events of one call. No method throws, and each ignores what follows an end or an error. */
export interface Listener {
  /** The request is ready for its body. This is called once, and never for a length of 0. */
  onWritable(body: Writable): void;
  onInterim(head: Incoming): void;
  /** @param isLast - Whether the head is known to be all of the response. `onEnd` still follows. */
  onHead(head: Incoming, isLast: boolean): void;
  /** Returns `false` to pause the response until {@link Call.resume}. */
  onData(chunk: Buffer): boolean;
  /** The response has come whole. */
  onEnd(trailers: readonly string[]): void;
  onUpgrade(head: Incoming, socket: Socket): void;
  /** @param isStale - Whether a kept connection turned out to be closed, before any byte of an answer. */
  onError(error: Error, isStale?: boolean): void;
}

/** One request on its way. */
export interface Call {
  resume(): void;
  abort(): void;
}

/** A way to reach the target. */
export interface Transport {
  /** Whether it can carry this request and its response whole. Without the method, it can. */
  carries?(request: Outgoing): boolean;
  /**
   * Throws only for a request that it cannot express, and reports no error before it returns.
   *
   * @param isRetry - Whether a kept connection has just failed, so that no other is to be tried.
   */
  send(request: Outgoing, listener: Listener, isRetry: boolean): Call;
  /** Closes the connections that it has opened itself. */
  close(): Promise<void> | void;
}

/** The limit on a response's head, which is that of `parseHead`. A few large cookies exceed Node's. */
export const MAX_HEAD_BYTES = 256 * 1024;

/** An idle connection is closed before a Node server's own 5 seconds are over. */
export const IDLE_MS = 4000;

/** How many kept connections a retry closes, at most, to get a new one. */
export const MAX_SKIPPED = 4;

/** The code for a response whose final head a dispatcher has dropped. */
export const NO_HEAD = 'ERR_MULTIDICT_BAD_GATEWAY';

export function truncated(what = 'the response'): Error {
  return Object.assign(new Error(`${what} was cut off`), { code: 'ERR_MULTIDICT_TRUNCATED' });
}

/** Gives a response's body to `listener`, and ends it only if it came whole. */
export function relayBody(
  body: Readable,
  listener: Listener,
  trailers: () => readonly string[],
  isWhole = watchBody(body),
): void {
  body.on('data', (chunk: Buffer) => listener.onData(chunk) || body.pause());
  body.on('end', () => (isWhole() ? listener.onEnd(trailers()) : listener.onError(truncated())));
  body.on('error', (error) => listener.onError(error));
}
