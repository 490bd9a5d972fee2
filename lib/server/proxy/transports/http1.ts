// node:http and node:https, which carry everything that HTTP/1 can say.
import type * as http from 'node:http';
import type { Agent, ClientRequest, IncomingMessage } from 'node:http';
import type * as https from 'node:https';
import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { HeaderMap } from '../../../http/headers/header-map';
import { isRawUnframed, isReset } from '../../../http/messages/whole-body';
import { builtin } from '../../../support/builtins';
import { emptyCopyOf } from '../../workarounds/agent-internals';
import { deferWriteErrors } from '../../workarounds/defer-write-errors';
import { sendExpectHeadAsLatin1 } from '../../workarounds/expect-encoding';
import { DefaultAgent } from './default-agent';
import {
  type Call,
  IDLE_MS,
  type Incoming,
  type Listener,
  MAX_HEAD_BYTES,
  MAX_SKIPPED,
  type Origin,
  type Outgoing,
  relayBody,
  type Transport,
} from './transport';

/** Keeps a connection for itself, out of the agent's pool. */
export interface SocketOwner {
  /** The idle socket that it has, if any. */
  take(): Socket | undefined;
  /** A request has been given `socket`, and has not written to it yet. */
  adopt(socket: Socket): void;
  /** The request is over. After an upgrade the socket belongs to the tunnel. */
  release(isUpgraded: boolean): void;
}

/** A message of node:http, without the `headers` that would be built for whoever looked. */
function headOf({ statusCode, statusMessage, httpVersion, rawHeaders }: IncomingMessage): Incoming {
  return { statusCode: statusCode as number, statusMessage, httpVersion, rawHeaders };
}

class Http1Call implements Call {
  private request!: ClientRequest;
  private response: IncomingMessage | undefined;
  private writeError: Error | undefined;
  private hasFailed = false;

  constructor(
    private readonly transport: Http1Transport,
    private readonly outgoing: Outgoing,
    private readonly listener: Listener,
    private skipsLeft: number,
    private readonly owner: SocketOwner | undefined,
  ) {
    this.start();
  }

  resume(): void {
    this.response?.resume();
  }

  abort(): void {
    this.request.destroy();
  }

  private start(agent?: Agent): void {
    const { outgoing, listener, owner } = this;
    const ownSocket = owner?.take();
    if (ownSocket) agent = this.transport.agentOf(ownSocket);
    const request = (this.request = this.transport.open(outgoing, owner !== undefined, agent));
    let isUpgraded = false;
    let bytesReadBefore = 0;
    request.on('information', (head) => listener.onInterim(head));
    request.on('response', (response) => this.onResponse(response));
    request.on('error', (error) => {
      // A response that has come whole stays so, whatever becomes of the upload.
      if (request !== this.request || this.response?.complete || this.hasFailed) return;
      this.hasFailed = true;
      const wasKept = request.reusedSocket || ownSocket !== undefined;
      const isUnanswered = (request.socket?.bytesRead ?? 0) <= bytesReadBefore;
      listener.onError(error, wasKept && isUnanswered && isReset(error));
    });
    request.on('upgrade', (head, socket, early) => {
      isUpgraded = true;
      socket.setTimeout(0).unshift(early);
      listener.onUpgrade(headOf(head), socket);
    });
    if (owner) request.on('close', () => request === this.request && owner.release(isUpgraded));
    request.on('socket', (socket) => {
      bytesReadBefore = socket.bytesRead;
      this.onSocket(request, socket);
    });
    if (outgoing.length === 0) request.end();
    else listener.onWritable(request);
  }

  /** Runs before anything is written. */
  private onSocket(request: ClientRequest, socket: Socket): void {
    if (request.reusedSocket && this.skipsLeft-- > 0) {
      // An agent cannot be asked for a new connection. Closing this one makes room under `maxSockets`.
      request.destroy();
      return this.start(this.transport.emptyAgent());
    }
    this.owner?.adopt(socket);
    if (this.outgoing.length === 0) return;
    const isOurs = this.transport.ownAgent !== undefined;
    deferWriteErrors(request, socket, isOurs, (error) => (this.writeError = error));
    if (this.outgoing.headers.has('Expect')) sendExpectHeadAsLatin1(socket);
  }

