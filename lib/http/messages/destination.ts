// The one place that decides what kind of object a body is written to, and what state it is in.
import type { Writable } from 'node:stream';
import { hasMethod } from '../../support/guards';
import { streamOf } from './response';

/** The members that an outgoing request or response of node:http or node:http2 may have. */
export interface Destination extends Writable {
  readonly req?: {
    readonly httpVersion?: string;
    readonly method?: string;
    readonly socket?: Writable | null;
  };
  readonly statusCode?: number;
  readonly headersSent?: boolean;
  readonly socket?: { resetAndDestroy?(): unknown } | null;
  readonly stream?: { readonly destroyed: boolean };
  setHeader?(name: string, value: string): unknown;
  addTrailers?(trailers: object): void;
  sendTrailers?(trailers: object): void;
}

/** A message going out of node:http or node:http2, a bare HTTP/2 stream, or any other stream. */
export type DestinationKind = 'http1' | 'http2' | 'http2-stream' | 'plain';

export function kindOfDestination(destination: Destination): DestinationKind {
  if (hasMethod(destination, 'sendTrailers')) return 'http2-stream';
  if (!hasMethod(destination, 'setHeader')) return 'plain';
  return streamOf(destination) === undefined ? 'http1' : 'http2';
}

/** Whether nothing more can be written. */
export function isClosed(destination: Destination): boolean {
  return (streamOf(destination) ?? destination).destroyed;
}

/** Whether a response has been ended. node:http2 ends the body of one to HEAD before its head is written. */
export function isEnded(response: Destination): boolean {
  return response.writableEnded && (response.headersSent === true || !isHttp2Head(response));
}

function isHttp2Head(response: Destination): boolean {
  return response.req?.method === 'HEAD' && streamOf(response) !== undefined;
}

/** Whether this is a response that ends at its head, whatever that says. */
export function takesNoBody({
  statusCode = 200,
  req,
}: Pick<Destination, 'statusCode' | 'req'>): boolean {
  return statusCode < 200 || statusCode === 204 || statusCode === 304 || req?.method === 'HEAD';
}

/** Whether this is a response for which another status can still be chosen. */
export function isUnanswered(destination: Destination): boolean {
  return destination.headersSent === false && hasMethod(destination, 'writeHead');
}

/** Calls back once, when a response has been sent or never will be. */
export function onResponseDone(response: Destination, callback: () => void): void {
  if (isClosed(response) || (response.writableFinished && !isHttp2Head(response)))
    return callback();
  // A pipelined response that waits behind another gets no event when the connection closes.
  const connection = response.socket === null ? response.req?.socket : undefined;
  // The response to an HTTP/2 HEAD emits nothing when its client leaves, but its stream does.
  const watched = (streamOf(response) ?? response) as Destination;
  const over = (): void => {
    // A serverless host's response finishes, and never closes.
    watched.removeListener('close', over);
    response.removeListener('finish', over);
    connection?.removeListener('close', over);
    callback();
  };
  watched.on('close', over);
  response.on('finish', over);
  connection?.on('close', over);
}
