// undici tells a handler nothing of the connection, and reports some cut responses as complete. The
// documented diagnostics channels of undici and node:http2 name the socket and the stream. They publish
// in the same tick as the handler's `onConnect`, which is how a message is matched to its request.
import type { ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { builtin } from '../../../support/builtins';

/** A request that undici is about to write. */
export interface Observer {
  readonly method: string;
  readonly path: string;
  /** It goes by HTTP/1, and nothing of it has been written yet. */
  onSocket(socket: Socket): void;
  /** It goes by HTTP/2. Node 20 and early releases of 22 have no channel for this. */
  onStream(stream: ClientHttp2Stream): void;
}

let expected: Observer | undefined;
let subscribers = 0;

/** The observer of this request, which is told once. */
function take(method: unknown, path: unknown): Observer | undefined {
  const observer = expected;
  expected = undefined;
  return observer?.method === method && observer?.path === path ? observer : undefined;
}

const CHANNELS = Object.entries({
  'undici:client:sendHeaders'(message: unknown): void {
    const { request, headers, socket } = message as {
      request: { method: string; path: string };
      headers: string;
      socket: Socket;
    };
    // For HTTP/2 the text has no request line, and the socket is shared.
    if (headers.startsWith(request.method)) take(request.method, request.path)?.onSocket(socket);
  },
  'http2.client.stream.created'(message: unknown): void {
    const { stream } = message as { stream: ClientHttp2Stream };
    if (expected === undefined) return;
    take(stream.sentHeaders[':method'], stream.sentHeaders[':path'])?.onStream(stream);
  },
});

/** Has `observer` told about the request that undici writes next. */
export function observe(observer: Observer): void {
  expected = observer;
}

export function stopObserving(observer: Observer): void {
  if (expected === observer) expected = undefined;
}

/** Listens to the channels until the result has been called. */
export function subscribe(): () => void {
  const channels = builtin('diagnostics_channel');
  if (subscribers++ === 0) for (const [name, on] of CHANNELS) channels.subscribe(name, on);
  return () => {
    if (--subscribers === 0) for (const [name, on] of CHANNELS) channels.unsubscribe(name, on);
  };
}
