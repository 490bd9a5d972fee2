// The proxy's own agent. Given Node's `timeout` option, an agent resets a timer at every read and write,
// and builds `headers` for every response. This one looks at its idle sockets a few times a second.
import type { Agent, ClientRequest } from 'node:http';
import type { Socket } from 'node:net';
import { rawValue } from '../../../http/messages/whole-body';
import { IDLE_MS } from './transport';

const SWEEP_MS = 250;
/** A connection is closed this long before the time that the target's Keep-Alive names. */
const MARGIN_MS = 1000;

/** A keep-alive agent for one target, which closes idle connections before the target would. */
export class DefaultAgent {
  readonly agent: Agent;
  private maxIdleMs = IDLE_MS;
  private keepAlive: string | undefined;
  /** For each idle socket, the sweeps that have found it so. */
  private readonly idle = new Map<Socket, number>();
  private sweeper: NodeJS.Timeout | undefined;

  constructor(protocol: { readonly Agent: new (options: object) => Agent }) {
    // These three methods are documented as ones to override.
    this.agent = Object.assign(new protocol.Agent({ keepAlive: true }), {
      // Every request has the same host, port and TLS options.
      getName: () => 'target',
      keepSocketAlive: (socket: Socket) => this.keep(socket),
      reuseSocket: (socket: Socket, request: ClientRequest) => this.reuse(socket, request),
    });
  }

  /** Follows the `timeout` in a response's Keep-Alive header. */
  readKeepAlive(rawHeaders: readonly string[]): void {
    const value = rawValue(rawHeaders, 'keep-alive');
    if (value === this.keepAlive) return;
    this.keepAlive = value;
    const seconds = /\btimeout=(\d+)/i.exec(value ?? '')?.[1] ?? Infinity;
    this.maxIdleMs = Math.min(IDLE_MS, Number(seconds) * 1000 - MARGIN_MS);
  }

  close(): void {
    clearInterval(this.sweeper);
    this.agent.destroy();
  }

  private keep(socket: Socket): boolean {
    if (this.maxIdleMs <= 0) return false;
    this.idle.set(socket.unref(), 0);
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS).unref();
    return true;
  }

  private reuse(socket: Socket, request: ClientRequest): void {
    this.idle.delete(socket);
    // Node's own method marks the request, and removes the listeners of an idle socket.
    Object.getPrototypeOf(this.agent).reuseSocket.call(this.agent, socket, request);
  }

  private sweep(): void {
    for (const [socket, sweeps] of this.idle) {
      if (!socket.destroyed && (sweeps + 1) * SWEEP_MS < this.maxIdleMs) {
        this.idle.set(socket, sweeps + 1);
        continue;
      }
      this.idle.delete(socket);
      // Without the event, the agent could hand the socket out until it has closed.
      socket.destroy().emit('agentRemove');
    }
    if (this.idle.size > 0) return;
    clearInterval(this.sweeper);
    this.sweeper = undefined;
  }
}
