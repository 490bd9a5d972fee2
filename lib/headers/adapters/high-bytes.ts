// Getting a byte above 0x7F through node:http as it is. Node has two ways to change one: it encodes a
// head as UTF-8 if that goes out with a string or is flushed, and it decodes Content-Disposition as
// UTF-8 once it knows the body's length.
import type { Table } from '../../core/table';
import type { NodeResponse } from '../../messages/response';
import { takesNoBody } from '../../messages/target';
import { isBeyondAscii } from '../syntax';

interface Socket {
  setDefaultEncoding?(encoding: string): unknown;
}

/** What is used here of a response, or a request, going out of node:http. */
export interface Http1Message extends NodeResponse {
  readonly statusCode: number;
  readonly req?: { readonly httpVersion?: string; readonly method?: string };
  readonly socket?: Socket | null;
  getHeaderNames(): string[];
  removeHeader(name: string): void;
  writeHead(status: number, ...rest: unknown[]): unknown;
  write(...args: unknown[]): unknown;
  end(...args: unknown[]): unknown;
  flushHeaders?(): void;
  once(event: 'socket', listener: (socket: Socket) => void): unknown;
}

const NO_BYTES = Buffer.alloc(0);

export function hasHighByte({ cells }: Table<string>): boolean {
  for (let at = 1; at < cells.length; at += 2) {
    const value = cells[at];
    if (value !== undefined && isBeyondAscii(value)) return true;
  }
  return false;
}

/** Sets a Content-Length that is there anew, so that it comes after any Content-Disposition. */
export function setLengthLast(message: Http1Message): void {
  const length = message.getHeader('Content-Length') as string | undefined;
  if (length === undefined) return;
  message.removeHeader('Content-Length');
  message.setHeader('Content-Length', length);
}

/** Sends a head that has been written, one byte for each character. */
export function sendAsBytes(message: Http1Message): void {
  if (!takesNoBody(message)) return void message.write(NO_BYTES);
  // Such a response takes no write, and a flush uses the encoding of the socket.
  const { socket } = message;
  if (socket) {
    socket.setDefaultEncoding?.('latin1');
    message.flushHeaders?.();
    socket.setDefaultEncoding?.('utf8');
    return;
  }
  // It waits behind another response, and is flushed right after this event.
  message.once('socket', (later) => {
    later.setDefaultEncoding?.('latin1');
    process.nextTick(() => later.setDefaultEncoding?.('utf8'));
  });
}

/** Gives a response the Content-Length that `end(body)` would have given it. */
function setLengthOf(message: Http1Message, body: unknown, encoding: unknown): void {
  const framed = ['Content-Length', 'Transfer-Encoding', 'Trailer'].some(
    (name) => message.getHeader(name) !== undefined,
  );
  if (framed || takesNoBody(message)) return;
  const named = typeof encoding === 'string' ? (encoding as BufferEncoding) : undefined;
  message.setHeader('Content-Length', String(Buffer.byteLength(body as string, named)));
}

const guarded = new WeakSet<object>();

/** Sees to it that a head which something else will send goes out as bytes, however it is sent. */
export function guardHead(message: Http1Message): void {
  if (guarded.has(message)) return;
  guarded.add(message);
  const { end, write, writeHead } = message;
  const isResponse = typeof writeHead === 'function';
  // Every way to send a response's head leads through `writeHead`. A request has no such method.
  const commit = (): void => {
    if (isResponse) return void message.writeHead(message.statusCode);
    setLengthLast(message);
    write.call(message, NO_BYTES);
  };
  message.end = (...args) => {
    const [body, encoding] = args;
    const hasBody = (typeof body === 'string' || ArrayBuffer.isView(body)) && body !== '';
    if (hasBody && !message.headersSent) {
      setLengthOf(message, body, encoding);
      commit();
    }
    return end.apply(message, args);
  };
  if (!isResponse) {
    message.write = (...args) => {
      if (!message.headersSent) commit();
      return write.apply(message, args);
    };
    message.flushHeaders = () => void message.write(NO_BYTES);
    return;
  }
  message.writeHead = (status, ...rest) => {
    if (message.headersSent) return writeHead.call(message, status, ...rest);
    const fields = rest.at(-1);
    if (typeof fields === 'object' && fields !== null && !Array.isArray(fields)) {
      // Node would merge them so, but too late for the length to be moved.
      for (const [name, value] of Object.entries(fields)) message.setHeader(name, value as string);
      rest.pop();
    }
    setLengthLast(message);
    const result = writeHead.call(message, status, ...rest);
    sendAsBytes(message);
    return result;
  };
}
