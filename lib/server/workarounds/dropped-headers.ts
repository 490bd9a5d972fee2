// Fault: node:http silently drops the headers of a message beyond `maxHeadersCount`.
// The only sign is that `rawHeaders` has reached the limit, so a message with exactly that many
// headers may look the same. Finding the limit takes the undocumented `socket.server` or a
// response's `req`, and a copy of Node's default.
// Versions: all cut a response. From 22.23.2, 24.18.1 and 26.5.1 on, Node answers such a request with
// 431 itself. Where the cut falls has changed within Node 22 and 24, so the running Node is asked.
// Test: test/http/headers/dropped-headers.test.js.
import { builtin } from '../../support/builtins';
import { kindOf } from '../../http/messages/message';

const DEFAULT_MAX_HEADERS_COUNT = 1000;
/** Older releases keep whole batches of this many headers, and so mostly stop a little past the limit. */
const BATCH = 31;

type Limited = { readonly maxHeadersCount?: number | null } | undefined;

/** The members of a request or a response that are read here. */
interface Received {
  readonly rawHeaders: readonly string[];
  readonly socket?: { readonly server?: Limited } | null;
  readonly req?: Limited;
}

/** What Node does with a request that has too many headers. */
type Handling = 'refuses' | 'keeps batches' | 'cuts at the limit';

let handling: Handling | undefined;

/** Has a server that does not listen parse such a request. It is a CONNECT, which tracing agents ignore. */
function findHandling(): Handling {
  let found: Handling = 'cuts at the limit';
  const server = Object.assign(builtin('http').createServer(), { maxHeadersCount: 1 });
  server.on('connect', ({ rawHeaders }) => {
    if (rawHeaders.length === BATCH * 2) found = 'keeps batches';
  });
  server.on('clientError', ({ code }: NodeJS.ErrnoException) => {
    if (code === 'HPE_HEADER_OVERFLOW') found = 'refuses';
  });
  const socket = new (builtin('stream').PassThrough)();
  server.emit('connection', socket);
  socket.emit('data', Buffer.from(`CONNECT a:1 HTTP/1.1\r\n${'a: 1\r\n'.repeat(BATCH * 2)}\r\n`));
  socket.destroy();
  return found;
}

/** Whether node:http may have dropped some of a message's headers. */
export function isOverLimit(message: object): boolean {
  if (kindOf(message) !== 'http1') return false;
  const { rawHeaders, socket, req } = message as Received;
  const limit = (socket?.server ?? req)?.maxHeadersCount ?? DEFAULT_MAX_HEADERS_COUNT;
  const count = rawHeaders.length / 2;
  if (limit <= 0 || count < limit) return false;
  if (count > limit) return true;
  handling ??= findHandling();
  if (handling === 'keeps batches') return limit % BATCH === 0;
  return req !== undefined || handling !== 'refuses';
}
