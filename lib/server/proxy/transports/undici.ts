// An undici dispatcher of the user's.
import type { Writable } from 'node:stream';
import type { HeaderMap } from '../../../http/headers/header-map';
import { builtin } from '../../../support/builtins';
import { headerShapeFor } from '../../workarounds/undici-wrappers';
import { ResendBudget } from './resend';
import {
  type Call,
  type Listener,
  MAX_SKIPPED,
  type Origin,
  type Outgoing,
  type Transport,
} from './transport';
import { subscribe } from './undici-channels';
import { DualHandler, Handler, type HandlerOwner } from './undici-handler';

/** An undici 6, 7 or 8 dispatcher, such as a `Pool` or an `Agent`. */
export interface Dispatcher {
  /** Sends a request. */
  dispatch(options: never, handler: never): unknown;
}

/** undici loses an answer that comes while it is sending, so it gets only bodies that go in one write. */
const MAX_BODY_BYTES = 64 * 1024;
const ADDRESS = /^(?:\[|[\d.]+(?::|$))/;

class UndiciCall implements Call, HandlerOwner {
  private handler: Handler | undefined;
  private isAborted = false;
  private wasRefused = false;
  private writable: Writable | undefined;
  /** The body for another attempt: `null` if there is none, `undefined` if it is not kept. */
  private body: Buffer | null | undefined = null;
  private skipsLeft: number;

  constructor(
    private readonly transport: UndiciTransport,
    readonly request: Outgoing,
    readonly listener: Listener,
    isRetry: boolean,
  ) {
    this.skipsLeft = isRetry ? MAX_SKIPPED : 0;
    if (request.length === 0) this.dispatch(null);
    else listener.onWritable((this.writable = this.collectBody()));
  }

  resume(): void {
    this.handler?.resume();
  }

  abort(): void {
    this.isAborted = true;
    this.dropBody();
    this.writable?.destroy();
    this.handler?.abort();
  }

  /** A dispatcher cannot be asked for a new connection, so a retry closes a few idle ones, unwritten. */
  onReusedSocket(): void {
    if (this.skipsLeft === 0) return;
    this.skipsLeft--;
    this.handler?.abort();
    setImmediate(() => this.dispatch(null));
  }

  onFailed(error: Error, isRefused: boolean, isStale: boolean): void {
    const { body } = this;
    if (isRefused && !this.wasRefused && body !== undefined) {
      this.wasRefused = true;
      return void setImmediate(() => this.dispatch(body));
    }
    this.dropBody();
    this.listener.onError(error, isStale);
  }

  /** Gives up the body for another attempt. */
  dropBody(): void {
    if (this.body) this.transport.budget.release(this.body.length);
    this.body = undefined;
  }

  private collectBody(): Writable {
    const chunks: Buffer[] = [];
    return new (builtin('stream').Writable)({
      write(chunk: Buffer, _, done) {
        chunks.push(chunk);
        done();
      },
      final: (done) => {
        done();
        const body = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
        chunks.length = 0;
        this.body = this.transport.budget.reserve(body.length) ? body : undefined;
        this.dispatch(body);
      },
    });
  }

  private dispatch(body: Buffer | null): void {
    if (this.isAborted) return;
    const handler = (this.handler = this.transport.createHandler(this));
    try {
      this.transport.dispatch(this.request, body, handler);
    } catch (error) {
      handler.onError(error as Error);
    }
    handler.isDispatched = true;
  }
}

export class UndiciTransport implements Transport {
  readonly budget = new ResendBudget();
  private isOlder = false;
  private readonly onOlder = (): void => void (this.isOlder = true);
  private unsubscribe: (() => void) | undefined;

  constructor(
    private readonly target: Origin,
    private readonly dispatcher: Dispatcher,
    private readonly shape = headerShapeFor(dispatcher),
  ) {}

  carries({ path, headers, length }: Outgoing): boolean {
    if (length === undefined || length > MAX_BODY_BYTES || path === '*') return false;
    if (headers.has('Upgrade') || headers.has('Expect')) return false;
    // Without a name of the target's, undici would check the certificate against the client's Host.
    const { secure, servername } = this.target;
    return !secure || servername !== '' || ADDRESS.test(headers.get('Host') as string);
  }

  send(request: Outgoing, listener: Listener, isRetry: boolean): Call {
    this.unsubscribe ??= subscribe();
    return new UndiciCall(this, request, listener, isRetry);
  }

  createHandler(call: UndiciCall): Handler {
    return this.isOlder ? new Handler(call) : new DualHandler(call, this.onOlder);
  }

  dispatch({ method, path, headers }: Outgoing, body: Buffer | null, handler: Handler): void {
    const { origin, servername } = this.target;
    // The exchange has its own timeout, from which an event stream is exempt.
    const options = {
      origin,
      servername,
      method,
      path,
      headers: this.shape === 'exact' ? headers.toRaw() : this.grouped(headers),
      body,
      headersTimeout: 0,
      bodyTimeout: 0,
    };
    this.dispatcher.dispatch(options as never, handler as never);
  }

  private grouped(headers: HeaderMap): object {
    // A wrapper that finds no `host` in lower case adds a second.
    const groups = Object.entries(headers.toOutgoing()).map(([name, value]) => [
      name.replace(/^host$/i, 'host'),
      value,
    ]);
    return this.shape === 'object' ? Object.fromEntries(groups) : groups.flat();
  }

  /** The dispatcher is the user's to close. */
  close(): void {
    this.unsubscribe?.();
  }
}
