// node:http and node:https, which carry everything that HTTP/1 can say.
import type { Agent, ClientRequest, IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { builtin } from '../../support/builtins';
import {
  type Call,
  type Incoming,
  isReset,
  type Listener,
  type Origin,
  type Outgoing,
  relayAnswer,
  type Transport,
} from './transport';

/** An idle connection goes before a Node server's own 5 seconds are over. */
const IDLE_MS = 4000;

type Written = (error?: Error | null) => void;

/** For each socket that is watched, the error of a write that it has held back. */
const failedWrites = new WeakMap<Socket, Error | undefined>();

/**
 * A target may answer and close while the body is still being sent. Node would destroy the socket at the
 * next write, with the answer unread, so that write is left unfinished and the reading ends the socket.
 */
function readPastWrites(socket: Socket): void {
  if (failedWrites.has(socket)) return;
  failedWrites.set(socket, undefined);
  const { _write: write, _writev: writev } = socket;
  const holding =
    (done: Written): Written =>
    (error) => {
      if (!error || !isReset(error) || socket.destroyed) return done(error);
      failedWrites.set(socket, error);
      if (socket.readableEnded) done(error);
      else socket.once('end', () => setImmediate(done, error));
    };
  socket._write = (chunk, encoding, done) => write.call(socket, chunk, encoding, holding(done));
  if (writev) socket._writev = (chunks, done) => writev.call(socket, chunks, holding(done));
}

function prepare(socket: Socket): void {
  readPastWrites(socket);
  // A head with Expect is flushed right after this, in the socket's encoding.
  socket.setDefaultEncoding('latin1');
  process.nextTick(() => socket.setDefaultEncoding('utf8'));
}

/** A body that ends with its connection is not whole if a write has taken that connection's reset. */
function hiddenReset({ headers, socket }: IncomingMessage): Error | undefined {
  const error = failedWrites.get(socket);
  return error && !headers['content-length'] && !headers['transfer-encoding'] ? error : undefined;
}

/** A message of node:http, without the `headers` that would be built for whoever looked. */
function headOf({ statusCode, statusMessage, httpVersion, rawHeaders }: IncomingMessage): Incoming {
  return { statusCode: statusCode as number, statusMessage, httpVersion, rawHeaders };
}

export class Http1Transport implements Transport {
  private ownAgent: Agent | undefined;

  constructor(
    private readonly target: Origin,
    private readonly agent: Agent | undefined,
    private readonly tls: ConnectionOptions | undefined,
  ) {}

  send({ method, path, headers, length }: Outgoing, listener: Listener): Call {
    const { secure, hostname: host, port, servername } = this.target;
    const protocol = secure ? builtin('https') : builtin('http');
    const agent =
      this.agent ?? (this.ownAgent ??= new protocol.Agent({ keepAlive: true, timeout: IDLE_MS }));
    const fields = headers.toRaw();
    // RFC 9110, section 10.1.4.
    if (headers.has('TE')) fields.push('Connection', 'TE');
    const options = { host, port, agent, method, path, headers: fields };
    const request: ClientRequest = protocol.request(
      secure ? { servername, ...this.tls, ...options } : options,
    );
    // Node would drop the fields after the 1,000th. Its limit on bytes still holds.
    request.maxHeadersCount = 0;
    let failed = false;
    let response: IncomingMessage | undefined;
    request.on('information', (head) => listener.onInterim(head));
    request.on('error', (error) => {
      // An answer that has come whole stays so, whatever becomes of the upload. `relayAnswer` judges it.
      if (response?.complete || failed) return;
      failed = true;
      listener.onError(error, request.reusedSocket && isReset(error) ? 'stale' : undefined);
    });
    request.on('upgrade', (head, socket, early) => {
      socket.setTimeout(0).unshift(early);
      listener.onUpgrade(headOf(head), socket);
    });
    request.on('response', (answer) => {
      response = answer;
      if (length !== 0) {
        answer.on('end', () => {
          const error = hiddenReset(answer);
          if (error) listener.onError(error);
        });
      }
      relayAnswer(answer, listener, () => answer.rawTrailers);
      listener.onHead(headOf(answer), false);
    });
    if (length === 0) request.end();
    else request.on('socket', prepare);
    return {
      body: length === 0 ? undefined : request,
      resume: () => response?.resume(),
      abort: () => request.destroy(),
    };
  }

  close(): void {
    this.ownAgent?.destroy();
  }
}
