// NTLM and Negotiate sign in a connection, not a request (RFC 4559, section 6). A connection that has
// carried either must never serve another client.
import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { isParsed, kindOf } from '../../messages/message';
import type { Http1Transport, SocketOwner } from './http1';
import type { Call, Listener, Outgoing, Transport } from './transport';

const CONNECTION_SCHEME = /^\s*(?:NTLM|Negotiate)\b/i;

/** What is read of a client's request. */
interface ClientSide {
  readonly socket: unknown;
  readonly stream?: { readonly session?: unknown };
}

function destroySocket(this: Socket): void {
  this.destroy();
}

/** One client's connection to the target. It carries one request at a time, and the others wait. */
class PrivateConnection implements Transport, SocketOwner {
  private socket: Socket | undefined;
  private isBusy = false;
  private isClosed = false;
  private readonly waiting = new Set<() => void>();

  /** @param isSingleUse - Whether it closes after one request, as when the client has no connection. */
  constructor(
    private readonly http1: Http1Transport,
    private readonly isSingleUse: boolean,
  ) {}

  send(request: Outgoing, listener: Listener, isRetry: boolean): Call {
    let call: Call | undefined;
    const start = (): void => {
      call = this.http1.send(request, listener, isRetry, this);
      this.isBusy = true;
    };
    const startLater = (): void => {
      try {
        start();
      } catch (error) {
        listener.onError(error as Error);
      }
    };
    if (this.isBusy) this.waiting.add(startLater);
    else start();
    return {
      resume: () => call?.resume(),
      abort: (isSilent) => (call ? call.abort(isSilent) : this.waiting.delete(startLater)),
    };
  }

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
    else if (this.isClosed || this.isSingleUse) this.socket?.destroy();
    // Bytes that nobody asked for must not be read as the next response.
    else this.socket?.on('data', destroySocket).resume();
    // Node has not yet let go of the socket.
    process.nextTick(() => {
      this.isBusy = false;
      for (const start of this.waiting) {
        this.waiting.delete(start);
        start();
        if (this.isBusy) break;
      }
    });
  }

  close(): void {
    this.isClosed = true;
    this.socket?.destroy();
  }
}

/** The private connections of one proxy: at most one for each open connection of a client. */
export class PrivateConnections {
  private readonly byClient = new Map<unknown, { transport: Transport; close(): void }>();

  constructor(private readonly http1: Http1Transport) {}

  /** The transport that `request` must take, or `undefined` if it may share a connection. */
  transportFor(req: ClientSide, request: Outgoing): Transport | undefined {
    // In HTTP/2, `req.socket` is a stand-in that is made for each stream.
    const client = (req.stream?.session ?? req.socket) as EventEmitter;
    const known = this.byClient.size === 0 ? undefined : this.byClient.get(client);
    if (known !== undefined) return known.transport;
    const credentials = request.headers.getAll('Authorization');
    if (!credentials.some((value) => CONNECTION_SCHEME.test(value))) return undefined;

    // A serverless host makes up a socket, which may never close or may stand for every client.
    const isConnected = isParsed(kindOf(req)) && (client as Socket).destroyed === false;
    const transport = new PrivateConnection(this.http1, !isConnected);
    if (!isConnected) return transport;
    const close = (): void => {
      client.removeListener('close', close);
      this.byClient.delete(client);
      transport.close();
    };
    client.on('close', close);
    this.byClient.set(client, { transport, close });
    return transport;
  }

  close(): void {
    for (const { close } of this.byClient.values()) close();
  }
}
