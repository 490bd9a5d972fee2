// The work of HeaderMap.fromIncoming.
import { typeName } from '../../support/describe';
import { sourceOfEvent } from '../messages/event';
import { kindWithFields, mayBeHttp2, type Message } from '../messages/message';
import { layersOf, layerWithHeaders, type RequestWrapper } from '../messages/wrappers';
import { isMadeFrom } from '../workarounds/node-adapters';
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

/** The message that has the raw lines of `given`, or else the one that has its `headers`. */
function messageIn(given: unknown): Message {
  const layers = layersOf(given);
  for (const layer of layers) {
    // A sub-request carries Node's request too, but that one is the visitor's.
    const beside = layer.env?.incoming ?? layer.runtime?.node?.req;
    const message = beside && isMadeFrom(layers.at(-1) as object, beside) ? beside : layer;
    if (message.rawHeaders !== undefined) return message;
  }
  // Its `headers` lack the repeats and the cookies, which it has elsewhere.
  if (sourceOfEvent(given) !== undefined) {
    throw new TypeError(`${METHOD}: for a Lambda event, use fromEvent of multidict-native/lambda`);
  }
  const message = layerWithHeaders(layers);
  if (message !== undefined) return message;
  throw new TypeError(
    `${METHOD}: expected a received request or response, with rawHeaders or headers, not ${typeName(given)}; for the headers themselves, use new HeaderMap(headers)`,
  );
}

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
  const message = isRaw ? (given as Message) : messageIn(given);
  const raw = parsedFields(message);
  const store =
    raw === undefined
      ? new FieldStore(syntheticFields(METHOD, message))
      : new FieldStore(raw.slice(), true);
  // Reading the `headers` of an HTTP/1 message would build them.
  if (mayBeHttp2(message)) store.markSensitive(neverIndexedNames(message.headers));
  const edits = options === undefined ? options : requestedEdits(METHOD, given, message, options);
  if (edits?.length) applyEdits(store.editable(METHOD), edits);
  return store;
}
