// Fault: when the last byte of a response uses up a flow-control window, Node's HTTP/2 server resets
// the stream without ending it, and a body without a length cannot be told from one that was cut. So
// a session's window is made too large to run out, and a stream's is given a size that is not round.
// The sessions of a user's undici dispatcher get this too.
// Versions: a target on Node 20 to 26.
// Test: test/server/proxy/suite/load.js; for undici, on Node 22.17 or later.
import type { Http2Session, Settings } from 'node:http2';

/** The largest there is. node:http2 frees it as data arrives, so a smaller one bounds no memory. */
const SESSION_WINDOW = 2 ** 31 - 1;
/** A prime, to add to a round window. */
export const ODD_BYTES = 1021;

const widened = new WeakSet<Http2Session>();

/** Adjusts the windows of a client's session, once. */
export function widenWindows(session: Http2Session | undefined): void {
  if (session === undefined || session.destroyed || widened.has(session)) return;
  widened.add(session);
  if (session.connecting) session.once('connect', () => widen(session));
  else widen(session);
}

function widen(session: Http2Session): void {
  const makeOdd = ({ initialWindowSize: size = 0 }: Settings): void => {
    if (size === 0 || size % 1024 !== 0 || session.destroyed) return;
    session.settings({ initialWindowSize: size + ODD_BYTES });
  };
  if (session.destroyed) return;
  session.setLocalWindowSize(SESSION_WINDOW);
  if (session.pendingSettingsAck) session.once('localSettings', makeOdd);
  else makeOdd(session.localSettings);
}
