// A dispatcher of the user's. undici 6 and 8 each know one generation of handler, and 7 both.
import type { Writable } from 'node:stream';
import { builtin } from '../../support/builtins';
import {
  type Call,
  isReset,
  type Listener,
  type Origin,
  type Outgoing,
  type Transport,
} from './transport';

/** An undici 6, 7 or 8 dispatcher, such as a `Pool` or an `Agent`. */
export interface Dispatcher {
  /** Sends a request. */
  dispatch(options: never, handler: never): unknown;
}

type Raw = readonly unknown[] | Readonly<Record<string, unknown>> | null | undefined;

/** The newer generation's hold on a request. */
interface Controller {
  readonly rawHeaders?: Raw;
  readonly rawTrailers?: Raw;
  abort(reason: Error): void;
  pause(): void;
  resume(): void;
}

/** undici loses an answer that comes while it is sending, so it gets only bodies that go in one write. */
const MAX_BODY_BYTES = 64 * 1024;
const ADDRESS = /^(?:\[|[\d.]+(?::|$))/;
const CANCELLED = new Error('the exchange is over');

/** Flat fields with one character for each byte. Over HTTP/2, undici may give an object. */
function flatOf(raw: Raw): string[] {
  const flat: string[] = [];
  const textOf = (cell: unknown): string =>
    typeof cell === 'string' ? cell : (cell as Buffer).toString('latin1');
  const cells = Array.isArray(raw)
    ? raw
    : Object.entries(raw ?? {})
        .filter(([name]) => name[0] !== ':')
        .flat();
  for (let at = 0; at < cells.length; at += 2) {
    const [name, value] = [textOf(cells[at]), cells[at + 1] as unknown];
    if (!Array.isArray(value)) flat.push(name, textOf(value));
    else for (const one of value) flat.push(name, textOf(one));
  }
  return flat;
}

/** The older generation, and all that both share. */
class Handler implements Call {
  body: Writable | undefined;
  private cancel: ((reason: Error) => void) | undefined;
  private proceed: (() => void) | undefined;
  /** Whether undici is not to be heard any more. */
  private over = false;
  private paused = false;
  /** Whether `dispatch` has returned. */
  sent = false;

  constructor(private readonly listener: Listener) {}

  resume(): void {
    if (!this.paused || this.over) return;
    this.paused = false;
    this.proceed?.();
  }

  abort(): void {
    if (this.over) return;
    this.over = true;
    this.body?.destroy();
    this.cancel?.(CANCELLED);
  }

  onConnect(cancel: (reason: Error) => void): void {
    if (this.over) cancel(CANCELLED);
    else this.cancel = cancel;
  }

  onHeaders(statusCode: number, raw: Raw, proceed: () => void, reason = ''): boolean {
    // undici has decoded it as UTF-8.
    const statusMessage = /[^ -~]/.test(reason) ? Buffer.from(reason).toString('latin1') : reason;
    const head = {
      statusCode,
      statusMessage: statusMessage || undefined,
      httpVersion: '1.1',
      rawHeaders: flatOf(raw),
    };
    this.proceed = proceed;
    if (statusCode < 200) {
      this.listener.onInterim(head);
      return true;
    }
    const isLast = statusCode === 204 || statusCode === 304;
    this.listener.onHead(head, isLast);
    if (!isLast) return true;
    // Before 8, undici waits for the body that such a head may seem to announce.
    this.listener.onEnd([]);
    setImmediate(() => this.abort());
    return true;
  }

  onData(chunk: Buffer): boolean {
    this.paused = !this.listener.onData(chunk);
    return !this.paused;
  }

  onComplete(trailers: Raw): void {
    this.over = true;
    this.listener.onEnd(flatOf(trailers));
  }

  onError(error: NodeJS.ErrnoException & { socket?: { bytesRead?: number } }): void {
    this.over = true;
    const isStale =
      isReset(error) || (error.code === 'UND_ERR_SOCKET' && error.socket?.bytesRead !== 0);
    const tell = (): void => this.listener.onError(error, isStale ? 'stale' : undefined);
    if (this.sent) tell();
    else process.nextTick(tell);
  }
}

/** The newer generation too. */
class BothHandlers extends Handler {
  /** @param onOlder - Is told that this undici gives the raw fields to the older generation alone. */
  constructor(
    listener: Listener,
    private readonly onOlder: () => void,
  ) {
    super(listener);
  }

  onRequestStart(controller: Controller): void {
    this.onConnect((reason) => controller.abort(reason));
  }

  onResponseStart(controller: Controller, status: number, headers: Raw, reason?: string): void {
    if (!('rawHeaders' in controller)) this.onOlder();
    this.onHeaders(status, controller.rawHeaders ?? headers, () => controller.resume(), reason);
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    if (!this.onData(chunk)) controller.pause();
  }

  onResponseEnd(controller: Controller, trailers: Raw): void {
    this.onComplete(controller.rawTrailers ?? trailers);
  }

  onResponseError(_: unknown, error: Error): void {
    this.onError(error);
  }
}

export class UndiciTransport implements Transport {
  private isOlder = false;
  private readonly onOlder = (): void => void (this.isOlder = true);

  constructor(
    private readonly target: Origin,
    private readonly dispatcher: Dispatcher,
  ) {}

  carries({ path, headers, length }: Outgoing): boolean {
    if (length === undefined || length > MAX_BODY_BYTES || path === '*') return false;
    if (headers.has('Upgrade') || headers.has('Expect')) return false;
    // Without a name of the target's, undici would check the certificate against the client's Host.
    const { secure, servername } = this.target;
    return !secure || servername !== '' || ADDRESS.test(headers.get('Host') as string);
  }

  send({ method, path, headers, length }: Outgoing, listener: Listener): Call {
    const handler = this.isOlder ? new Handler(listener) : new BothHandlers(listener, this.onOlder);
    const { origin, servername } = this.target;
    const dispatch = (body: Buffer | null): void => {
      // The exchange has its own timeout, from which an event stream is exempt.
      const options = {
        origin,
        servername,
        method,
        path,
        headers: headers.toRaw(),
        body,
        headersTimeout: 0,
        bodyTimeout: 0,
      };
      try {
        this.dispatcher.dispatch(options as never, handler as never);
      } catch (error) {
        handler.onError(error as Error);
      }
      handler.sent = true;
    };
    if (length === 0) {
      dispatch(null);
      return handler;
    }
    const chunks: Buffer[] = [];
    handler.body = new (builtin('stream').Writable)({
      write(chunk: Buffer, _, done) {
        chunks.push(chunk);
        done();
      },
      final(done) {
        done();
        dispatch(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
      },
    });
    return handler;
  }

  /** The dispatcher is the user's to close. */
  close(): void {}
}
