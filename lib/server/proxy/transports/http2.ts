// node:http2. A request that the target refuses unread is sent again here, unseen by the exchange.
import type { ClientHttp2Stream, IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http2';
import type { Writable } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import { HeaderMap } from '../../../http/headers/header-map';
import { builtin } from '../../../support/builtins';
import { withStatus } from '../../../support/status';
import { type Session, SessionPool } from './http2-sessions';
import { BodyCopy, ResendBudget } from './resend';
import {
  type Call,
  type Incoming,
  type Listener,
  type Origin,
  type Outgoing,
  relayBody,
  type Transport,
  truncated,
} from './transport';

const END_STREAM = 0x1;
const REFUSED_STREAM = 0x7;
const ENHANCE_YOUR_CALM = 0xb;
/** A busy target may retire several sessions before one request has had its turn. */
const MAX_ATTEMPTS = 10;

type Fields = Record<string, string | string[]>;

function headOf(headers: IncomingHttpHeaders, rawHeaders: string[] = []): Incoming {
  return { statusCode: Number(headers[':status']), httpVersion: '2.0', rawHeaders, headers };
}

function fieldsOf({ method, path, headers }: Outgoing): Fields {
  try {
    const object = headers.toHttp2();
    const { host } = object;
    delete object.host;
    return Object.assign(object, { ':method': method, ':path': path, ':authority': host });
  } catch (error) {
    // Values that differ, of a header that node:http2 takes only once.
    throw withStatus(error as Error, 400);
  }
}

class Http2Call implements Call {
  private session!: Session;
  private stream!: ClientHttp2Stream;
  private attempts = 0;
  private wasRefused = false;
  private isAborted = false;
  private readonly body: Writable | undefined;
  private trailers: OutgoingHttpHeaders = {};
  private isBodyEnded = false;
  /** The callback of a write that waits for the stream to drain. */
  private written: (() => void) | undefined;

  constructor(
    private readonly pool: SessionPool,
    private readonly fields: Fields,
    private readonly copy: BodyCopy,
    hasBody: boolean,
    private readonly listener: Listener,
    isRetry: boolean,
  ) {
    if (hasBody) this.body = this.createBody();
    this.start(isRetry);
    if (this.body) listener.onWritable(this.body);
  }

  resume(): void {
    this.stream.resume();
  }

  abort(isSilent: boolean): void {
    this.isAborted = true;
    this.copy.discard();
    this.body?.destroy();
    this.session.cancel(this.stream);
    if (!isSilent) return;
    if (this.session.http2.connecting) this.session.destroy();
    else this.session.http2.close();
  }

  /** A stream for the body that outlasts an attempt. */
  private createBody(): Writable {
    const body = new (builtin('stream').Writable)({
      write: (chunk: Buffer, _, done) => {
        this.copy.append(chunk);
        if (this.stream.writable && this.stream.write(chunk)) done();
        else this.written = done;
      },
      final: (done) => {
        this.isBodyEnded = true;
        this.stream.end();
        done();
      },
      destroy: (error, done) => {
        // The client's body was cut, or has trailers that HTTP/2 cannot carry.
        if (error) this.listener.onError(error);
        done(error);
      },
    });
    const addTrailers = (pairs: [string, string][]): void => {
      this.trailers = new HeaderMap(pairs).toHttp2();
    };
    return Object.assign(body, { addTrailers });
  }

  private onDrain(): void {
    const { written } = this;
    this.written = undefined;
    written?.();
  }

  private start(mustBeNew: boolean): void {
    const { listener, copy } = this;
    const session = (this.session = this.pool.acquire(mustBeNew));
    const wasConnected = !session.http2.connecting;
    const stream = (this.stream = session.request(this.fields, this.body !== undefined));
    const position = session.streams;
    this.attempts++;
    let trailers: string[] = [];
    let [isAnswered, hasFailed] = [false, false];
    const fail = (error: NodeJS.ErrnoException): void => {
      if (hasFailed || this.isAborted) return;
      hasFailed = true;
      if (error.code === 'ERR_HTTP2_OUT_OF_STREAMS') session.http2.close();
      if (stream.rstCode === ENHANCE_YOUR_CALM) session.isOverloaded = true;
      if (copy.bytes !== undefined && this.mayResend(error, position)) return this.resend();
      copy.discard();
      // A stream that waited for a connection has the reason why there was none.
      const cause = error.cause instanceof Object ? (error.cause as Error) : error;
      listener.onError(cause, session.isOverloaded || (wasConnected && !session.isOpen));
    };
    stream.on('error', fail).on('close', () => {
      if (!isAnswered || !stream.readableEnded) fail(truncated());
      // The target has answered, and wants no more of the body.
      else this.body?.destroy();
    });
    stream.on('headers', (headers, _, raw?: string[]) => {
      copy.discard();
      listener.onInterim(headOf(headers, raw));
    });
    stream.on('trailers', (_, __, raw?: string[]) => (trailers = raw ?? []));
    stream.on('response', (headers, flags, raw?: string[]) => {
      isAnswered = true;
      copy.discard();
      relayBody(stream, listener, () => trailers);
      listener.onHead(headOf(headers, raw), (flags & END_STREAM) !== 0);
    });
    if (this.body === undefined) return;
    stream.on('drain', () => this.onDrain());
    stream.on('wantTrailers', () => stream.sendTrailers(this.trailers));
  }

  /**
   * Whether the failed stream is known not to have been processed, and is worth another attempt.
   *
   * @param position - How many streams the session had, with this one.
   */
  private mayResend({ code }: NodeJS.ErrnoException, position: number): boolean {
    const { id, rstCode } = this.stream;
    const { lastStreamId, http2 } = this.session;
    if (this.attempts >= MAX_ATTEMPTS) return false;
    if (code === 'ERR_HTTP2_OUT_OF_STREAMS' || code === 'ERR_HTTP2_GOAWAY_SESSION') return true;
    const isPastGoaway = lastStreamId !== undefined && (id === undefined || id > lastStreamId);
    // The streams of a destroyed session take their code from its GOAWAY, processed or not.
    const isRefused = rstCode === REFUSED_STREAM && !(http2.destroyed && lastStreamId);
    if (!isPastGoaway && !isRefused) return false;
    // A session that served others and was retired, or a limit that was learnt late, is routine.
    if ((isPastGoaway && lastStreamId > 0) || position > this.pool.maxStreams) return true;
    return !this.wasRefused && (this.wasRefused = true);
  }

  private resend(): void {
    try {
      this.start(false);
    } catch (error) {
      return this.listener.onError(error as Error);
    }
    if (this.body === undefined) return;
    const sent = this.copy.bytes as Buffer;
    const hasRoom = sent.length === 0 || this.stream.write(sent);
    if (this.isBodyEnded) this.stream.end();
    else if (hasRoom) this.onDrain();
  }
}

export class Http2Transport implements Transport {
  private readonly pool: SessionPool;

  constructor(
    private readonly target: Origin,
    private readonly tls: ConnectionOptions | undefined,
    private readonly budget = new ResendBudget(),
  ) {
    this.pool = new SessionPool(target, tls);
  }

  /** A transport to the same target that shares no session with this one. */
  fork(): Http2Transport {
    return new Http2Transport(this.target, this.tls, this.budget);
  }

  carries({ headers }: Outgoing): boolean {
    return !headers.has('Upgrade');
  }

  send(request: Outgoing, listener: Listener, isRetry: boolean): Call {
    const { length } = request;
    const copy = new BodyCopy(this.budget, length);
    return new Http2Call(this.pool, fieldsOf(request), copy, length !== 0, listener, isRetry);
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
