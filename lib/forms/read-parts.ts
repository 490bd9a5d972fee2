import { refuseUnknown } from '../core/limits';
import { type Charset, UTF8 } from '../encoding';
import { ByteQueue } from '../streams/byte-queue';
import { abortReason, throwIfAborted } from '../support/guards';
import { type Body, findBody, type FormRequest } from './body/find';
import { Keeper } from './body/keeper';
import type { Consumer } from './body/pump';
import { allowingNone, type FormType, formTypeOf, NO_BODY, readBody } from './body/read';
import { CHARSET_FIELD, clientCharset, decodeField } from './charsets';
import { METHOD } from './errors';
import { ArrivingPart, type FormPart } from './form-part';
import type { PartHead } from './multipart/part';
import { Splitter } from './multipart/splitter';
import { PARTS_OPTIONS, type ReadPartsOptions, Settings } from './options';
import { PartQueue } from './part-queue';
import { UrlencodedReader } from './urlencoded';

const OWN_METHOD = 'readParts';

/** The code that both functions share words its errors for `readForm`. */
function renamed(error: unknown): never {
  if (error instanceof Error && error.message.startsWith(`${METHOD}: `)) {
    error.message = OWN_METHOD + error.message.slice(METHOD.length);
  }
  throw error;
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
}

function intoQueue(splitter: Splitter, queue: PartQueue): Consumer {
  return {
    write(chunk) {
      splitter.write(chunk);
      return queue.drained();
    },
    end: () => splitter.end(),
  };
}

async function* partsOf(body: Body, type: FormType, settings: Settings): AsyncGenerator<FormPart> {
  const queue = new PartQueue(settings, new Keeper(body.ownership));
  const consumer = allowingNone(body, () =>
    intoQueue(new Splitter(type.boundary, settings, queue), queue),
  );
  const stopper = new AbortController();
  const stop = (reason: unknown): void => {
    stopper.abort(reason);
    queue.cancel(reason);
  };
  const { signal } = settings;
  const onAbort = (): void => stop(abortReason(signal as AbortSignal));
  const reading = readBody(body, consumer, stopper).then(
    () => queue.finish({}),
    (error: unknown) => queue.finish({ error }),
  );
  signal?.addEventListener('abort', onAbort);

  let named: Charset | undefined = type.charset;
  let part: ArrivingPart | undefined;
  try {
    for (let piece; (piece = await queue.take()) !== undefined;) {
      const head = piece as PartHead;
      // It holds for the parts that follow, whether or not it is read.
      const label =
        head.kind === 'field' && head.name.bytes === CHARSET_FIELD ? new ByteQueue() : undefined;
      let ended = false;
      part = new ArrivingPart(head, named ?? settings.charset, async () => {
        const bytes = ended ? null : ((await queue.take().catch(renamed)) as Buffer | null);
        if (bytes === null) ended = true;
        else label?.push(bytes);
        return bytes;
      });
      yield part;
      await ArrivingPart.pass(part);
      named ??= label && clientCharset(decodeField(label.view(), head.label, settings.charset));
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    if (part !== undefined) ArrivingPart.drop(part);
    stop(new Error(`${OWN_METHOD}: the loop over the parts has been left`));
    await reading;
  }
}

/**
 * Reads a form part by part, with back-pressure and no temporary file. Read each part before asking
 * for the next; one that is left unread is skipped. The limits and errors are those of
 * {@link readForm}, but a fault may come after parts have been given. Leaving the loop early stops
 * the reading, and leaves the connection open for the answer.
 *
 * @example
 * ```js
 * for await (const part of readParts(request)) {
 *   if (part.filename === undefined) fields.add(part.name, await part.text());
 *   else await bucket.upload(crypto.randomUUID(), part.stream());
 * }
 * ```
 */
export async function* readParts(
  request: FormRequest,
  options?: ReadPartsOptions,
): AsyncGenerator<FormPart, void, undefined> {
  refuseUnknown(OWN_METHOD, options, PARTS_OPTIONS);
  try {
    const settings = Settings.of(options);
    const body = findBody(request);
    throwIfAborted(settings.signal);
    const type = formTypeOf(body);
    yield* (type.kind === 'multipart' ? partsOf : fieldsOf)(body, type, settings);
  } catch (error) {
    renamed(error);
  }
}
