import { overLimit } from '../../../core/limits';
import type { Charset } from '../../../core/encoding';
import { quoteKey } from '../../../support/describe';
import { clientCharset } from './charsets';
import { METHOD, TOO_LARGE, unsupported } from '../errors';
import type { Settings } from '../options';
import { asciiParameter, parseParameterized } from './parameters';
import { decompressing } from './decompress';
import { type Body, claim } from './find';
import { type Consumer, pump } from './pump';

const URLENCODED = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';
/** Bodies of parts that are no form. */
const UNNAMED = ['multipart/related', 'multipart/mixed'];
/** What browsers write, which needs no parser. */
const USUAL = /^multipart\/form-data; ?boundary=([\w'+.-]+)$/;

/** What the Content-Type of a form says. */
export interface FormType {
  /** `none` is a request without a type, which is a form only if it has no body. */
  readonly kind: 'urlencoded' | 'multipart' | 'none';
  readonly boundary?: string;
  readonly charset?: Charset;
  /** Whether a part may lack a name. */
  readonly unnamed?: boolean;
}

function notAForm(type: string): Error {
  const found = type === '' ? 'missing' : `the unsupported ${quoteKey(type)}`;
  const advice = UNNAMED.includes(type) ? '; readParts reads it' : '';
  return unsupported(
    `the Content-Type is ${found}; expected ${URLENCODED} or ${MULTIPART}${advice}`,
  );
}

/** @param anyParts - Whether bodies of parts that are no form are taken too. */
export function formTypeOf({ type, length }: Body, anyParts: boolean): FormType {
  if (type === URLENCODED) return { kind: 'urlencoded' };
  const boundary = USUAL.exec(type)?.[1];
  if (boundary !== undefined) return { kind: 'multipart', boundary };
  const parsed = parseParameterized('Content-Type', type);
  const { value } = parsed;
  if (value === '' && !length) return { kind: 'none' };
  const unnamed = anyParts && UNNAMED.includes(value);
  if (value !== URLENCODED && value !== MULTIPART && !unnamed) throw notAForm(value);
  const charset = clientCharset(asciiParameter(parsed, 'charset'));
  const kind = value === URLENCODED ? 'urlencoded' : 'multipart';
  return { kind, boundary: asciiParameter(parsed, 'boundary'), charset, unnamed };
}

/** Takes the body of a request without a Content-Type, which must be empty. */
export const NO_BODY: Consumer = {
  write() {
    throw notAForm('');
  },
  end() {},
};

/** Lets a multipart body be empty. One that is said to be so needs no boundary. */
export function allowingNone(body: Body, start: () => Consumer): Consumer {
  let consumer = body.none ? undefined : start();
  let isEmpty = true;
  return {
    write(chunk) {
      isEmpty = false;
      return (consumer ??= start()).write(chunk);
    },
    end: () => (isEmpty && body.isFramed ? undefined : consumer?.end()),
  };
}

function withinLimit({ limit, length = 0 }: Body, consumer: Consumer): Consumer {
  if (limit === undefined) return consumer;
  const tooLarge = (): Error => overLimit(METHOD, 'bytes of body', 'bodyLimit', limit, TOO_LARGE);
  if (length > limit) throw tooLarge();
  let received = 0;
  return {
    write(chunk) {
      if ((received += chunk.length) > limit) throw tooLarge();
      return consumer.write(chunk);
    },
    end: () => consumer.end(),
  };
}

/** Gives a body, decompressed, to `consumer`. */
export function readBody(
  body: Body,
  consumer: Consumer,
  { signal }: Pick<Settings, 'signal'>,
): Promise<void> {
  const read = (first: Consumer): Promise<void> => {
    claim(body);
    return pump(body, withinLimit(body, first), signal);
  };
  return body.codings.length === 0
    ? read(consumer)
    : decompressing(body.codings, withinLimit(body, consumer), read);
}
