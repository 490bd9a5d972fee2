// One request and its answer, from the client to a transport and back. It owns both sides until it is over.
import type { ServerResponse } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import type { Socket } from 'node:net';
import type { Writable } from 'node:stream';
import type { HeaderMap } from '../../http/headers/header-map';
import {
  isClosed,
  isEnded,
  kindOfDestination,
  onResponseDone,
  type Destination,
} from '../../http/messages/destination';
import { rawValue } from '../../http/messages/whole-body';
import { ignore } from '../../http/streams/chunks';
import { breakOff } from '../../http/streams/outgoing';
import { builtin } from '../../support/builtins';
import { dropRest } from '../../http/streams/drop-rest';
import { markEnded } from '../workarounds/finalhandler-wait';
import { detachSocket } from '../workarounds/response-on-socket';
import { forwardBody } from './body';
import { answerWith, badGateway, clientGone, closed, sendable, timedOut } from './failures';
import {
  dropsBody,
  type Prepared,
  prepareRequest,
  prepareResponse,
  type ServerEvent,
} from './heads';
import { HeldResponse } from './held-response';
import { reportError } from './hooks';
import type { ProxiedRequest } from './options';
import { BodyRelay } from './relay';
import { responseError, responseToSend } from './response';
import type { ProxyState } from './state';
import { type Call, type Incoming, type Listener, truncated } from './transports/transport';
import { tunnel } from './upgrade';

/**
 * - `onRequest`, `onResponse`: that hook is awaited.
 * - `requesting`: the request is with a transport, and no final response has come.
 * - `responding`: the response's body is being relayed.
 * - `responded`: the response was a success and is over, and the target is still reading the request.
 */
type Stage =
  'onRequest' | 'requesting' | 'onResponse' | 'responding' | 'responded' | 'tunnel' | 'over';

/** RFC 9110, section 9.2.2. */
const IDEMPOTENT = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE'];
const FRAME_SIZE_ERROR = 0x6;
const EVENT_STREAM = /^text\/event-stream\b/i;
const NOT_IN_REASON = /[^\t -~\x80-\xff]/;

export class Exchange implements Listener {
  private sent!: Prepared;
  private call: Call | undefined;
  private stage: Stage = 'onRequest';
  private mayRetry = true;
  private uploading = false;
  /** Whether the client is waiting for a 100, and so for the target. */
  private expecting: boolean;
  private head: Incoming | undefined;
  /** The bytes of the response's body that have come. */
  private received = 0;
  private readonly relay: BodyRelay;
  private timer: NodeJS.Timeout | undefined;
  private held: HeldResponse | undefined;
  /** The target's socket, after a 101. */
  private targetSocket: Socket | undefined;
  private clientSocket: Socket | undefined;

  /** @param next - A framework's, which takes an error before the head. */
  constructor(
    private readonly state: ProxyState,
    private readonly req: ProxiedRequest,
    private readonly res: ServerResponse & Destination,
    private readonly event: ServerEvent,
    private readonly next?: (error: Error) => void,
  ) {
    this.expecting = event === 'checkContinue';
    this.relay = new BodyRelay(this, res);
  }

  start(): void {
    const { state, req, res } = this;
    const { timeout } = state.settings;
    state.onStarted();
    try {
      if (state.isClosed) throw closed();
      if (isClosed(res)) throw clientGone();
      const request = prepareRequest(state.settings, req, this.event);
      if (timeout > 0) this.timer = setTimeout(() => this.onTimeout(), timeout);
      if ('then' in request) this.awaitRequest(request);
      else this.send(request, false);
    } catch (error) {
      return this.fail(error);
    }
    onResponseDone(res, () => {
      const { stage } = this;
      // A client that has every byte need not wait for the target to end its stream.
      if (stage === 'responding' && !this.uploading && this.hasMetLength()) this.finish(true);
      else if (stage !== 'responded' && stage !== 'tunnel' && stage !== 'over')
        this.fail(clientGone());
    });
  }

  /** Ends an exchange that would never end by itself. */
  cut(): void {
    if (this.stage !== 'tunnel') return this.fail(closed());
    this.targetSocket?.destroy();
    this.clientSocket?.destroy();
  }

  private awaitRequest(request: Promise<Prepared>): void {
    // Middleware that listens for 'data' has set the body flowing.
    this.req.pause();
    const proceed = (prepared: Prepared): void => {
      if (this.stage !== 'onRequest') return;
      if (this.isClientGone()) throw clientGone();
      this.timer?.refresh();
      this.send(prepared, false);
    };
    request.then(proceed).catch((error) => this.fail(error));
  }

