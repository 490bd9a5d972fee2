// One request and its answer, from the client to a transport and back. It owns both sides until it is over.
import type { ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { HeaderMap } from '../headers/header-map';
import { dropRest, markEnded } from '../workarounds/drop-rest';
import {
  breakOff,
  isClosed,
  isEnded,
  kindOfTarget,
  sendHead,
  takesNoBody,
  type Target,
  onResponseDone,
} from '../messages/target';
import { ignore } from '../streams/chunks';
import { builtin } from '../support/builtins';
import { asError } from '../support/status';
import { forwardBody, passTrailers } from './body';
import { answerWith, badGateway, clientGone, closed, timedOut } from './failures';
import { type Entry, type Prepared, prepareRequest, prepareResponse } from './heads';
import { METHOD, type ProxiedRequest, type Settings } from './options';
import { refuse, responseToSend } from './response';
import type { Call, Incoming, Listener, Transport, Unanswered } from './transports/transport';
import { tunnel } from './upgrade';

/** What the exchanges of one proxy share. */
export interface Hub {
  readonly settings: Settings;
  readonly isClosed: boolean;
  /** Counts an exchange that has begun. */
  enter(): void;
  /** Notes one that would never end by itself, as an event stream or a tunnel. */
  hold(exchange: Exchange): void;
  leave(exchange: Exchange): void;
}

/** RFC 9110, section 9.2.2. */
const IDEMPOTENT = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE'];
/** A response is full after any chunk of a fast download, and stopping the target for each costs more than sending it. */
const MAX_BACKLOG_BYTES = 256 * 1024;
const EVENT_STREAM = /^text\/event-stream\b/i;
const NOT_IN_REASON = /[^\t -~\x80-\xff]/;

export class Exchange implements Listener {
  private sent!: Prepared;
  private call: Call | undefined;
  /** `answered` is the time in which a target that has said yes may still be reading the body. */
  private stage: 'asking' | 'answering' | 'answered' | 'tunnel' | 'over' = 'asking';
  private mayRetry = true;
  private uploading = false;
  /** Whether the client is waiting for a 100, and so for the target. */
  private expecting: boolean;
  /** Whether the target is held back for the client. */
  private paused = false;
  /** The bytes written since the client fell behind; `undefined` if it never has. */
  private backlog: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  private flushing: NodeJS.Immediate | undefined;
  private cutTunnel: (() => void) | undefined;

  /** @param next - A framework's, which takes an error before the head. */
  constructor(
    private readonly hub: Hub,
    private readonly req: ProxiedRequest,
    private readonly res: ServerResponse & Target,
    private readonly entry: Entry,
    private readonly next?: (error: Error) => void,
  ) {
    this.expecting = entry === 'checkContinue';
  }

  start(): void {
    const { hub, req, res } = this;
    const { timeout } = hub.settings;
    hub.enter();
    try {
      if (hub.isClosed) throw closed();
      if (isClosed(res)) throw clientGone();
      this.sent = prepareRequest(hub.settings, req, this.entry);
      if (timeout > 0) this.timer = setTimeout(() => this.onSilence(), timeout);
      this.send();
    } catch (error) {
      return this.fail(error);
    }
    onResponseDone(res, () => {
      if (this.stage === 'asking' || this.stage === 'answering') this.fail(clientGone());
    });
  }

  /** Ends an exchange that would never end by itself. */
  cut(): void {
    if (this.cutTunnel === undefined) this.fail(closed());
    else this.cutTunnel();
  }

  private send(): void {
    const { sent, req } = this;
    const transport = this.hub.settings.transports.find((one) => one.carries?.(sent) !== false);
    const { body } = (this.call = (transport as Transport).send(sent, this));
    if (body === undefined) return;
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
    if (stage === 'answered') this.finish(!whole);
    // Otherwise the target has stopped reading, and its answer or its error is yet to come.
    else if (!whole && req.aborted) this.fail(clientGone());
  }

  private onSilence(): void {
    const waitsForClient =
      this.paused || (this.uploading && !this.expecting && !this.req.isPaused());
    if (waitsForClient) this.timer?.refresh();
    else if (this.stage === 'answered') this.finish(true);
    else this.fail(timedOut(this.hub.settings.timeout), true);
  }

  onInterim(head: Incoming): void {
    if (this.stage !== 'asking') return;
    this.mayRetry = false;
    this.timer?.refresh();
    try {
      if (head.statusCode !== 100) {
        responseToSend(head, this.hub.settings.rules).writeHead(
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
      this.fail(ofTarget(error));
    }
  }

  onHead(head: Incoming, isLast: boolean): void {
    if (this.stage !== 'asking') return;
    const { res } = this;
    this.expecting = false;
    this.timer?.refresh();
    const headers = this.answer(head, isLast && kindOfTarget(res) === 'http2');
    if (headers === undefined) return;
    this.stage = 'answering';
    if (isLast) return;
    this.flushing = setImmediate(sendHead, res);
    if (!EVENT_STREAM.test(headers.get('Content-Type') ?? '')) return;
    this.stopTimer();
    this.hub.hold(this);
  }

  onData(chunk: Buffer): boolean {
    const { res } = this;
    if (this.stage !== 'answering' || takesNoBody(res)) return true;
    clearImmediate(this.flushing);
    this.timer?.refresh();
    if (res.write(chunk)) return true;
    // Not `once`: compression middleware moves the listener to where it cannot be removed.
    if (this.backlog === undefined) res.on('drain', () => this.onDrain());
    this.backlog = (this.backlog ?? 0) + chunk.length;
    return !(this.paused = this.backlog > MAX_BACKLOG_BYTES);
  }

  private onDrain(): void {
    this.backlog = 0;
    if (!this.paused || this.stage !== 'answering') return;
    this.paused = false;
    this.timer?.refresh();
    this.call?.resume();
  }

  onEnd(trailers: readonly string[]): void {
    if (this.stage !== 'answering') return;
    const { res, uploading } = this;
    try {
      if (trailers.length > 0) passTrailers(trailers, res);
    } catch (error) {
      return this.fail(ofTarget(error));
    }
    this.paused = false;
    if (uploading && res.statusCode < 300) this.stage = 'answered';
    else this.finish(uploading);
    res.end();
  }

  onUpgrade(head: Incoming, other: Duplex): void {
    const { res } = this;
    const socket = res.socket as Duplex;
    other.on('error', ignore);
    if (this.stage !== 'asking' || this.answer(head, false) === undefined)
      return void other.destroy();
    res.flushHeaders();
    this.stopTimer();
    this.stage = 'tunnel';
    this.cutTunnel = tunnel(res, socket, other, () => this.finish(false));
    this.hub.hold(this);
  }

  onError(error: Error, unanswered?: Unanswered): void {
    const { stage, sent } = this;
    if (stage !== 'asking' && stage !== 'answering') return;
    if (isClosed(this.res) || this.req.aborted) return this.fail(clientGone());
    const isHarmless =
      unanswered === 'refused' || (unanswered === 'stale' && IDEMPOTENT.includes(sent.method));
    if (stage !== 'asking' || !this.mayRetry || !isHarmless || sent.length !== 0)
      return this.fail(badGateway(error));
    this.mayRetry = false;
    try {
      this.send();
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  /** Writes the final head, or fails. In HTTP/2, a head that is `deferred` goes out as the last frame. */
  private answer(head: Incoming, deferred: boolean): HeaderMap | undefined {
    const { res } = this;
    let headers: HeaderMap | undefined;
    try {
      headers = prepareResponse(this.hub.settings, this.req, this.sent, head);
      if (!deferred) return (headers.writeHead(res, head.statusCode, reasonOf(head)), headers);
      headers.applyTo(res);
      res.statusCode = head.statusCode;
      return headers;
    } catch (error) {
      return void this.fail(headers === undefined ? error : ofTarget(error));
    }
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** Lets go of the target and of the request, and says whether that was still to be done. */
  private finish(abort: boolean, isSilent = false): boolean {
    if (this.stage === 'over') return false;
    this.stage = 'over';
    this.stopTimer();
    clearImmediate(this.flushing);
    if (abort) this.call?.abort(isSilent);
    if (this.entry !== 'upgrade' && this.sent?.length !== 0) dropRest(this.req, this.res);
    this.hub.leave(this);
    return true;
  }

  private fail(thrown: unknown, isSilent = false): void {
    const { req, res, next } = this;
    const isBegun = res.headersSent || this.stage === 'answering';
    if (!this.finish(true, isSilent)) return;
    const error = asError(METHOD, thrown);
    try {
      this.hub.settings.hooks.onError?.(error, req);
    } catch (second) {
      process.emitWarning(`${METHOD}: onError has thrown: ${String(second)}`);
    }
    // Middleware, such as a timeout, may have answered meanwhile.
    if (isClosed(res) || isEnded(res)) return;
    if (isBegun) return breakOff(res, error);
    if (next === undefined) return answerWith(res, error);
    markEnded(req);
    next(error);
  }
}

function reasonOf({ statusMessage }: Incoming): string | undefined {
  return statusMessage === undefined || NOT_IN_REASON.test(statusMessage)
    ? undefined
    : statusMessage;
}

/** The error for something of the target's that the client's protocol cannot carry. */
function ofTarget(error: unknown): unknown {
  return 'status' in (error as Error) ? error : refuse((error as Error).message);
}
