import type { Writable } from 'node:stream';
import { kindOf } from '../messages/message';
import { endsWithConnection, type Received, wasReset } from '../messages/whole-body';
import { revealReset } from '../workarounds/hidden-reset';
import { type Http2Stream, watchStream } from '../workarounds/http2-reset';

/**
 * Starts to watch a body, which should be done before the stream can close. The result says, once
 * the body has ended, whether the sender finished it.
 */
export function watchBody(body: object, kind = kindOf(body)): () => boolean {
  const message: Received = body;
  if (kind === 'http2-stream') return watchStream(body as Http2Stream);
  if (kind === 'http2' && message.stream) return watchStream(message.stream as Http2Stream);
  if (kind === 'http1' && endsWithConnection(message)) revealReset(message.socket as Writable);
  return () => message.aborted !== true && !wasReset(message);
}
