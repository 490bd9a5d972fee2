import type { Readable, Writable } from 'node:stream';
import { keptBody } from '../../http/messages/kept-body';
import { kindOf, type MessageKind } from '../../http/messages/message';
import {
  isClosed,
  isEnded,
  kindOfDestination,
  takesNoBody,
  type Destination,
} from '../../http/messages/destination';
import { isRawUnframed, rawValue } from '../../http/messages/whole-body';
import { breakOff } from '../../http/streams/outgoing';
import { watchBody } from '../../http/streams/watch-body';
import { isOverLimit } from '../workarounds/dropped-headers';
import { forwardDrain } from '../workarounds/forward-drain';
import { deferErrors } from '../../http/streams/chunks';
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import { BodyRelay } from './relay';
import { truncated } from './transports/transport';

/** The members that a body of node:http or node:http2 may have. */
interface Source extends Readable {
  readonly method?: string | null;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly rawHeaders?: readonly string[];
  readonly rawTrailers?: readonly string[];
  readonly stream?: { readonly endAfterHeaders: boolean };
  readonly rawBody?: unknown;
}

/** The error for a body that is gone. It has no status: the fault is the server's. */
export function readAlready(method: string): Error {
  const advice = 'put the proxy before any body parser, or have that keep the bytes in req.rawBody';
  const error = new TypeError(`${method}: the body has been read already; ${advice}`);
  return Object.assign(error, { code: 'ERR_MULTIDICT_FORM_CONSUMED' });
}

/** Whether a request has no body, by the raw headers that `forwardRequest` frames it by. */
function isEmpty(source: Source, kind: MessageKind): boolean {
  if (kind === 'http2') return source.stream?.endAfterHeaders === true;
  if (kind !== 'http1' || !source.method) return false;
  return isRawUnframed(source.rawHeaders ?? []) && !isOverLimit(source);
}

/** What a body parser has kept, if that is what the message's head describes. */
function keptAsSent(source: Source): Buffer | undefined {
  const kept = keptBody(source);
  const bytes = typeof kept === 'string' ? Buffer.from(kept) : kept;
  const { rawHeaders: raw, headers } = source;
  const length = raw?.length ? rawValue(raw, 'content-length') : headers?.['content-length'];
  const coding = headers?.['content-encoding'];
  return (length === undefined ? coding === undefined : Number(length) === bytes?.length)
    ? bytes
    : undefined;
}

/**
 * Copies a body and its trailers, with back-pressure. Unlike `pipe` and `pipeline`, it ends `destination`
 * only if the sender finished the body, and otherwise destroys it, so that a reset or cut body never
 * arrives as a whole one. If `destination` closes first, a request is drained, so that it can still be
 * answered, and any other source is destroyed. Call it as soon as the head has come.
 *
 * @param source - A message of node:http or node:http2, an HTTP/2 stream, or any readable stream.
 * @param destination - A request or a response going out, an HTTP/2 stream, or any writable stream.
 * @returns Whether the whole body was handed over or, to a file, written. It never rejects.
 */
export function forwardBody(source: Readable, destination: Writable): Promise<boolean> {
  if (!hasMethod(source, 'resume') || !hasMethod(destination, 'write')) {
    const found = `${typeName(source)} and ${typeName(destination)}`;
    throw new TypeError(`forwardBody: expected a readable and a writable stream, not ${found}`);
  }
  return new Promise((resolve) => copy(source, destination, resolve));
}

/**
 * Ends `destination`. Only a plain writable is waited for, because a file can fail on its last bytes. A wait
 * for a peer, or for the reader of a duplex, might never end.
 */
function end(destination: Destination, resolve: (whole: boolean) => void): void {
  if (kindOfDestination(destination) !== 'plain' || hasMethod(destination, 'read')) {
    destination.end();
    return resolve(true);
  }
  const settle = (error?: unknown): void => {
    destination.removeListener('finish', settle).removeListener('close', settle);
    resolve(!error && destination.removeListener('error', settle).writableFinished !== false);
  };
  destination.on('finish', settle).on('close', settle).on('error', settle).end();
}

function copy(source: Source, destination: Destination, resolve: (whole: boolean) => void): void {
  const kind = kindOf(source);
  const isWhole = watchBody(source, kind);
  const relay = new BodyRelay(source, destination);
  let trailers: readonly string[] | undefined;
  let over = false;

  /** Removes our listeners from both streams, once. Either stream may still fail afterwards. */
  const release = (): boolean => {
    if (over) return false;
    relay.release();
    source.removeListener('data', onData).removeListener('trailers', onTrailers);
    source.removeListener('end', onEnd).removeListener('error', cut);
    source.removeListener('close', onClose);
    destination
      .removeListener('close', onDestinationClosed)
      .removeListener('error', onDestinationClosed);
    deferErrors(source, kind);
    deferErrors(destination);
    return (over = true);
  };
  const fail = (error = truncated('forwardBody: the body')): void => {
    breakOff(destination, error);
    resolve(false);
  };
  const finish = (whole: boolean): void => {
    if (!release()) return;
    if (!whole) return fail();
    try {
      relay.addTrailers(trailers ?? source.rawTrailers ?? []);
      end(destination, resolve);
    } catch {
      fail();
    }
  };
  const onDestinationClosed = (): void => {
    if (!release()) return;
    if (source.method) source.resume();
    else source.destroy(new Error('forwardBody: the recipient has gone'));
    resolve(false);
  };
  const onData = (chunk: Buffer): void => {
    try {
      if (!relay.write(chunk)) source.pause();
    } catch {
      // As for a body that is longer than it was said to be.
      onDestinationClosed();
      fail();
    }
  };
  const onTrailers = (_: unknown, __: unknown, raw: string[]): void => void (trailers = raw);
  const onEnd = (): void => finish(takesNoBody(destination) || isWhole());
  const cut = (): void => finish(false);
  // An HTTP/2 request says that it has closed while it still has data to give.
  const onClose = (): void => void (source.destroyed && cut());

  if (isClosed(destination) || isEnded(destination)) return onDestinationClosed();
  if (isEmpty(source, kind)) return finish(true);
  if (source.readableEnded && source.readableDidRead) {
    const kept = keptAsSent(source);
    if (kept === undefined) return void (release() && fail(readAlready('forwardBody')));
    onData(kept);
    return finish(true);
  }
  if (source.readableEnded) return onEnd();
  if (source.destroyed) return cut();
  relay.flushSoon();
  source.on('data', onData).on('trailers', onTrailers).on('end', onEnd);
  source.on('error', cut).on('close', onClose);
  destination.on('close', onDestinationClosed).on('error', onDestinationClosed);
  forwardDrain(destination);
  source.resume();
}
