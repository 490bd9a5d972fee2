// NTLM and Negotiate sign in a connection, not a request (RFC 4559, section 6). A connection that has
// carried either must never serve another client.
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { isParsed, kindOf } from '../../../http/messages/message';
import { onResponseDone, type Destination } from '../../../http/messages/destination';
import type { Http1Transport, SocketOwner } from './http1';
import type { Http2Transport } from './http2';
import type { Session, SessionLender } from './http2-sessions';
import type { Call, Listener, Outgoing, Transport } from './transport';

const CONNECTION_SCHEME = /^\s*(?:NTLM|Negotiate)\b/i;
/** How long a request waits for a connection that is signed in, before it gets one that is not. */
const MAX_WAIT_MS = 1000;
/** As many as a browser keeps for one server. */
const MAX_IDLE = 6;

/** What is read of a client's request. */
interface ClientSide {
  readonly socket: unknown;
  readonly stream?: { readonly session?: unknown };
}

function destroySocket(this: Socket): void {
  this.destroy();
}

/** A connection of one client's, by HTTP/1 or HTTP/2. It carries one request at a time. */
class PrivateConnection implements SocketOwner, SessionLender {
  private socket: Socket | undefined;
  private session: Session | undefined;
  /** When it was last given a request, by its pool's count. */
  turn = 0;

  constructor(private readonly pool: PrivatePool) {}

  take(): Socket | undefined {
    if (this.socket?.writable !== true) return undefined;
    return this.socket.removeListener('data', destroySocket);
  }

  adopt(socket: Socket): void {
    // The documented way to take a socket from an agent. It was made as the agent makes them all.
    socket.emit('agentRemove');
    if (socket === this.socket) return;
    this.socket?.destroy();
    this.socket = socket.on('error', destroySocket);
    socket.setTimeout?.(0);
  }

  release(isUpgraded: boolean): void {
    if (isUpgraded) this.socket = undefined;
    // Bytes that nobody asked for must not be read as the next response.
    this.socket?.on('data', destroySocket).resume();
    // Node has not yet let go of the socket.
    process.nextTick(() => this.pool.put(this));
  }

  acquire(mustBeNew: boolean): Session {
    if (!mustBeNew && this.session?.isOpen) return this.session;
    this.session?.discard();
    return (this.session = (this.pool.http2 as Http2Transport).pool.connect());
  }

  releaseSession(): void {
    this.pool.put(this);
  }

  destroy(): void {
    this.socket?.destroy();
    this.session?.discard();
  }
}

/** One client's connections to the target. */
class PrivatePool implements Transport {
  private readonly idle: PrivateConnection[] = [new PrivateConnection(this)];
  private readonly waiting = new Set<(connection: PrivateConnection) => void>();
  private turns = 0;
  private isClosed = false;
  /** Set once the target has turned out to have only HTTP/2. */
  http2: Http2Transport | undefined;

  constructor(private readonly shared: PrivateConnections) {}

  send(request: Outgoing, listener: Listener, isRetry: boolean): Call {
    const { http1, http2 } = this.shared;
    let call: Call | undefined;
    let isAborted = false;
    const start = async (): Promise<void> => {
      if (http2?.carries(request) && !this.http2 && (await http1.isRefused())) this.http2 = http2;
      const transport = this.http2?.carries(request) ? this.http2 : http1;
      const connection = this.idle.pop() ?? (await this.wait());
      connection.turn = ++this.turns;
      try {
        if (!isAborted) call = transport.send(request, listener, isRetry, connection);
      } finally {
        if (call === undefined) this.put(connection);
      }
    };
    start().catch((error) => listener.onError(error));
    return {
      resume: () => call?.resume(),
      abort: () => (call ? call.abort() : (isAborted = true)),
    };
  }

  /** Takes back a connection whose request is over. */
  put(connection: PrivateConnection): void {
    const [next] = this.waiting;
    if (next !== undefined) return next(connection);
    if (this.isClosed) return connection.destroy();
    // The steps of a sign-in must follow each other on one connection, so the latest is used first.
    this.idle.push(connection);
    this.idle.sort((a, b) => a.turn - b.turn);
    if (this.idle.length > MAX_IDLE) this.idle.shift()?.destroy();
  }

  close(): void {
    this.isClosed = true;
    for (const connection of this.idle) connection.destroy();
  }

  /** The next connection that is free, or a further one if all stay busy, as with an event stream. */
  private wait(): Promise<PrivateConnection> {
    return new Promise((resolve) => {
      const give = (connection = new PrivateConnection(this)): void => {
        clearTimeout(timer);
        this.waiting.delete(give);
        resolve(connection);
      };
      const timer = setTimeout(give, Math.min(MAX_WAIT_MS, this.shared.timeout / 4 || Infinity));
      this.waiting.add(give);
    });
  }
}

/** The private connections of one proxy, by the client's connection that they belong to. */
export class PrivateConnections {
  private readonly byClient = new Map<unknown, { pool: Transport; close(): void }>();

  constructor(
    readonly http1: Http1Transport,
    readonly http2: Http2Transport | undefined,
    readonly timeout: number,
  ) {}

  /** The transport that `request` must take, or `undefined` if it may share a connection. */
  transportFor(req: ClientSide, res: Destination, request: Outgoing): Transport | undefined {
    // In HTTP/2, `req.socket` is a stand-in that is made for each stream.
    const client = (req.stream?.session ?? req.socket) as EventEmitter;
    const known = this.byClient.size === 0 ? undefined : this.byClient.get(client);
    if (known !== undefined) return known.pool;
    const credentials = request.headers.getAll('Authorization');
    if (!credentials.some((value) => CONNECTION_SCHEME.test(value))) return undefined;

    const pool = new PrivatePool(this);
    // A serverless host makes up a socket, which may never close or may stand for every client.
    if (!isParsed(kindOf(req)) || (client as Socket).destroyed !== false) {
      onResponseDone(res, () => pool.close());
      return pool;
    }
    const close = (): void => {
      client.removeListener('close', close);
      this.byClient.delete(client);
      pool.close();
    };
    client.on('close', close);
    this.byClient.set(client, { pool, close });
    return pool;
  }

  close(): void {
    for (const { close } of this.byClient.values()) close();
  }
}
