import type { IncomingMessage, ServerResponse } from 'node:http';
import { isPlainObject } from '../../core/pairs';
import { type MediaKind, mediaKindOf } from '../forms/body/media-kind';
import { WholeForm } from '../forms/form';
import { type FormOptions, FormReader, requiresFiles } from '../forms/framework/reader';
import { setFormOfRequest } from '../forms/framework/request-form';
import { review } from '../forms/framework/review';
import { isSameData, isSameShape } from '../forms/framework/shape';
import type { Destination } from '../../http/messages/destination';
import { declaresBody } from '../../http/messages/whole-body';
import { dropIfAbandoned, dropRest } from '../../http/streams/drop-rest';
import { markBodyRead } from '../workarounds/body-parser-flag';
import { markEnded } from '../workarounds/finalhandler-wait';
import { reportFailure } from './failure';
import { checkParsedBody, isParsedBefore } from './parsed-body';

/** What the first `form()` on a request leaves for any later one. */
interface State {
  readonly first: FormReader;
  readonly reading: Promise<WholeForm>;
  /** The reader whose shape `body` has. */
  shaper: FormReader | undefined;
}

const STATE: unique symbol = Symbol('form');

interface Request extends IncomingMessage {
  body?: unknown;
  [STATE]?: State;
}

/** Some clients give every request one Content-Type, with a body or without. */
function formKindOf({ headers, method }: IncomingMessage): MediaKind | undefined {
  const kind = mediaKindOf(headers['content-type']);
  if (kind === undefined || (method !== 'GET' && method !== 'HEAD')) return kind;
  return declaresBody(headers) ? kind : undefined;
}

/** Removes `files` from a tree of arrays and plain objects, in place. */
function removeFiles(value: unknown, files: ReadonlySet<unknown>): void {
  if (!Array.isArray(value) && !isPlainObject(value)) return;
  for (const [key, item] of Object.entries(value).reverse()) {
    if (!files.has(item)) removeFiles(item, files);
    else if (Array.isArray(value)) value.splice(Number(key), 1);
    else Reflect.deleteProperty(value, key);
  }
}

/** Applies a later `form()` to a form that has been read. Edits that middleware has made to `body` stay. */
async function applyAgain(reader: FormReader, req: Request, state: State): Promise<void> {
  const form = await state.reading;
  const { first, shaper } = state;
  if (reader === first && reader === shaper) return;
  const skipped = await review(
    'form',
    form,
    first.settings,
    reader.readOptions,
    requiresFiles(req),
  );
  const keepsShape = shaper !== undefined && isSameShape(shaper.options, reader.options);
  if (keepsShape && skipped.size === 0) {
    // For its checks of the depth, and of objects in the place of files.
    if (reader.options.nest) reader.bodyOf(form);
    return;
  }
  const isEdited = shaper !== undefined && !isSameData(shaper.bodyOf(form), req.body);
  if (isEdited && !keepsShape) {
    throw new TypeError(
      'form: req.body has been edited since an earlier form(), and another shape would undo that; give both the same nest and lists',
    );
  }
  WholeForm.skip(form, skipped);
  const body = reader.bodyOf(form);
  if (isEdited) removeFiles(req.body, skipped);
  else req.body = body;
  setFormOfRequest(req, form);
  state.shaper = reader;
}

/**
 * Middleware that reads a urlencoded or multipart body into `req.form`, and into `req.body` as a plain
 * object. Take the files from `filesOf(req, files)`. They last until the handler has answered.
 *
 * Any other request passes unread, but is checked against `files` too. An error goes to `next`.
 *
 * @example
 * ```js
 * const files = { avatar: { required: true, maxFiles: 1, types: ['image/*'] } };
 * app.post('/', form({ files }), (req, res) => res.json(filesOf(req, files).avatar.size));
 * ```
 */
export function form(
  options?: FormOptions,
): (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void {
  if (typeof (options as Partial<IncomingMessage> | undefined)?.pipe === 'function') {
    throw new TypeError('form: call it to get the middleware, as in app.use(form())');
  }
  const reader = new FormReader('form', options);
  return (req: Request, res, next) => {
    const response = res as Destination;
    const fail = (error: unknown): void => {
      markEnded(req, response);
      next(reader.errorFor(error));
    };
    const kind = formKindOf(req);
    const isTaken = reader.takes(kind);
    const earlier = req[STATE];
    if (earlier !== undefined && (isTaken || kind === undefined))
      return void applyAgain(reader, req, earlier).then(() => next(), fail);
    if (!isTaken || (kind === 'urlencoded' && isParsedBefore(req))) {
      try {
        if (isTaken) checkParsedBody(reader, req);
        else reader.checkWithoutForm(req, req.body);
      } catch (error) {
        dropRest(req, response);
        return fail(error);
      }
      if (kind === 'multipart') dropIfAbandoned(req, response);
      return next();
    }
    const state: State = { first: reader, reading: reader.read(req, response), shaper: undefined };
    req[STATE] = state;
    markBodyRead(req);
    state.reading.then((read) => {
      if (read.files.size > 0) reportFailure(req, response);
      try {
        req.body = reader.bodyOf(read);
      } catch (error) {
        return fail(error);
      }
      setFormOfRequest(req, read);
      state.shaper = reader;
      next();
    }, fail);
  };
}
