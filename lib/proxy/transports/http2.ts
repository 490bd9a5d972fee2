// node:http2: one session at a time, and a new one whenever that is not to be used any more.
import type { ClientHttp2Session, IncomingHttpHeaders } from 'node:http2';
import type { ConnectionOptions } from 'node:tls';
import { ignore } from '../../streams/chunks';
import { builtin } from '../../support/builtins';
import { withStatus } from '../../support/status';
import {
  type Call,
  cutShort,
  type Incoming,
  type Listener,
  type Origin,
  type Outgoing,
  relayAnswer,
  type Transport,
} from './transport';

const END_STREAM = 0x1;
const REFUSED_STREAM = 0x7;
const CANCEL = 0x8;
/** Node's own bounds suit one client, not a proxy whose every exchange shares the session. */
const ROOM = { maxSessionMemory: 1024, maxHeaderListPairs: 2000, settings: { enablePush: false } };

function headOf(headers: IncomingHttpHeaders, rawHeaders: string[]): Incoming {
  return { statusCode: Number(headers[':status']), httpVersion: '2.0', rawHeaders, headers };
}

function objectOf({ method, path, headers }: Outgoing): Record<string, string | string[]> {
  try {
    const object = headers.toHttp2();
    const { host } = object;
    delete object.host;
    return Object.assign(object, { ':method': method, ':path': path, ':authority': host });
  } catch (error) {
    // Values that differ, of a field that node:http2 takes only once.
    throw withStatus(error as Error, 400);
  }
}

export class Http2Transport implements Transport {
  private current: ClientHttp2Session | undefined;
  private readonly sessions = new Set<ClientHttp2Session>();

  constructor(
    private readonly target: Origin,
    private readonly tls: ConnectionOptions | undefined,
  ) {}

  carries({ headers }: Outgoing): boolean {
    return !headers.has('Upgrade');
  }

  send(request: Outgoing, listener: Listener): Call {
    const object = objectOf(request);
    const isKept = this.current?.closed === false && !this.current.destroyed;
    const session = isKept ? (this.current as ClientHttp2Session) : this.connect();
    const wasOpen = !session.connecting;
    const endStream = request.length === 0;
    // Waiting for trailers also keeps a stream that is cancelled from ending its body first.
    const stream = session.request(object, { endStream, waitForTrailers: !endStream });
    let trailers: string[] = [];
    let [answered, failed] = [false, false];
    const fail = (error: NodeJS.ErrnoException): void => {
      // Once only: the listener may have gone on to a second attempt.
      if (failed) return;
      failed = true;
      if (error.code === 'ERR_HTTP2_OUT_OF_STREAMS') session.close();
      const isStale = wasOpen && (session.closed || session.destroyed);
      const unanswered =
        stream.rstCode === REFUSED_STREAM ? 'refused' : isStale ? 'stale' : undefined;
      // A stream that waited for a connection has the reason why there was none.
      listener.onError(error.cause instanceof Object ? (error.cause as Error) : error, unanswered);
    };
    stream
      .on('error', fail)
      .on('close', () => (stream.readableEnded && answered) || fail(cutShort()));
    stream.on('headers', (headers, _, raw?: string[]) =>
      listener.onInterim(headOf(headers, raw ?? [])),
    );
    stream.on('trailers', (_, __, raw?: string[]) => (trailers = raw ?? []));
    stream.on('response', (headers, flags, raw?: string[]) => {
      answered = true;
      relayAnswer(stream, listener, () => trailers);
      listener.onHead(headOf(headers, raw ?? []), (flags & END_STREAM) !== 0);
    });
    return {
      body: endStream ? undefined : stream,
      resume: () => stream.resume(),
      abort(isSilent) {
        stream.close(CANCEL);
        stream.destroy();
        if (!isSilent) return;
        if (session.connecting) session.destroy();
        else session.close();
      },
    };
  }

  async close(): Promise<void> {
    const closing = Array.from(
      this.sessions,
      (session) => new Promise((done) => session.once('close', done).destroy()),
    );
    await Promise.all(closing);
  }

  private connect(): ClientHttp2Session {
    const { origin, servername, secure } = this.target;
    const session = builtin('http2').connect(origin, {
      ...ROOM,
      ...(secure && { servername }),
      ...this.tls,
    });
    // Each stream hears of the session's error. After a GOAWAY, Node closes the session itself.
    session.on('error', ignore).once('close', () => this.sessions.delete(session));
    // The client of an exchange keeps the process alive, and an idle session should not.
    session.unref();
    this.sessions.add(session);
    return (this.current = session);
  }
}
