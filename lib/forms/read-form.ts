import { adoptPairs, MultiDict } from '../core/multidict';
import { quoteKey } from '../support/describe';
import { throwIfAborted } from '../support/guards';
import { clientCharset } from './charsets';
import { METHOD, unsupported } from './errors';
import { readMultipart } from './multipart';
import { type ReadFormOptions, Settings } from './options';
import { parseParameterized } from './parameters';
import { checkUnencoded } from './part';
import { bodyChunks, bodyHeaders, type FormRequest } from './request';
import { splitParts } from './split-parts';
import { Spool } from './streams/spool';
import type { UploadedFile } from './uploaded-file';
import { readUrlencoded } from './urlencoded';

/** A form that has been read whole. */
export interface Form extends AsyncDisposable {
  /** The text fields, in order. */
  readonly fields: MultiDict<string>;
  /** The files, in order, by the name of their input. */
  readonly files: MultiDict<UploadedFile>;
  /** Frees the content of the files. `await using` calls it too. The fields stay. */
  readonly dispose: () => Promise<void>;
}

const URLENCODED = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';

function formOf(content: Pick<Form, 'fields' | 'files'>, spool: Spool): Form {
  const dispose = { value: () => spool.dispose() };
  return Object.defineProperties(content, { dispose, [Symbol.asyncDispose]: dispose }) as Form;
}

/**
 * Reads a urlencoded or multipart body. It gives the whole form or rejects, with a `status` of 400,
 * 413 or 415 if the client is at fault. It then reads no further and leaves the connection open:
 * answer with `Connection: close`.
 *
 * @example
 * ```js
 * const { fields, files, dispose } = await readForm(request);
 * try {
 *   await files.getone('photo').save(`uploads/${crypto.randomUUID()}`);
 * } finally {
 *   await dispose();
 * }
 * ```
 */
export async function readForm(request: FormRequest, options?: ReadFormOptions): Promise<Form> {
  const settings = new Settings(options);
  const spool = new Spool(METHOD, settings.bufferBytes, options?.tempDir);
  const headers = bodyHeaders(request);
  throwIfAborted(settings.signal);

  const { value: type, parameters } = parseParameterized('Content-Type', headers.type ?? '');
  if (type !== URLENCODED && type !== MULTIPART) {
    const found = type === '' ? 'missing' : `the unsupported ${quoteKey(type)}`;
    throw unsupported(`the Content-Type is ${found}; expected ${URLENCODED} or ${MULTIPART}`);
  }
  checkUnencoded('Content-Encoding', headers.encoding);
  const charset = clientCharset(parameters.get('charset'));
  const length = Number(headers.length) || 0;
  const chunks = bodyChunks(request, length, settings.signal);

  if (type === URLENCODED) {
    settings.enforce('maxBytes', length);
    const fields = adoptPairs<string>(await readUrlencoded(chunks, charset, settings));
    return formOf({ fields, files: new MultiDict() }, spool);
  }
  try {
    const pieces = splitParts(chunks, parameters.get('boundary'), settings);
    return formOf(await readMultipart(pieces, charset, settings, spool), spool);
  } catch (error) {
    await spool.dispose();
    throw error;
  }
}
