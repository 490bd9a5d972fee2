// Fault: node:http silently drops the headers of a message beyond `maxHeadersCount`.
// The only sign is that `rawHeaders` has reached the limit, so a message with exactly that many
// headers looks the same. Finding the limit takes the undocumented `socket.server` or a
// response's `req`, and a copy of Node's default.
// Versions: all. Node 26 answers such a request with 431 itself, but still cuts a response.
// Test: test/http/headers/dropped-headers.test.js.
import { kindOf } from '../messages/message';
import { nodeMajor } from '../../support/node-version';

const DEFAULT_MAX_HEADERS_COUNT = 1000;
const FIRST_NODE_THAT_REFUSES = 26;
/** Node 20 keeps whole batches of this many headers, so it mostly stops a little past the limit. */
const NODE_20_BATCH = 31;

type Limited = { readonly maxHeadersCount?: number | null } | undefined;

/** The members of a request or a response that are read here. */
interface Received {
  readonly rawHeaders: readonly string[];
  readonly socket?: { readonly server?: Limited } | null;
  readonly req?: Limited;
}

/** Whether node:http may have dropped some of a message's headers. */
export function isOverLimit(message: object): boolean {
  if (kindOf(message) !== 'http1') return false;
  const { rawHeaders, socket, req } = message as Received;
  const limit = (socket?.server ?? req)?.maxHeadersCount ?? DEFAULT_MAX_HEADERS_COUNT;
  const count = rawHeaders.length / 2;
  if (limit <= 0 || count < limit) return false;
  if (count > limit) return true;
  const major = nodeMajor();
  if (major === 20) return limit % NODE_20_BATCH === 0;
  return req !== undefined || major < FIRST_NODE_THAT_REFUSES;
}
