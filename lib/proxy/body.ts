import type { Readable, Writable } from 'node:stream';
import { HeaderMap } from '../headers/header-map';
import { isAmong, nameSet } from '../headers/name-set';
import { watchBody } from '../hosts/whole-body';
import { typeName } from '../support/describe';
import { hasMethod } from '../support/guards';

/** What the bodies of node:http and node:http2 have between them. */
interface Source extends Readable {
  readonly method?: string | null;
  readonly httpVersionMajor?: number;
  readonly headers?: Readonly<Record<string, unknown>>;
  readonly rawTrailers?: readonly string[];
}

/** Likewise of their requests and responses going out. */
interface Target extends Writable {
  readonly req?: { readonly httpVersion: string };
  readonly socket?: { readonly encrypted?: boolean; resetAndDestroy?(): unknown } | null;
  readonly stream?: { readonly destroyed: boolean };
  addTrailers?(trailers: object): void;
  sendTrailers?(trailers: object): void;
}

/** A recipient that merges trailers into the head must not meet these (RFC 9110, section 6.5.1). */
const NOT_TRAILERS = nameSet(['Content-Length', 'Host']);

function ignore(): void {}

function passTrailers(raw: readonly string[], target: Target): void {
  const trailers = HeaderMap.fromRaw(raw)
    .stripHopByHop()
    .retain((_, name) => !isAmong(NOT_TRAILERS, name));
  if (target.sendTrailers !== undefined) {
    target.prependOnceListener('wantTrailers', () => target.sendTrailers?.(trailers.toHttp2()));
  } else {
    target.addTrailers?.(target.stream ? trailers.toHttp2() : trailers.toJSON());
  }
}

function breakOff(target: Target): void {
  // To an HTTP/1.0 client a closed connection is the end of the body. Only a reset is not.
  const { socket } = target;
  if (target.req?.httpVersion === '1.0' && !socket?.encrypted) socket?.resetAndDestroy?.();
  // With an error, since HTTP/2 would otherwise reset with NO_ERROR, which reads as an end.
  const error = new Error('forwardBody: the body was cut off');
  target.on('error', ignore).destroy(Object.assign(error, { code: 'ERR_MULTIDICT_TRUNCATED' }));
}

/** Whether this is an HTTP/1 request that announces no body, as most are. */
function isBodiless({ method, httpVersionMajor, headers }: Source): boolean {
  if (!method || httpVersionMajor !== 1 || headers === undefined) return false;
  return headers['content-length'] === undefined && headers['transfer-encoding'] === undefined;
}

/**
 * Copies a body and its trailers, with back-pressure. Unlike `pipe` and `pipeline`, it ends `target`
 * only if the sender finished the body, and otherwise destroys it, so that a reset or cut body never
 * arrives as a whole one. If `target` closes first, a request is drained, so that it can still be
 * answered, and any other source is destroyed. Call it as soon as the head has come.
 *
 * @param source - A message of node:http or node:http2, an HTTP/2 stream, or any readable stream.
 * @param target - A request or a response going out, an HTTP/2 stream, or any writable stream.
 * @returns Whether the whole body was handed over. It never rejects.
 */
export function forwardBody(source: Readable, target: Writable): Promise<boolean> {
  if (!hasMethod(source, 'resume') || !hasMethod(target, 'write')) {
    const found = `${typeName(source)} and ${typeName(target)}`;
    throw new TypeError(`forwardBody: expected a readable and a writable stream, not ${found}`);
  }
  return new Promise((resolve) => relay(source, target, resolve));
}

function relay(source: Source, target: Target, resolve: (whole: boolean) => void): void {
  let trailers: readonly string[] | undefined;
  let over = false;
  const isWhole = watchBody(source);
  const finish = (whole: boolean): void => {
    if (over) return;
    over = true;
    trailers ??= source.rawTrailers;
    try {
      if (whole && trailers?.length) passTrailers(trailers, target);
      else if (whole && target.sendTrailers !== undefined) passTrailers([], target);
    } catch {
      whole = false;
    }
    if (whole) target.end();
    else breakOff(target);
    resolve(whole);
  };
  const abandon = (): void => {
    if (over) return;
    over = true;
    if (source.method) source.resume();
    else source.on('error', ignore).destroy(new Error('forwardBody: the recipient has gone'));
    resolve(false);
  };

  if ((target.stream ?? target).destroyed) return abandon();
  if (isBodiless(source)) return finish(true);
  // What has been read already cannot be sent on.
  if (source.destroyed || source.readableEnded)
    return finish(!source.readableDidRead && source.readableEnded && isWhole());
  const cut = (): void => finish(false);
  const resume = (): void => void source.resume();
  source.on('data', (chunk) => {
    if (over || target.write(chunk)) return;
    source.pause();
    target.once('drain', resume);
  });
  source.on('trailers', (_: unknown, __: unknown, raw: string[]) => (trailers = raw));
  source.on('end', () => finish(isWhole())).on('error', cut);
  // An HTTP/2 request says that it has closed while it still has data to give.
  source.on('close', () => source.destroyed && cut());
  target.on('close', abandon).on('error', abandon);
  source.resume();
}
