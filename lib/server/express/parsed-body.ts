// A urlencoded body that another parser, such as an app-wide `express.urlencoded()`, has read already.
// It stays as it was parsed, and is checked against the options as far as that is still possible.
import type { IncomingMessage } from 'node:http';
import { adoptPairs } from '../../core/multidict';
import { isPlainObject } from '../../core/pairs';
import { UTF8 } from '../../core/encoding';
import type { FormReader } from '../forms/framework/reader';
import { isSameData } from '../forms/framework/shape';
import { keptBody } from '../../http/messages/kept-body';
import { isMarkedRead } from '../workarounds/body-parser-flag';

type Plain = Record<string, unknown>;

interface Request extends IncomingMessage {
  body?: unknown;
  rawBody?: unknown;
}

/** Whether a parser has made `body` of the request's bytes, and has not kept those. */
export function isParsedBefore(request: Request): boolean {
  const { body } = request;
  if (!request.readableDidRead || !isPlainObject(body) || keptBody(request) !== undefined)
    return false;
  // Express 4 leaves `{}` there even if something else, such as a logger, has used the bytes up.
  return Object.keys(body).length > 0 || isMarkedRead(request);
}

const isBranch = (value: unknown): value is Plain => Array.isArray(value) || isPlainObject(value);

/** Adds the names and values from which a parser could have made `value`. */
function addPairs(pairs: unknown[], key: string, value: unknown): void {
  if (!isBranch(value)) return void pairs.push(key, value);
  const isRepeat = Array.isArray(value) && value.length > 1 && !value.some(isBranch);
  for (const [name, item] of Object.entries(value))
    addPairs(pairs, isRepeat ? key : `${key}[${name}]`, item);
}

function tooLate(option: string): Error {
  const advice = "put form({ only: 'urlencoded' }) in the place of express.urlencoded()";
  const message = `form: ${option} cannot apply, as another body parser has read the body; ${advice}`;
  return Object.assign(new TypeError(message), { code: 'ERR_MULTIDICT_FORM_CONSUMED' });
}

function checkLimits({ options, settings }: FormReader, request: Request, pairs: unknown[]): void {
  if (options.maxFields !== undefined) settings.enforce('maxFields', pairs.length / 2);
  if (options.maxBytes === undefined) return;
  // A chunked or compressed body has no stated size, but was at least as long as its values.
  const values = pairs.filter((_, at) => at % 2 === 1).join('');
  const stated = Number(request.headers['content-length'] ?? 0);
  settings.enforce(
    'maxBytes',
    Math.max(stated, values.length + Object.keys(request.body as Plain).join('').length),
  );
}

function checkShape(reader: FormReader, body: Plain, pairs: unknown[]): void {
  const { nest, lists } = reader.options;
  if (nest) {
    const nested = reader.shape(adoptPairs(pairs));
    reader.guard?.(nested);
    if (!isSameData(nested, body)) throw tooLate(lists === undefined ? 'nest' : 'nest with lists');
  } else if (nest === false && Object.values(body).flat().some(isBranch)) {
    throw tooLate('nest: false');
  } else if (lists?.some((name) => Object.hasOwn(body, name) && !Array.isArray(body[name]))) {
    throw tooLate('lists');
  }
}

/** Throws a 4xx if the body breaks a rule or a limit, and a `TypeError` if an option would have changed it. */
export function checkParsedBody(reader: FormReader, request: Request): void {
  const body = request.body as Plain;
  reader.checkWithoutForm(request, body);
  const pairs: unknown[] = [];
  for (const [name, value] of Object.entries(body)) addPairs(pairs, name, value);
  checkLimits(reader, request, pairs);
  checkShape(reader, body, pairs);
  if (reader.settings.charset !== UTF8) throw tooLate('encoding');
}