  private send(request: Prepared, isRetry: boolean): void {
    const { transports, privateConnections } = this.state.settings;
    const transport =
      privateConnections.transportFor(this.req, this.res, request) ??
      transports[transports[0].carries?.(request) === false ? 1 : 0];
    this.sent = request;
    this.stage = 'requesting';
    this.call = transport.send(request, this, isRetry);
    // The request waits for its turn on a private connection.
    if (request.length !== 0 && !this.uploading) this.req.pause();
  }

  /** Whether the response is whole by its Content-Length, however its stream then ends. */
  private hasMetLength(): boolean {
    const raw = this.head?.rawHeaders ?? [];
    const isMet = Number(rawValue(raw, 'content-length')) === this.received;
    return isMet && rawValue(raw, 'trailer') === undefined && this.targetSocket === undefined;
  }

  private isClientGone(): boolean {
    return isClosed(this.res) || this.req.aborted;
  }

  onWritable(body: Writable): void {
    const { sent, req } = this;
    this.uploading = true;
    const source = sent.kept === undefined ? req : builtin('stream').Readable.from([sent.kept]);
    void forwardBody(source, body).then((whole) => this.onUploaded(whole));
    source.on('data', () => {
      this.expecting = false;
      this.timer?.refresh();
    });
  }

  private onUploaded(whole: boolean): void {
    const { req, stage } = this;
    this.uploading = false;
    this.timer?.refresh();
    if (stage === 'responded') this.finish(!whole);
    // Otherwise the target has stopped reading, and its answer or its error is yet to come.
    else if (!whole && req.aborted) this.fail(clientGone());
  }

  private onTimeout(): void {
    const { stage, state } = this;
    const waitsForClient =
      this.relay.isPaused || (this.uploading && !this.expecting && !this.req.isPaused());
    if (waitsForClient || stage === 'onRequest' || stage === 'onResponse') {
      // This wait is not the target's fault, so only `close` limits it.
      if (state.isClosed) this.fail(closed());
      else this.timer?.refresh();
    } else if (this.stage === 'responded') this.finish(true);
    else this.fail(timedOut(this.state.settings.timeout));
  }

  onInterim(head: Incoming): void {
    if (this.stage !== 'requesting') return;
    this.mayRetry = false;
    this.timer?.refresh();
    try {
      if (head.statusCode !== 100) {
        responseToSend(head, this.state.settings.rules).writeHead(
          this.res,
          head.statusCode,
          reasonOf(head),
        );
      } else if (this.expecting) {
        // Any other client has had its 100 from Node, or wants none.
        this.expecting = false;
        this.res.writeContinue();
      }
    } catch (error) {
      this.fail(asBadGateway(error));
    }
  }

  onHead(head: Incoming, isLast: boolean): void {
    if (this.stage !== 'requesting') return;
    this.head = head;
    this.expecting = false;
    this.timer?.refresh();
    try {
      const headers = prepareResponse(this.state.settings, this.req, this.sent, head);
      if ('then' in headers) this.awaitResponse(head, headers, isLast);
      else this.respond(head, headers, isLast);
    } catch (error) {
      this.fail(error);
    }
  }

  private awaitResponse(head: Incoming, headers: Promise<HeaderMap>, isLast: boolean): void {
    const held = (this.held = new HeldResponse());
    this.stage = 'onResponse';
    const proceed = (ready: HeaderMap): void => {
      if (this.stage !== 'onResponse') return;
      if (isClosed(this.res)) throw clientGone();
      this.held = undefined;
      this.timer?.refresh();
      this.respond(head, ready, isLast);
      if (held.replay(this) && (this.stage as Stage) === 'responding') this.call?.resume();
    };
    headers.then(proceed).catch((error) => this.fail(error));
  }

  /** Writes the final head. Throws if the client's protocol cannot carry that. */
  private respond(head: Incoming, headers: HeaderMap, isLast: boolean): void {
    const { res } = this;
    const isHttp2 = kindOfDestination(res) === 'http2';
    if (isHttp2)
      (this.req as Http2ServerRequest).stream?.once('frameError', (_, code) =>
        // Early releases of Node 22 throw if the stream is destroyed inside this event.
        process.nextTick(() => this.onFrameError(code)),
      );
    try {
      if (isLast && isHttp2) {
        // `end` will send this head as the last frame, which gRPC depends on.
        headers.applyTo(res);
        res.statusCode = head.statusCode;
      } else headers.writeHead(res, head.statusCode, reasonOf(head));
    } catch (error) {
      throw asBadGateway(error);
    }
    if (this.targetSocket !== undefined) return this.openTunnel(this.targetSocket);
    this.stage = 'responding';
    if (isLast) return;
    if (dropsBody(this.req, head)) return void (this.finish(true) && res.end());
    this.relay.flushSoon();
    if (!EVENT_STREAM.test(headers.get('Content-Type') ?? '')) return;
    this.stopTimer();
    this.state.cutOnClose(this);
  }