  private onResponse(response: IncomingMessage): void {
    const { listener } = this;
    this.response = response;
    this.transport.ownAgent?.readKeepAlive(response.rawHeaders);
    if (this.outgoing.length !== 0) {
      // A body that ends with its connection is not whole if a write has taken that connection's reset.
      response.on('end', () => {
        if (this.writeError && isRawUnframed(response.rawHeaders))
          listener.onError(this.writeError);
      });
    }
    relayBody(response, listener, () => response.rawTrailers);
    listener.onHead(headOf(response), false);
  }
}

export class Http1Transport implements Transport {
  /** Made at the first request, unless the user has given an agent. */
  ownAgent: DefaultAgent | undefined;
  private probing: Promise<boolean> | undefined;

  constructor(
    private readonly target: Origin,
    private readonly userAgent: Agent | undefined,
    private readonly tls: ConnectionOptions | undefined,
  ) {}

  private get protocol(): typeof http | typeof https {
    return this.target.secure ? builtin('https') : builtin('http');
  }

  private get agent(): Agent {
    return this.userAgent ?? (this.ownAgent ??= new DefaultAgent(this.protocol)).agent;
  }

  send(request: Outgoing, listener: Listener, isRetry: boolean, owner?: SocketOwner): Call {
    return new Http1Call(this, request, listener, isRetry ? MAX_SKIPPED : 0, owner);
  }

  /** An agent that has only this socket. A request without an agent would close it after its response. */
  agentOf(socket: Socket): Agent {
    return Object.assign(new this.protocol.Agent(), { createConnection: () => socket });
  }

  /** An agent that connects as the usual one does and has nothing idle, unless that has its own way to pool. */
  emptyAgent(): Agent | undefined {
    return emptyCopyOf(this.agent, this.protocol.Agent);
  }

  /** @param keepAlive - Whether the connection must stay open, whatever the agent would do. */
  open(
    { method, path, headers }: Outgoing,
    keepAlive: boolean,
    agent = this.agent,
    tls = this.tls,
  ): ClientRequest {
    const { secure, hostname: host, port, servername } = this.target;
    const fields = headers.toRaw();
    // RFC 9110, section 10.1.4.
    if (headers.has('TE')) fields.push('Connection', 'TE');
    else if (keepAlive && !headers.has('Connection')) fields.push('Connection', 'keep-alive');
    const maxHeaderSize = Math.max(MAX_HEAD_BYTES, builtin('http').maxHeaderSize);
    const options = { host, port, agent, method, path, headers: fields, maxHeaderSize };
    const request = this.protocol.request(secure ? { servername, ...tls, ...options } : options);
    // Node would drop the headers after the 1,000th. The limit on bytes still holds.
    request.maxHeadersCount = 0;
    return request;
  }

  /** Whether the target refuses HTTP/1. It is asked by `OPTIONS *` until it has answered once. */
  isRefused(): Promise<boolean> {
    return (this.probing ??= new Promise((resolve) => {
      const headers = new HeaderMap({
        Host: new URL(this.target.origin).host,
        Connection: 'close',
      });
      const tls = { ...this.tls, ALPNProtocols: ['http/1.1'] };
      const probe = this.open(
        { method: 'OPTIONS', path: '*', headers, length: 0 },
        false,
        undefined,
        tls,
      );
      probe.setTimeout(IDLE_MS, () => probe.destroy(new Error('the target is silent')));
      probe.on('response', (response) => (response.destroy(), resolve(false)));
      probe.end().on('error', (error: NodeJS.ErrnoException) => {
        this.probing = undefined;
        resolve(isReset(error) || /^(?:HPE_|EPROTO|ERR_SSL_)/.test(error.code ?? ''));
      });
    }));
  }

  close(): void {
    this.ownAgent?.close();
  }
}
