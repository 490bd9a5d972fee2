// Handlers for a dispatcher. undici 6 and 8 each know one handler interface, and 7 knows both.
import type { ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { isRawUnframed, isReset, rawValue } from '../../../http/messages/whole-body';
import { watchBody } from '../../../http/streams/watch-body';
import { revealReset } from '../../../http/workarounds/hidden-reset';
import { widenWindows } from '../../workarounds/http2-windows';
import { flushBeforeTrailers } from '../../workarounds/undici-trailers';
import { type Listener, NO_HEAD, type Outgoing, truncated } from './transport';
import { observe, type Observer, stopObserving } from './undici-channels';

/** The call that a handler makes one attempt for. */
export interface HandlerOwner {
  readonly request: Outgoing;
  readonly listener: Listener;
  /** The request is about to be written to a socket that has carried another. */
  onReusedSocket(): void;
  /** The target has read the request, so it will not be sent again. */
  dropBody(): void;
  onFailed(error: Error, isRefused: boolean, isStale: boolean): void;
}

type Raw = readonly unknown[] | Readonly<Record<string, unknown>> | null | undefined;

/** What the newer handler interface is given to control a request. */
interface Controller {
  readonly rawHeaders?: Raw;
  readonly rawTrailers?: Raw;
  abort(reason: Error): void;
  pause(): void;
  resume(): void;
}

const REFUSED_STREAM = 0x7;
const CANCELLED = new Error('the exchange is over');

/** Flat fields with one character for each byte. Over HTTP/2, undici may give an object. */
function flatOf(raw: Raw): string[] {
  const flat: string[] = [];
  const textOf = (cell: unknown): string =>
    typeof cell === 'string' ? cell : (cell as Buffer).toString('latin1');
  const cells = Array.isArray(raw)
    ? raw
    : Object.entries(raw ?? {})
        .filter(([name]) => name[0] !== ':')
        .flat();
  for (let at = 0; at < cells.length; at += 2) {
    const [name, value] = [textOf(cells[at]), cells[at + 1] as unknown];
    if (!Array.isArray(value)) flat.push(name, textOf(value));
    else for (const one of value) flat.push(name, textOf(one));
  }
  return flat;
}

/** One attempt, as a handler of the older interface. */
export class Handler implements Observer {
  readonly method: string;
  readonly path: string;
  /** Whether `dispatch` has returned. */
  isDispatched = false;
  private cancel: ((reason: Error) => void) | undefined;
  private proceed: (() => void) | undefined;
  /** Whether what undici reports from now on is ignored. */
  private isOver = false;
  private isPaused = false;
  private socket: Socket | undefined;
  private bytesReadBefore = 0;
  private stream: ClientHttp2Stream | undefined;
  private isStreamWhole: (() => boolean) | undefined;
  private rawHeaders: readonly string[] | undefined;
  private isInterim = false;
  private received = 0;

  constructor(private readonly call: HandlerOwner) {
    ({ method: this.method, path: this.path } = call.request);
  }

  resume(): void {
    if (!this.isPaused || this.isOver) return;
    this.isPaused = false;
    this.proceed?.();
  }

  abort(): void {
    if (this.isOver) return;
    this.isOver = true;
    stopObserving(this);
    this.cancel?.(CANCELLED);
  }

  onConnect(cancel: (reason: Error) => void): void {
    if (this.isOver) return cancel(CANCELLED);
    this.cancel = cancel;
    observe(this);
  }

  onSocket(socket: Socket): void {
    this.socket = socket;
    this.bytesReadBefore = socket.bytesRead;
    if (this.bytesReadBefore > 0) this.call.onReusedSocket();
  }

  onStream(stream: ClientHttp2Stream): void {
    this.stream = stream;
    this.isStreamWhole = watchBody(stream);
    flushBeforeTrailers(stream);
    widenWindows(stream.session);
  }

  onHeaders(statusCode: number, raw: Raw, proceed: () => void, reason = ''): boolean {
    if (this.isOver) return true;
    const { listener } = this.call;
    stopObserving(this);
    this.call.dropBody();
    // undici has decoded it as UTF-8.
    const statusMessage = /[^ -~]/.test(reason) ? Buffer.from(reason).toString('latin1') : reason;
    const head = {
      statusCode,
      statusMessage: statusMessage || undefined,
      httpVersion: '1.1',
      rawHeaders: (this.rawHeaders = flatOf(raw)),
    };
    this.proceed = proceed;
    if ((this.isInterim = statusCode < 200)) {
      listener.onInterim(head);
      return true;
    }
    const isLast = statusCode === 204 || statusCode === 304;
    if (this.socket && !isLast && this.method !== 'HEAD' && isRawUnframed(head.rawHeaders)) {
      revealReset(this.socket);
    }
    listener.onHead(head, isLast);
    if (!isLast) return true;
    // Before 8, undici waits for the body that such a head may seem to announce.
    listener.onEnd([]);
    setImmediate(() => this.abort());
    return true;
  }

  onData(chunk: Buffer): boolean {
    this.received += chunk.length;
    this.isPaused = !this.call.listener.onData(chunk);
    return !this.isPaused;
  }

  onComplete(raw: Raw): void {
    if (this.isOver) return;
    // An interceptor has taken the 1xx for the response, and kept the final head to itself.
    if (this.isInterim)
      return this.onError(Object.assign(new Error('no final head'), { code: NO_HEAD }));
    const { listener } = this.call;
    const trailers = flatOf(raw);
    if (trailers.length === 0 && this.isStreamWhole?.() === false) return this.onError(truncated());
    // Without the stream, what undici has dropped at the trailers of a paused response is unknown.
    const mayHaveDropped = trailers.length > 0 && this.isPaused && !this.socket && !this.stream;
    // undici frees a stream only once that has ended.
    if (mayHaveDropped) this.resume();
    const error = this.cutError(mayHaveDropped);
    if (error) return this.onError(error);
    this.isOver = true;
    listener.onEnd(trailers);
  }

  onError(error: NodeJS.ErrnoException): void {
    if (this.isOver) return;
    this.isOver = true;
    stopObserving(this);
    const report = (): void => this.call.onFailed(error, this.isRefused(), this.isStale(error));
    if (this.isDispatched) report();
    else process.nextTick(report);
  }

  /** The error of a response that undici calls complete, although it was cut. */
  private cutError(mayHaveDropped: boolean): Error | undefined {
    const { socket, rawHeaders } = this;
    // Over HTTP/1, undici checks the framing itself.
    if (this.method === 'HEAD' || (socket !== undefined && !socket.errored)) return undefined;
    if (rawHeaders === undefined) return truncated();
    const length = rawValue(rawHeaders, 'content-length');
    if (length !== undefined) return this.received < parseInt(length) ? truncated() : undefined;
    if (mayHaveDropped) return truncated();
    return isRawUnframed(rawHeaders) ? (socket?.errored ?? undefined) : undefined;
  }

  private isRefused(): boolean {
    return this.rawHeaders === undefined && this.stream?.rstCode === REFUSED_STREAM;
  }

  private isStale(error: NodeJS.ErrnoException): boolean {
    const isClosed = isReset(error) || error.code === 'UND_ERR_SOCKET';
    const { socket, bytesReadBefore } = this;
    return isClosed && (!socket || (bytesReadBefore > 0 && socket.bytesRead === bytesReadBefore));
  }
}

/** A handler of both interfaces. */
export class DualHandler extends Handler {
  /** @param onOlder - Is told that this undici gives the raw headers to the older interface alone. */
  constructor(
    call: HandlerOwner,
    private readonly onOlder: () => void,
  ) {
    super(call);
  }

  onRequestStart(controller: Controller): void {
    this.onConnect((reason) => controller.abort(reason));
  }

  onResponseStart(controller: Controller, status: number, headers: Raw, reason?: string): void {
    if (!('rawHeaders' in controller)) this.onOlder();
    this.onHeaders(status, controller.rawHeaders ?? headers, () => controller.resume(), reason);
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    if (!this.onData(chunk)) controller.pause();
  }

  onResponseEnd(controller: Controller, trailers: Raw): void {
    this.onComplete(controller.rawTrailers ?? trailers);
  }

  onResponseError(_: unknown, error: Error): void {
    this.onError(error);
  }
}
