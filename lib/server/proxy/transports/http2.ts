// node:http2. A request that the target refuses unread is sent again here, unseen by the exchange.
import type { ClientHttp2Stream, IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http2';
import type { Writable } from 'node:stream';
import type { ConnectionOptions } from 'node:tls';
import { HeaderMap } from '../../../http/headers/header-map';
import { watchBody } from '../../../http/streams/watch-body';
import { cancelStream } from '../../workarounds/http2-cancel';
import { builtin } from '../../../support/builtins';
import { withStatus } from '../../../support/status';
import { type Session, type SessionLender, SessionPool } from './http2-sessions';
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

/** Whether the target is known not to have processed a stream that failed (RFC 9113, section 8.7). */
function isUnprocessed(
  { id, rstCode }: ClientHttp2Stream,
  { lastStreamId, http2 }: Session,
  { code }: NodeJS.ErrnoException,
): boolean {
  if (code === 'ERR_HTTP2_OUT_OF_STREAMS') return true;
  if (lastStreamId !== undefined && (id === undefined || id > lastStreamId)) return true;
  // The stream of a destroyed session takes its code from the GOAWAY, processed or not.
  return rstCode === REFUSED_STREAM && !(http2.destroyed && lastStreamId);
}

class Http2Call implements Call {
  private stream!: ClientHttp2Stream;
  private readonly body: Writable | undefined;
  private trailers: OutgoingHttpHeaders = {};
  private isBodyEnded = false;
  /** The callback of a write that waits for the stream to drain. */
  private written: (() => void) | undefined;

  constructor(
    private readonly lender: SessionLender,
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

  abort(): void {
    this.copy.discard();
    this.body?.destroy();
    cancelStream(this.stream);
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
    const { listener, copy, body } = this;
    const session = this.lender.acquire(mustBeNew);
    const stream = (this.stream = session.request(this.fields, body !== undefined));
    // Over TLS, the stream may have closed by the time that it emits 'response'.
    const isWhole = watchBody(stream, 'http2-stream');
    const { bytesRead } = session.socket;
    let trailers: string[] = [];
    let [isAnswered, hasFailed] = [false, false];
    const fail = (error: NodeJS.ErrnoException): void => {
      if (hasFailed) return;
      hasFailed = true;
      if (copy.bytes !== undefined && isUnprocessed(stream, session, error)) return this.resend();
      copy.discard();
      // Any byte since the request may be the start of an answer, even if no event has reported one.
      const isStale = bytesRead > 0 && session.socket.bytesRead === bytesRead && !session.isOpen;
      // A stream that waited for a connection has the reason why there was none.
      listener.onError(error.cause instanceof Object ? (error.cause as Error) : error, isStale);
    };
    // A target may close the connection while the client is behind, and Node would drop what has come.
    const flush = (): void => {
      while (stream.closed && stream.read() !== null);
    };
    stream.on('error', fail).on('close', () => {
      session.socket.removeListener('close', flush);
      if (!isAnswered || !stream.readableEnded) fail(truncated());
      // The target has answered, and wants no more of the body.
      else body?.destroy();
      // After a cut in either direction, the target may go on counting the stream's memory.
      if (hasFailed || stream.aborted || !isWhole()) session.discard();
      if (stream === this.stream) this.lender.releaseSession(session);
    });
    stream.on('headers', (headers, _, raw?: string[]) => {
      copy.discard();
      listener.onInterim(headOf(headers, raw));
    });
    stream.on('trailers', (_, __, raw?: string[]) => (trailers = raw ?? []));
    stream.on('response', (headers, flags, raw?: string[]) => {
      isAnswered = true;
      copy.discard();
      if (!stream.destroyed) session.socket.prependListener('close', flush);
      relayBody(stream, listener, () => trailers, isWhole);
      listener.onHead(headOf(headers, raw), (flags & END_STREAM) !== 0);
    });
    if (body === undefined) return;
    stream.on('drain', () => this.onDrain());
    stream.on('wantTrailers', () => stream.sendTrailers(this.trailers));
  }

  /** Without its copy, the request gets no third attempt. */
  private resend(): void {
    const sent = this.copy.bytes as Buffer;
    this.copy.discard();
    try {
      this.start(true);
    } catch (error) {
      return this.listener.onError(error as Error);
    }
    if (this.body === undefined) return;
    const hasRoom = sent.length === 0 || this.stream.write(sent);
    if (this.isBodyEnded) this.stream.end();
    else if (hasRoom) this.onDrain();
  }
}

export class Http2Transport implements Transport {
  readonly pool: SessionPool;
  private readonly budget = new ResendBudget();

  constructor(target: Origin, tls: ConnectionOptions | undefined) {
    this.pool = new SessionPool(target, tls);
  }

  carries({ headers }: Outgoing): boolean {
    return !headers.has('Upgrade');
  }

  send(request: Outgoing, listener: Listener, isRetry: boolean, own?: SessionLender): Call {
    const { length } = request;
    const copy = new BodyCopy(this.budget, length);
    const lender = own ?? this.pool;
    return new Http2Call(lender, fieldsOf(request), copy, length !== 0, listener, isRetry);
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
