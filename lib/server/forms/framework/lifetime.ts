// A form lasts until its handler has answered, even if the client has left by then.
import type { Readable } from 'node:stream';
import { isEnded, onResponseDone, type Destination } from '../../../http/messages/destination';
import { ManagedReadable } from '../../../http/streams/managed-readable';
import { builtin } from '../../../support/builtins';
import { watchPipedAnswer } from '../../workarounds/stalled-pipe';
import type { Form } from '../form';

/** How long a form is kept for a handler that has not answered, once the client has left. */
const MAX_WAIT_MS = 5 * 60 * 1000;
const FIRST_POLL_MS = 10;
const MAX_POLL_MS = 500;

/** For each response whose client has left, the function that disposes of its form. */
const waiting = new Map<Destination, () => void>();
/** The responses that a framework has reported as answered. */
const answered = new WeakSet<Destination>();

function dispose(form: Form): void {
  form.dispose().catch((error: Error) => {
    process.emitWarning?.(`the files of a form could not be removed: ${error.message}`);
  });
}

/** With nothing left to run, no handler can answer any more. */
function disposeOfAll(): void {
  for (const stop of waiting.values()) stop();
}

/** Whether a stream that the handler cannot write to needs nothing more from the handler. */
function isComplete(source: Readable): boolean {
  return (
    source.closed || ManagedReadable.owns(source) || source instanceof builtin('fs').ReadStream
  );
}

/** A closed response emits no `'finish'` when it is ended, so this polls it. */
function waitForAnswer(form: Form, response: Destination, isAnswered: () => boolean): void {
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    clearTimeout(timer);
    waiting.delete(response);
    if (waiting.size === 0) process.removeListener('beforeExit', disposeOfAll);
    dispose(form);
  };
  const poll = (waited: number): void => {
    if (isAnswered() || waited >= MAX_WAIT_MS) return stop();
    const delay = Math.min(waited + FIRST_POLL_MS, MAX_POLL_MS, MAX_WAIT_MS - waited);
    timer = setTimeout(poll, delay, waited + delay);
    timer.unref?.();
  };
  if (waiting.size === 0) process.on('beforeExit', disposeOfAll);
  waiting.set(response, stop);
  poll(0);
}

/** Disposes of a form once `response` has been answered and is over. */
export function disposeAfterAnswer(form: Form, response: Destination): void {
  const bytes = (): number => [...form.files.values()].reduce((sum, { size }) => sum + size, 0);
  const wasPiped = watchPipedAnswer(response, isComplete, bytes);
  const isAnswered = (): boolean => isEnded(response) || answered.has(response) || wasPiped();
  onResponseDone(response, () =>
    isAnswered() ? dispose(form) : waitForAnswer(form, response, isAnswered),
  );
}

/** Reports an answer that the response cannot show, as when node:http2 ignores `end()` on a closed stream. */
export function markAnswered(response: Destination): void {
  answered.add(response);
}