  /** node:http2 could not send a frame to the client, and resets the stream. That may come after the end. */
  private onFrameError(code: number): void {
    if (code !== FRAME_SIZE_ERROR) return;
    const error = responseError("its headers are over the server's maxSendHeaderBlockLength");
    if (this.stage === 'over') reportError(this.state.settings, error, this.req);
    else this.fail(error);
  }

  onData(chunk: Buffer): boolean {
    this.received += chunk.length;
    if (this.held !== undefined) return this.held.add(chunk);
    if (this.stage !== 'responding') return true;
    this.timer?.refresh();
    try {
      return this.relay.write(chunk);
    } catch (error) {
      this.fail(asBadGateway(error));
      return true;
    }
  }

  /** The client has caught up. */
  resume(): void {
    this.timer?.refresh();
    this.call?.resume();
  }

  onEnd(trailers: readonly string[]): void {
    if (this.held !== undefined) this.held.trailers = trailers;
    if (this.stage !== 'responding') return;
    const { res, uploading } = this;
    try {
      if (trailers.length > 0) this.relay.addTrailers(trailers);
    } catch (error) {
      return this.fail(asBadGateway(error));
    }
    this.relay.release();
    if (uploading && res.statusCode < 300) this.stage = 'responded';
    else this.finish(uploading);
    res.end();
  }

  onUpgrade(head: Incoming, socket: Socket): void {
    socket.on('error', ignore);
    if (this.stage !== 'requesting') return void socket.destroy();
    this.targetSocket = socket;
    socket.once('close', () => this.onError(socket.errored ?? truncated()));
    this.onHead(head, false);
  }

  private openTunnel(target: Socket): void {
    const { res, req, state } = this;
    const { timeout } = state.settings;
    res.flushHeaders();
    this.stopTimer();
    this.stage = 'tunnel';
    this.clientSocket = detachSocket(res);
    tunnel(this.clientSocket, target, {
      timeout,
      onTargetSilent: () => reportError(state.settings, timedOut(timeout), req),
      onClosed: () => this.finish(false),
    });
    state.cutOnClose(this);
  }

  onError(error: Error, isStale = false): void {
    const { stage, sent } = this;
    if (stage === 'responded' || stage === 'tunnel' || stage === 'over') return;
    if (this.held?.trailers !== undefined) return;
    if (this.isClientGone()) return this.fail(clientGone());
    if (this.hasMetLength()) {
      this.call?.abort();
      return this.onEnd([]);
    }
    const isRepeatable = sent.length === 0 && IDEMPOTENT.includes(sent.method);
    if (stage !== 'requesting' || !this.mayRetry || !isStale || !isRepeatable) {
      return this.fail(badGateway(error));
    }
    this.mayRetry = false;
    try {
      this.send(sent, true);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** Releases the target and the request. Returns `false` if that had been done already. */
  private finish(abort: boolean): boolean {
    if (this.stage === 'over') return false;
    this.stage = 'over';
    this.stopTimer();
    this.relay.release();
    this.held = undefined;
    if (abort) this.call?.abort();
    this.targetSocket?.destroy();
    if (this.event !== 'upgrade' && this.sent?.length !== 0) dropRest(this.req, this.res);
    this.state.onFinished(this);
    return true;
  }

  private fail(thrown: unknown): void {
    const { req, res, next } = this;
    const isBegun = res.headersSent || this.stage === 'responding';
    if (!this.finish(true)) return;
    const error = sendable(thrown, res);
    reportError(this.state.settings, error, req);
    // Middleware, such as a timeout, may have answered meanwhile.
    if (isClosed(res) || isEnded(res)) return;
    if (isBegun) return breakOff(res, error);
    if (next === undefined) return answerWith(res, error);
    markEnded(req, res);
    next(error);
  }
}

function reasonOf({ statusMessage }: Incoming): string | undefined {
  return statusMessage === undefined || NOT_IN_REASON.test(statusMessage)
    ? undefined
    : statusMessage;
}

/** The error for something of the target's that the client's protocol cannot carry. */
function asBadGateway(error: unknown): unknown {
  return 'status' in (error as Error) ? error : responseError((error as Error).message);
}
