import type { Agent, IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { ConnectionOptions } from 'node:tls';
import { readLimit } from '../../core/limits';
import { readFlag, throwOnUnknownOptions } from '../../core/options';
import type { HeaderMap } from '../../http/headers/header-map';
import { typeName } from '../../support/describe';
import { hasMethod } from '../../support/guards';
import { isAgent } from '../workarounds/agent-internals';
import { losesResponseAfterInterim } from '../workarounds/undici-wrappers';
import { type ForwardRequestOptions, readRules, type RequestRules } from './request';
import { cookieRewriter } from './rewrite';
import { Http1Transport } from './transports/http1';
import { Http2Transport } from './transports/http2';
import { PrivateConnections } from './transports/private-connections';
import type { Origin, Transport } from './transports/transport';
import { type Dispatcher, UndiciTransport } from './transports/undici';

/** A request of a node:http or node:http2 server. */
export type ProxiedRequest = IncomingMessage | Http2ServerRequest;
/** Its response. */
export type ProxiedResponse = ServerResponse | Http2ServerResponse;

/** The head of a request that is about to be sent. */
export interface ProxyHead {
  /** The method, as received. */
  readonly method: string;
  /** The path and query, after the target's own path. */
  path: string;
  /** The fields. */
  readonly headers: HeaderMap;
}

/** How to proxy. */
export interface ProxyOptions extends Omit<ForwardRequestOptions, 'upgrade'> {
  /** The agent for HTTP/1, which may have a `socketPath`. Default: one that keeps connections alive. */
  readonly agent?: Agent;
  /** The options of a TLS connection to the target, such as `ca`. A dispatcher has its own. */
  readonly tls?: ConnectionOptions;
  /** Whether to speak HTTP/2 to the target. An upgrade still goes by HTTP/1. Default: `false`. */
  readonly http2?: boolean;
  /** An undici dispatcher, which is the fastest way. What it cannot carry whole goes by node:http. */
  readonly dispatcher?: Dispatcher;
  /**
   * The milliseconds that the target may stay silent; `0` for no limit. An open WebSocket or event
   * stream is exempt, and a hook's time is not counted. Default: 30,000.
   */
  readonly timeout?: number;
  /** Whether a Location that points at the target becomes the client's view of it. Default: `false`. */
  readonly location?: boolean;
  /** Rewrites the Domain of each Set-Cookie by `{ from: to }`. `*` is any, and `''` removes it. */
  readonly cookieDomain?: Readonly<Record<string, string>>;
  /** Likewise its Path, or the leading segments of that. */
  readonly cookiePath?: Readonly<Record<string, string>>;
  /**
   * May change the path and the headers, but not how the body is framed. If it returns a promise, the
   * request waits for that. What it throws or rejects with is answered with its `status` and `headers`.
   */
  onRequest?(head: ProxyHead, req: ProxiedRequest): void;
  /** May change the headers of the final response. A promise or an error counts as for `onRequest`. */
  onResponse?(headers: HeaderMap, status: number, req: ProxiedRequest): void;
  /** Is told of every exchange that failed. A failure of the target's has its `cause`. */
  onError?(
    error: Error & { readonly code?: string; readonly status?: number },
    req: ProxiedRequest,
  ): void;
}

export const METHOD = 'createProxy';
const HOOKS = ['onRequest', 'onResponse', 'onError'] as const;
const OPTIONS = [
  ...['via', 'forwarded', 'host', 'edits', 'agent', 'tls', 'http2', 'dispatcher', 'timeout'],
  ...['location', 'cookieDomain', 'cookiePath', ...HOOKS],
];
const TIMEOUT_MS = 30_000;
/** A longer timer would fire at once. */
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

function check(holds: boolean, problem: string): void {
  if (!holds) throw new TypeError(`${METHOD}: ${problem}`);
}

function urlOf(target: unknown): URL {
  const wanted =
    "the target must be an http, https, ws or wss URL, such as 'http://127.0.0.1:3000'";
  check(
    (typeof target === 'string' || typeName(target) === 'URL') &&
      /^(?:http|ws)s?:\/\//i.test(String(target)),
    wanted,
  );
  let url: URL;
  try {
    url = new URL(String(target).replace(/^ws/i, 'http'));
  } catch {
    // Its own error would quote the target, which may hold a password.
    throw new TypeError(`${METHOD}: ${wanted}`);
  }
  check(
    !url.username && !url.password,
    'the target cannot have credentials; set Authorization in onRequest',
  );
  check(!url.search && !url.hash, 'the target cannot have a query or a fragment');
  return url;
}

function transportsFor(url: URL, options: ProxyOptions): [...Transport[], Http1Transport] {
  const { agent, tls, dispatcher } = options;
  const secure = url.protocol === 'https:';
  const http2 = readFlag(METHOD, options, 'http2', false);
  check(agent === undefined || isAgent(agent), 'agent must be an Agent of node:http or node:https');
  const protocol = (agent as { protocol?: unknown } | undefined)?.protocol;
  // An agent that tunnels through a proxy serves both, and makes up its `protocol` as it goes.
  check(
    !agent || !Object.hasOwn(agent, 'protocol') || protocol === url.protocol,
    `agent must be one for ${url.protocol}`,
  );
  check(tls === undefined || typeName(tls) === 'Object', 'tls must be an object');
  check(tls === undefined || secure, 'tls needs an https target');
  check(
    dispatcher === undefined || hasMethod(dispatcher, 'dispatch'),
    'dispatcher must be one of undici',
  );
  check(dispatcher === undefined || !http2, 'give either http2 or a dispatcher');
  check(
    !dispatcher || !losesResponseAfterInterim(dispatcher),
    'this RetryAgent loses a response that follows a 1xx; as dispatcher, give the one that it wraps, or use undici 8',
  );
  const isAddress = /^(?:\[|[\d.]+$)/.test(url.hostname);
  const target: Origin = {
    origin: url.origin,
    secure,
    hostname: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || (secure ? 443 : 80)),
    servername: tls?.servername ?? (isAddress ? '' : url.hostname),
  };
  const http1 = new Http1Transport(target, agent, tls);
  if (dispatcher !== undefined) return [new UndiciTransport(target, dispatcher), http1];
  return http2 ? [new Http2Transport(target, tls), http1] : [http1];
}

/** A proxy's target and options, checked and with their defaults. */
export class Settings {
  readonly url: URL;
  /** The target's path without its last slash. */
  readonly prefix: string;
  /** Whether the target's path ends in a slash. */
  readonly hasSlash: boolean;
  readonly rules: RequestRules;
  /** In the order of preference. The last carries everything. */
  readonly transports: Transport[];
  readonly privateConnections: PrivateConnections;
  readonly timeout: number;
  readonly location: boolean;
  readonly rewriteCookie: ((line: string) => string) | undefined;
  readonly hooks: Pick<ProxyOptions, (typeof HOOKS)[number]>;

  constructor(target: unknown, options: ProxyOptions = {}) {
    throwOnUnknownOptions(METHOD, options, OPTIONS);
    this.url = urlOf(target);
    this.prefix = this.url.pathname.replace(/\/$/, '');
    this.hasSlash = this.prefix !== this.url.pathname;
    this.rules = { ...readRules(METHOD, options), keepsTrailerHeader: true };
    this.transports = transportsFor(this.url, options);
    const timeout = readLimit(METHOD, 'timeout', options.timeout, TIMEOUT_MS);
    this.timeout = timeout > MAX_TIMEOUT_MS ? 0 : timeout;
    const http2 = this.transports.find((one) => one instanceof Http2Transport);
    const http1 = this.transports.at(-1) as Http1Transport;
    this.privateConnections = new PrivateConnections(http1, http2, this.timeout);
    this.location = readFlag(METHOD, options, 'location', false);
    this.rewriteCookie = cookieRewriter(METHOD, options.cookieDomain, options.cookiePath);
    for (const hook of HOOKS) {
      check(
        options[hook] === undefined || typeof options[hook] === 'function',
        `${hook} must be a function`,
      );
    }
    this.hooks = {
      onRequest: options.onRequest,
      onResponse: options.onResponse,
      onError: options.onError,
    };
  }
}
