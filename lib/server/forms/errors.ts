import { LimitError } from '../../core/errors';
import { quoteKey } from '../../support/describe';
import { withStatus } from '../../support/status';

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

/** Adds the field and the file name to one of our 4xx errors. Any other error stays as it is. */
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

/** For each limit, what a visitor is told, and the unit of its figure. */
const EXCESSES: Readonly<Record<string, readonly [problem: string, unit?: string]>> = {
  bodyLimit: ['The request is too large', 'byte'],
  maxBytes: ['There is too much text', 'byte'],
  maxBytesPerFile: ['The file is too large', 'byte'],
  maxDepth: ['A name is nested too deeply', 'level'],
  maxFields: ['There are too many fields'],
  maxFileBytes: ['The files are too large together', 'byte'],
  maxFiles: ['There are too many files'],
  maxHeaderBytes: ['The headers of a part are too large', 'byte'],
};

/** The method's name, with which each of our messages starts. */
const PREFIX = /^(?:readForm|parseQuery|nest): /;

function limitMessage({ option, limit, field }: LimitError): string {
  const [problem, unit] = EXCESSES[option] ?? ['The request is too large'];
  const figure = unit === undefined ? limit : `${limit} ${unit}${limit === 1 ? '' : 's'}`;
  const where = field === undefined ? '' : ` (field ${quoteKey(field)})`;
  return `${problem}: the limit is ${figure}${where}`;
}

/**
 * Rewords one of our errors for a framework, which sends the message to the client. The wording for the
 * developer, with its advice and paths, becomes the error's `cause`. Any other error stays as it is.
 */
export function forClient(error: unknown): unknown {
  const { message, stack, status, syscall, cause } = Object(error) as Error &
    Record<string, unknown>;
  if (typeof message !== 'string' || !PREFIX.test(message) || Object.isFrozen(error)) return error;
  const text = message.replace(PREFIX, '');
  let plain: string;
  if (error instanceof LimitError) plain = limitMessage(error);
  else if (status !== undefined) plain = text[0].toUpperCase() + text.slice(1);
  else if (syscall !== undefined) plain = 'The upload could not be stored';
  else return error;
  const original = new Error(message, cause === undefined ? undefined : { cause });
  Object.defineProperty(error, 'cause', { value: original, configurable: true, writable: true });
  // Outside production, Express sends the stack. It is also all that Express 4 logs of a 500.
  const shown = status === undefined ? stack : stack?.replace(message, () => plain);
  return Object.assign(error as Error, { message: plain, stack: shown });
}
