// The sessions to an HTTP/2 target. Each carries one exchange at a time, as an HTTP/1 connection does.
// A target budgets memory and resets by the session, so on a shared one a client could fail the others.
import type { ClientHttp2Session, ClientHttp2Stream, OutgoingHttpHeaders } from 'node:http2';
import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { ignore } from '../../../http/streams/chunks';
import { builtin } from '../../../support/builtins';
import { ODD_BYTES, widenWindows } from '../../workarounds/http2-windows';
import { IDLE_MS, MAX_HEAD_BYTES, type Origin } from './transport';

/** What a target may send ahead, and so what a stalled client makes the proxy hold. */
const STREAM_WINDOW = 4 * 1024 * 1024 + ODD_BYTES;
const LIMITS = {
  // In megabytes. A body that a parser has kept is written at once, and counts until it is sent.
  maxSessionMemory: 1024,
  maxHeaderListPairs: 2000,
  settings: {
    enablePush: false,
    maxHeaderListSize: MAX_HEAD_BYTES,
    initialWindowSize: STREAM_WINDOW,
  },
};
/** As many as an agent of node:http keeps. */
const MAX_IDLE = 256;
/** How long a target has to close its side. A reset in mid-write can leak a socket of Node's server. */
const CLOSING_MS = 1000;

/** A session and its connection. */
export class Session {
  /** What the target's GOAWAY has said. No later stream was processed. */
  lastStreamId: number | undefined;
  /** Runs from the end of its last exchange, if it is in the shared pool. */
  idleTimer: NodeJS.Timeout | undefined;
  private isDiscarded = false;

  constructor(
    readonly http2: ClientHttp2Session,
    readonly socket: Socket,
  ) {
    // The stream gets the session's error. After a GOAWAY, Node closes the session itself.
    http2.on('error', ignore).on('goaway', (_, lastStreamId) => (this.lastStreamId = lastStreamId));
    widenWindows(http2);
    // The client of an exchange keeps the process alive, and an idle session should not.
    http2.unref();
  }

  get isOpen(): boolean {
    const { http2 } = this;
    return !this.isDiscarded && !http2.closed && !http2.destroyed && !this.socket.destroyed;
  }

  /** Opens the one stream. If that throws, the session is discarded. */
  request(headers: OutgoingHttpHeaders, hasBody: boolean): ClientHttp2Stream {
    try {
      return this.http2.request(headers, { endStream: !hasBody, waitForTrailers: hasBody });
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  /** Closes the session in a later turn: inside one of its own events, that can abort the process. */
  discard(): void {
    const { http2, socket } = this;
    if (this.isDiscarded || socket.destroyed) return;
    this.isDiscarded = true;
    setImmediate(() => http2.close());
    const timer = setTimeout(() => socket.destroy(), http2.connecting ? 0 : CLOSING_MS);
    socket.once('close', () => clearTimeout(timer));
  }
}

/** Lends a session to one request. */
export interface SessionLender {
  /** An open session that has no stream. */
  acquire(mustBeNew: boolean): Session;
  /** The request is over, and this was its last session. That may have been discarded. */
  releaseSession(session: Session): void;
}

/** Opens every session of one proxy, and keeps the idle ones that any client may use. */
export class SessionPool implements SessionLender {
  private readonly all = new Set<Session>();
  /** The last is used first, so that those which are not needed time out. */
  private readonly idle: Session[] = [];

  constructor(
    private readonly target: Origin,
    private readonly tls: ConnectionOptions | undefined,
  ) {}

  acquire(mustBeNew: boolean): Session {
    while (!mustBeNew && this.idle.length > 0) {
      const session = this.idle.pop() as Session;
      if (session.isOpen) return session;
      session.discard();
    }
    return this.connect();
  }

  releaseSession(session: Session): void {
    if (!session.isOpen) return session.discard();
    if (this.idle.push(session) > MAX_IDLE) this.idle.shift()?.discard();
    if (session.idleTimer) session.idleTimer.refresh();
    else session.idleTimer = setTimeout(() => this.expire(session), IDLE_MS).unref();
  }

  connect(): Session {
    const { origin, hostname: host, port, servername, secure } = this.target;
    const socket = secure
      ? builtin('tls').connect({ servername, ...this.tls, host, port, ALPNProtocols: ['h2'] })
      : builtin('net').connect(port, host);
    const options = { ...LIMITS, ...this.tls, createConnection: () => socket };
    const session = new Session(builtin('http2').connect(origin, options), socket);
    socket.once('close', () => this.all.delete(session));
    this.all.add(session);
    return session;
  }

  async close(): Promise<void> {
    const closing = Array.from(this.all, (session) => {
      session.discard();
      return new Promise((resolve) => session.socket.once('close', resolve));
    });
    await Promise.all(closing);
  }

  private expire(session: Session): void {
    const at = this.idle.indexOf(session);
    if (at !== -1) this.idle.splice(at, 1)[0].discard();
  }
}
