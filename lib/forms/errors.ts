import { quoteKey } from '../support/describe';
import { withStatus } from '../support/status';

/** The method that every error of a form starts with. */
export const METHOD = 'readForm';
export const TOO_LARGE = 413;

function clientError(message: string, code: string, status: number, cause?: unknown): Error {
  const error = new Error(message, cause === undefined ? undefined : { cause });
  return withStatus(error, status, code);
}

/** The error for a body that breaks its grammar. */
export function malformed(problem: string, cause?: unknown): Error {
  return clientError(`${METHOD}: ${problem}`, 'ERR_MULTIDICT_FORM_MALFORMED', 400, cause);
}

/** The error for a type, a content encoding or a charset that cannot be read. */
export function unsupported(problem: string, cause?: unknown): Error {
  return clientError(`${METHOD}: ${problem}`, 'ERR_MULTIDICT_FORM_UNSUPPORTED', 415, cause);
}

/** The error for input that stops before it is complete. */
export function truncated(method: string, problem: string, cause?: unknown): Error {
  return clientError(`${method}: ${problem}`, 'ERR_MULTIDICT_TRUNCATED', 400, cause);
}

/** The error for a body that was read before. It has no status: the fault is the server's. */
export function consumed(cause = 'perhaps by another body parser'): TypeError {
  const message = `${METHOD}: the body has already been consumed, ${cause}`;
  return Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_FORM_CONSUMED' });
}

/** A cause for {@link consumed}. */
export const DISCARDED = 'by node:http, which discards an unread body once the response has ended';

/** Says which field, and which file, an error of the client's is about. Any other stays as it is. */
export function addFieldToError(
  error: unknown,
  field: string,
  filename: string | undefined,
): unknown {
  const { code, status, message, stack } = Object(error) as Error & Record<string, unknown>;
  const isOurs = status !== undefined && String(code).startsWith('ERR_MULTIDICT_');
  if (!isOurs || 'field' in (error as Error)) return error;
  const named = `${message} (field ${quoteKey(field)})`;
  const about = { field, message: named, stack: stack?.replace(message, () => named) };
  return Object.assign(error as Error, about, filename === undefined ? {} : { filename });
}
