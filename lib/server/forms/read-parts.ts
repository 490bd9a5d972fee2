import { throwOnUnknownOptions } from '../../core/options';
import { UTF8 } from '../../core/encoding';
import type { LatticeEvent } from '../../http/messages/event';
import { abortReason, throwIfAborted } from '../../support/guards';
import { type Body, findBody, type FormRequest } from './body/find';
import { copierFor } from './body/chunk-copier';
import { allowingNone, type FormType, formTypeOf, NO_BODY, readBody } from './body/read';
import { METHOD } from './errors';
import { ArrivingPart, type FormPart } from './form-part';
import { PartValidator } from './rules/part-validator';
import { addSentNamesToError, type PartHead } from './multipart/part';
import { multipartConsumer } from './multipart/consumer';
import { PARTS_OPTIONS, type ReadPartsOptions, Settings } from './options';
import { type Opening, PartQueue } from './multipart/part-queue';
import { UrlencodedReader } from './body/urlencoded';

const OWN_METHOD = 'readParts';

/** The code that both functions share words its errors for `readForm`. */
function renamed(error: unknown): unknown {
  if (error instanceof Error && error.message.startsWith(`${METHOD}: `)) {
    error.message = OWN_METHOD + error.message.slice(METHOD.length);
  }
  return error;
}

/** A urlencoded body has no files, so it is read whole, and each field made a part. */
async function* fieldsOf(body: Body, type: FormType, settings: Settings): AsyncGenerator<FormPart> {
  const reader = new UrlencodedReader(body, settings);
  await readBody(body, type.kind === 'none' ? NO_BODY : reader, settings);
  const pairs = reader.result(type.charset);
  for (let at = 0; at < pairs.length; at += 2) {
    const name = { bytes: Buffer.from(pairs[at]).toString('latin1') };
    const head = { text: '', name, kind: 'field', type: 'text/plain' } as PartHead;
    const content = [Buffer.from(pairs[at + 1])];
    yield new ArrivingPart(head, UTF8, async () => content.pop() ?? null);
  }
  settings.rules?.checkRequired(undefined, type.kind === 'urlencoded');
}

async function* partsOf(body: Body, type: FormType, settings: Settings): AsyncGenerator<FormPart> {
  const queue = new PartQueue();
  const validator = new PartValidator(settings, type, copierFor(body), queue);
  const consumer = allowingNone(body, () =>
    multipartConsumer(type.boundary, settings, validator, () => queue.drained()),
  );
  let part: ArrivingPart | undefined;
  /** Whether `part` has been given all its content. */
  let ended = false;
  const stopper = new AbortController();
  const stop = (reason: unknown): void => {
    stopper.abort(reason);
    queue.cancel(reason);
  };
  const { signal } = settings;
  const onAbort = (): void => {
    const reason = abortReason(signal as AbortSignal);
    stop(reason);
    if (part !== undefined) ArrivingPart.fail(part, reason);
  };
  const reading = readBody(body, consumer, stopper).then(
    () => queue.finish({}),
    (cause: unknown) => {
      validator.stop();
      const error = renamed(validator.addPartToError(cause));
      queue.finish({ error });
      if (part !== undefined && !ended && !queue.holdsEnd) ArrivingPart.fail(part, error);
    },
  );
  signal?.addEventListener('abort', onAbort);
  const next = async (): Promise<Buffer | null> => {
    const bytes = ended ? null : ((await queue.take()) as Buffer | null);
    ended = bytes === null;
    return bytes;
  };

  try {
    for (let piece; (piece = await queue.take()) !== undefined;) {
      const { head, charset } = piece as Opening;
      try {
        part = new ArrivingPart(head, charset, next);
      } catch (error) {
        throw addSentNamesToError(error, head.name, head.filename, charset);
      }
      ended = false;
      yield part;
      await ArrivingPart.pass(part);
    }
    settings.rules?.checkRequired(validator.counts, false);
  } finally {
    signal?.removeEventListener('abort', onAbort);
    const dropping = part && ArrivingPart.drop(part);
    // An error costs a stack trace, which a loop that ran to its end has no use for.
    if (!queue.isEmptied) stop(new Error(`${OWN_METHOD}: the loop over the parts has been left`));
    await reading;
    await dropping;
  }
}

/** Reads the parts in an event of VPC Lattice. */
export function readParts(
  request: LatticeEvent,
  options?: ReadPartsOptions,
): AsyncGenerator<FormPart, void, undefined>;
/**
 * Reads a form, or a `multipart/related` or `multipart/mixed` body, part by part, with back-pressure and no temporary file. Read each part before asking
 * for the next; one that is left unread is skipped. The limits and errors are those of
 * {@link readForm}, but a fault may come after parts have been given. Leaving the loop early stops
 * the reading, and leaves the connection open for the answer.
 *
 * @example
 * ```js
 * for await (const part of readParts(request)) {
 *   if (part.filename === undefined) fields.add(part.name, await part.text());
 *   else await part.save(`uploads/${crypto.randomUUID()}`);
 * }
 * ```
 */
export function readParts(
  request: FormRequest,
  options?: ReadPartsOptions,
): AsyncGenerator<FormPart, void, undefined>;
export async function* readParts(
  request: unknown,
  options?: ReadPartsOptions,
): AsyncGenerator<FormPart, void, undefined> {
  throwOnUnknownOptions(OWN_METHOD, options, PARTS_OPTIONS);
  try {
    const settings = Settings.of(options);
    const body = findBody(request);
    throwIfAborted(settings.signal);
    const type = formTypeOf(body, true);
    yield* (type.kind === 'multipart' ? partsOf : fieldsOf)(body, type, settings);
  } catch (error) {
    throw renamed(error);
  }
}
