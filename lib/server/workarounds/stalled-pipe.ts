// Fault: a stream that is piped to a response stalls for good once the client has left. It never ends the
// response, and the streams that feed it, such as a file's through gzip, stay open. Nor does a stream tell
// whether a `pipe` is to end its destination, except by the name of the listener that `pipe` adds.
// Versions: every Node.
// Test: test/server/frameworks/lifetime.test.js, "through gzip".
import type { Readable, Writable } from 'node:stream';
import { hasMethod } from '../../support/guards';

/** Room for what a stream adds to the content, such as a header or an index. */
const SPARE_BYTES = 1024 * 1024;

/** Lets `source` run on as if the client were still reading, unless something else reads it. */
function discardOutput(source: Readable, closed: Writable, maxBytes: number): void {
  source.unpipe(closed);
  if (source.listenerCount('data') > 0) return;
  source.on('data', ({ length }: Buffer) => (maxBytes -= length) >= 0 || source.pause()).resume();
}

/**
 * Gives the function to poll, once `response` has closed, for whether a stream was its whole answer.
 *
 * @param isComplete - Whether a stream that is not writable needs nothing more from the handler.
 * @param contentBytes - The size of what may be feeding the stream, which could also be endless.
 */
export function watchPipedAnswer(
  response: Writable,
  isComplete: (source: Readable) => boolean,
  contentBytes: () => number,
): () => boolean {
  let isWhole = (): boolean => false;
  response.on('pipe', (source: Readable & Partial<Pick<Writable, 'writableEnded'>>) => {
    const endsResponse = source.listeners('end').at(-1)?.name === 'onend';
    // `pipeline` ends the response by other means, and destroys all of its streams when the client leaves.
    const isCut = (): boolean => source.destroyed && !source.readableEnded;
    if (!hasMethod(source, 'write'))
      return void (isWhole = () => isCut() || (endsResponse && isComplete(source)));
    // The handler may be writing to this one, as for a progress report, so only its end tells.
    let feeder: Readable | undefined;
    source.on('unpipe', (stream: Readable) => (feeder = stream));
    isWhole = () => {
      if (source.writableEnded) return endsResponse || isCut();
      if (isCut())
        return feeder?.readableEnded === false && !hasMethod(feeder, 'write') && isComplete(feeder);
      if (endsResponse) discardOutput(source, response, 2 * contentBytes() + SPARE_BYTES);
      return false;
    };
  });
  return () => isWhole();
}
