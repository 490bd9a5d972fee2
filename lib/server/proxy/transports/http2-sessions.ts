// The sessions to an HTTP/2 target: one, and more while it has as many streams as the target allows.
import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { ignore } from '../../../http/streams/chunks';
import { builtin } from '../../../support/builtins';
import { cancelStream } from '../../../http/workarounds/http2-cancel';
import { ODD_BYTES, widenWindows } from '../../../http/workarounds/http2-windows';
import { IDLE_MS, MAX_HEAD_BYTES, type Origin } from './transport';

/** What a target may send ahead on one stream, and so what a stalled client makes the proxy hold. */
const STREAM_WINDOW = 4 * 1024 * 1024 + ODD_BYTES;
/** A target closes a session on which many streams are reset, and every exchange on it would fail. */
const MAX_RESETS = 200;
/** Node's own limits suit one client, not a proxy whose every exchange shares the session. */
const LIMITS = {
  maxSessionMemory: 1024,
  maxHeaderListPairs: 2000,
  settings: {
    enablePush: false,
    maxHeaderListSize: MAX_HEAD_BYTES,
    initialWindowSize: STREAM_WINDOW,
  },
};
/** What is assumed until the target has said. RFC 9113, section 6.5.2, recommends no fewer. */
const USUAL_MAX_STREAMS = 100;

/** A session, and what is known of it. */
export class Session {
  streams = 0;
  private resets = 0;
  /** Whether the target has reset a stream for load, as Node does on a session that is out of memory. */
  isOverloaded = false;
  /** What the target's GOAWAY has said. No later stream was processed. */
  lastStreamId: number | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly pool: SessionPool,
    readonly http2: ClientHttp2Session,
    readonly socket: Socket,
  ) {
    // Each stream gets the session's error. After a GOAWAY, Node closes the session itself.
    http2.on('error', ignore).on('goaway', (_, lastStreamId) => (this.lastStreamId = lastStreamId));
    widenWindows(http2);
    socket.once('close', () => clearTimeout(this.idleTimer));
    // The client of an exchange keeps the process alive, and an idle session should not.
    http2.unref();
  }

  get isOpen(): boolean {
    return !this.http2.closed && !this.http2.destroyed;
  }

  /** Whether the session will ever take another stream. */
  get isUsable(): boolean {
    return this.isOpen && !this.isOverloaded && this.resets < MAX_RESETS / 2;
  }

  /** Whether it takes one now. Each open stream may yet be reset. */
  get hasRoom(): boolean {
    return this.isUsable && this.streams < Math.min(this.pool.maxStreams, MAX_RESETS - this.resets);
  }

  cancel(stream: ClientHttp2Stream): void {
    if (!stream.closed) this.resets++;
    cancelStream(stream);
  }

  /** Opens a stream, and counts it until it closes. */
  request(headers: Record<string, string | string[]>, hasBody: boolean): ClientHttp2Stream {
    const stream = this.http2.request(headers, { endStream: !hasBody, waitForTrailers: hasBody });
    this.streams++;
    return stream.on('close', () => --this.streams === 0 && this.onIdle());
  }

  /** Closes the socket too: after a GOAWAY, Node would wait for the target to do that. */
  destroy(): void {
    this.http2.destroy();
    this.socket.destroy();
  }

  private onIdle(): void {
    if (this.socket.destroyed || this.pool.isPreferred(this)) return;
    if (this.isOverloaded) return this.destroy();
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => {
      if (this.streams === 0 && !this.pool.isPreferred(this)) this.destroy();
    }, IDLE_MS).unref();
  }
}

export class SessionPool {
  /** The target's limit on the streams of one session. */
  maxStreams = USUAL_MAX_STREAMS;
  /** The oldest first. */
  private readonly sessions = new Set<Session>();

  constructor(
    private readonly target: Origin,
    private readonly tls: ConnectionOptions | undefined,
  ) {}

  /** A session with room for a stream. With `mustBeNew`, it has not been connected yet. */
  acquire(mustBeNew: boolean): Session {
    for (const session of this.sessions) {
      if (session.hasRoom && (!mustBeNew || session.http2.connecting)) return session;
    }
    return this.connect();
  }

  /** Whether this is the oldest usable session, which alone is kept while it is idle. */
  isPreferred(session: Session): boolean {
    for (const other of this.sessions) if (other.isUsable) return other === session;
    return false;
  }

  async close(): Promise<void> {
    if (this.sessions.size === 0) return;
    // Streams that were cancelled in this turn of the event loop are reset first.
    await new Promise((resolve) => setImmediate(resolve));
    const closing = Array.from(this.sessions, (session) => {
      session.destroy();
      return new Promise((resolve) => session.socket.once('close', resolve));
    });
    await Promise.all(closing);
  }

  private connect(): Session {
    const { origin, hostname: host, port, servername, secure } = this.target;
    const socket = secure
      ? builtin('tls').connect({ servername, ...this.tls, host, port, ALPNProtocols: ['h2'] })
      : builtin('net').connect(port, host);
    const options = { ...LIMITS, ...this.tls, createConnection: () => socket };
    const session = new Session(this, builtin('http2').connect(origin, options), socket);
    session.http2.on('remoteSettings', ({ maxConcurrentStreams = USUAL_MAX_STREAMS }) => {
      this.maxStreams = Math.max(1, maxConcurrentStreams);
    });
    socket.once('close', () => this.sessions.delete(session));
    this.sessions.add(session);
    return session;
  }
}
