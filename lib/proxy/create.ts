import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Target } from '../messages/target';
import { Exchange, type Hub } from './exchange';
import type { Entry } from './heads';
import { type ProxiedRequest, type ProxiedResponse, type ProxyOptions, Settings } from './options';
import { ignoreOffer, responseOn } from './upgrade';

/** A reverse proxy: a request listener, and middleware for Express and Connect. */
export interface ReverseProxy {
  /** @param next - If given, takes an error that comes before the head, in place of our answer. */
  (req: ProxiedRequest, res: ProxiedResponse, next?: (error: Error) => void): void;
  /** The listener for a server's `'upgrade'`, as to WebSocket. */
  readonly upgrade: (req: IncomingMessage, socket: Duplex, head: Buffer) => void;
  /** The listener for a server's `'checkContinue'`, which lets the target refuse a body before it is sent. */
  readonly checkContinue: (req: ProxiedRequest, res: ProxiedResponse) => void;
  /**
   * Cuts open WebSockets and event streams, waits for the other exchanges, and closes the proxy's own
   * connections. A later request gets a 503. An `agent` or a `dispatcher` is left open.
   */
  readonly close: () => Promise<void>;
}

class Exchanges implements Hub {
  isClosed = false;
  private running = 0;
  private readonly endless = new Set<Exchange>();
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(readonly settings: Settings) {}

  enter(): void {
    this.running++;
  }

  hold(exchange: Exchange): void {
    if (this.isClosed) exchange.cut();
    else this.endless.add(exchange);
  }

  leave(exchange: Exchange): void {
    if (this.endless.size > 0) this.endless.delete(exchange);
    if (--this.running === 0) this.onIdle?.();
  }

  close(): Promise<void> {
    const close = async (): Promise<void> => {
      this.isClosed = true;
      for (const exchange of this.endless) exchange.cut();
      if (this.running > 0) await new Promise<void>((resolve) => (this.onIdle = resolve));
      await Promise.all(this.settings.transports.map((transport) => transport.close()));
    };
    return (this.closing ??= close());
  }
}

/**
 * A reverse proxy to `target`, whose path goes before that of each request. Fields keep their order,
 * case and repeats, 1xx responses and trailers pass, and a body that is cut never arrives as whole. A
 * target that cannot be reached is a 502, and a silent one a 504.
 *
 * @example
 * ```js
 * const proxy = createProxy('http://127.0.0.1:3000', { via: 'edge', forwarded: 'replace' });
 * http.createServer(proxy).on('upgrade', proxy.upgrade).on('checkContinue', proxy.checkContinue);
 * ```
 */
export function createProxy(target: string | URL, options?: ProxyOptions): ReverseProxy {
  const hub = new Exchanges(new Settings(target, options));
  const start = (
    req: ProxiedRequest,
    res: ProxiedResponse,
    entry: Entry,
    next?: (error: Error) => void,
  ): void => new Exchange(hub, req, res as ServerResponse & Target, entry, next).start();
  const proxy = (req: ProxiedRequest, res: ProxiedResponse, next?: (error: Error) => void): void =>
    start(req, res, 'request', typeof next === 'function' ? next : undefined);
  return Object.assign(proxy, {
    upgrade(req: IncomingMessage, socket: Duplex, head: Buffer): void {
      if (!ignoreOffer(req, socket, head)) start(req, responseOn(req, socket, head), 'upgrade');
    },
    checkContinue: (req: ProxiedRequest, res: ProxiedResponse): void =>
      start(req, res, 'checkContinue'),
    close: (): Promise<void> => hub.close(),
  });
}
