// The work of HeaderMap.fromIncoming.
import { kindWithFields, mayBeHttp2, type Message } from '../messages/message';
import { messageIn, type RequestWrapper } from '../messages/wrappers';
import { neverIndexedNames } from './common/sensitive';
import { applyEdits, requestedEdits } from './edits';
import { FieldStore } from './store';
import { checkFlat } from './syntax';
import { syntheticFields } from './synthetic';

/** A request or response that has been received, or a framework's object for it. */
export type Incoming =
  | { readonly rawHeaders: readonly string[]; readonly headers?: unknown }
  | { readonly headers: object }
  | RequestWrapper;

const METHOD = 'HeaderMap.fromIncoming';

/** The `rawHeaders` of a message, if they are as a parser gives them. */
function parsedFields(message: Message): string[] | undefined {
  const raw = message.rawHeaders;
  if (raw === undefined) return undefined;
  checkFlat(METHOD, 'message.rawHeaders', raw);
  for (let at = 0; at < raw.length; at++) if (typeof raw[at] !== 'string') return undefined;
  return kindWithFields(message, raw) === 'synthetic' ? undefined : (raw as string[]);
}

/** A copy of a message's fields. */
export function incomingFields(given: Incoming, options: unknown): FieldStore {
  const isRaw = (given as Message | undefined)?.rawHeaders !== undefined;
  const message = isRaw ? (given as Message) : messageIn(METHOD, given);
  const raw = parsedFields(message);
  const store =
    raw === undefined
      ? new FieldStore(syntheticFields(METHOD, message))
      : new FieldStore(raw.slice(), true);
  // Reading the `headers` of an HTTP/1 message would build them.
  if (mayBeHttp2(message)) store.markSensitive(neverIndexedNames(message.headers));
  const edits = options === undefined ? options : requestedEdits(METHOD, given, message, options);
  if (edits !== undefined) applyEdits(store.editable(METHOD), edits);
  return store;
}
