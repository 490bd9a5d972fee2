import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Destination } from '../../http/messages/destination';
import { afterEarlierResponses } from '../workarounds/pipelined-upgrade';
import { responseOnSocket } from '../workarounds/response-on-socket';
import { Exchange } from './exchange';
import type { ServerEvent } from './heads';
import { type ProxiedRequest, type ProxiedResponse, type ProxyOptions, Settings } from './options';
import { ProxyState } from './state';
import { declineUpgrade } from './upgrade';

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
   * connections. From then on `timeout` also bounds the wait for a stalled client or a hook. A later
   * request gets a 503. An `agent` or a `dispatcher` is left open.
   */
  readonly close: () => Promise<void>;
}

/**
 * A reverse proxy to `target`, an `http:`, `https:`, `ws:` or `wss:` URL whose path goes before that of
 * each request. Headers keep their order, case and repeats, and 1xx responses and trailers pass. When
 * a body is cut, the proxy breaks off its own copy. A target that cannot be reached is a 502, and a
 * silent one a 504.
 *
 * @example
 * ```js
 * const proxy = createProxy('http://127.0.0.1:3000', { via: 'edge', forwarded: 'replace' });
 * http.createServer(proxy).on('upgrade', proxy.upgrade).on('checkContinue', proxy.checkContinue);
 * ```
 */
export function createProxy(target: string | URL, options?: ProxyOptions): ReverseProxy {
  const state = new ProxyState(new Settings(target, options));
  const start = (
    req: ProxiedRequest,
    res: ProxiedResponse,
    event: ServerEvent,
    next?: (error: Error) => void,
  ): void => new Exchange(state, req, res as ServerResponse & Destination, event, next).start();
  const proxy = (req: ProxiedRequest, res: ProxiedResponse, next?: (error: Error) => void): void =>
    start(req, res, 'request', typeof next === 'function' ? next : undefined);
  return Object.assign(proxy, {
    upgrade(req: IncomingMessage, socket: Duplex, head: Buffer): void {
      afterEarlierResponses(req.socket, () => {
        if (declineUpgrade(req, socket, head)) return;
        const res = responseOnSocket(req, socket);
        // These bytes are of the next protocol, and go nowhere unless the target agrees to it.
        if (!socket.destroyed) socket.unshift(head);
        start(req, res, 'upgrade');
      });
    },
    checkContinue: (req: ProxiedRequest, res: ProxiedResponse): void =>
      start(req, res, 'checkContinue'),
    close: (): Promise<void> => state.close(),
  });
}
