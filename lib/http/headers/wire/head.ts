import { parseError } from '../../../core/errors';
import { readFlag, warnOnUnknownOptions } from '../../../core/options';
import { bufferOf, bytesOf } from '../../../engine/bytes';
import { CR, isBlankCode, isTokenCode, LF } from '../../../engine/grammar';
import {
  type HeaderLimits,
  LIMIT_OPTIONS,
  limitsOf,
  tooManyBytes,
  tooManyFields,
} from '../../fields/limits';
import { typeName } from '../../../support/describe';
import type { Fields } from './block';
import { scanRepaired } from './repair';
import { lineAt, scanBlock, ScanFault } from './scan';
import { isStartLine, isStatusLine } from './start-line';
import { NO_START_LINE, startLineFault } from './start-line-fault';

/** Options of {@link parseHead}. `maxBytes` counts the start line, and no byte of the body. */
export interface ParseHeadOptions extends HeaderLimits {
  /**
   * Any object, such as the socket or `{}`. It serves as a key and is not changed. A call that
   * returns `undefined` remembers how far it read, and the next call with the same object continues
   * from there, so its input must start with the same bytes. A result or an error resets the
   * position.
   */
  readonly resume?: object;
  /**
   * In a response, unfolds lines and drops white space before a colon, as RFC 9112 asks of clients
   * and proxies. Requests stay strict. Default: `false`.
   */
  readonly repair?: boolean;
}

/** How far the search for the blank line has come. */
interface Progress {
  /** The number of bytes searched. */
  searched: number;
  /** Where the line that has not ended yet begins. */
  lineStart: number;
  startLine: string | undefined;
  fieldsStart: number;
  fields: number;
}

const METHOD = 'parseHead';
const OPTIONS = [...LIMIT_OPTIONS, 'repair', 'resume'];

const unfinished = new WeakMap<object, Progress>();

function takeProgress(resume: unknown, length: number): Progress {
  if (resume !== undefined) {
    if (typeof resume !== 'object' || resume === null) {
      throw new TypeError(`${METHOD}: resume must be an object, not ${typeName(resume)}`);
    }
    const progress = unfinished.get(resume);
    if (progress !== undefined) {
      unfinished.delete(resume);
      if (progress.searched <= length) return progress;
      throw new RangeError(`${METHOD}: to resume, pass every byte so far, not only the new ones`);
    }
  }
  return { searched: 0, lineStart: 0, startLine: undefined, fieldsStart: 0, fields: 0 };
}

/** The error for a fault in the part of the head that begins at `start`. */
function headError(bytes: Buffer, start: number, { cause, offset }: ScanFault): Error {
  return parseError(METHOD, cause, start + offset, lineAt(bytes, start + offset));
}

/**
 * Searches on for the blank line, and returns whether it was found. Each check depends only on
 * earlier bytes, so the outcome is the same wherever the input was split.
 */
function advance(bytes: Buffer, progress: Progress, maxFields: number, repair: boolean): boolean {
  while (progress.searched < bytes.length) {
    const start = progress.lineStart;
    const first = bytes[start];
    // Another protocol, such as TLS, may never send a line end.
    if (progress.startLine === undefined && first !== CR && first !== LF && !isTokenCode(first)) {
      throw headError(bytes, start, NO_START_LINE);
    }
    const lf = bytes.indexOf(LF, progress.searched);
    if (lf < 0) break;
    progress.searched = progress.lineStart = lf + 1;
    const end = lf > start && bytes[lf - 1] === CR ? lf - 1 : lf;

    if (progress.startLine !== undefined) {
      if (end === start) return true;
      if (repair && isBlankCode(first) && isStatusLine(progress.startLine)) continue;
      if (++progress.fields > maxFields) throw tooManyFields(METHOD, maxFields);
    } else if (end > start) {
      // Empty lines before the start line are skipped (RFC 9112, section 2.2).
      progress.startLine = bytes.toString('latin1', start, end);
      progress.fieldsStart = lf + 1;
      if (!isStartLine(progress.startLine)) {
        throw headError(bytes, start, startLineFault(progress.startLine));
      }
    }
  }
  progress.searched = bytes.length;
  return false;
}

/** The work of {@link parseHead}. */
export function scanHead(
  bytes: unknown,
  options: ParseHeadOptions | undefined,
): { startLine: string; fields: Fields; length: number } | undefined {
  warnOnUnknownOptions(METHOD, options, OPTIONS);
  const { maxFields, maxBytes } = limitsOf(METHOD, options);
  const repair = readFlag(METHOD, options, 'repair', false);
  const view = bytesOf(bytes);
  if (view === undefined) throw new TypeError(`${METHOD}: expected bytes, not ${typeName(bytes)}`);
  const resume = options?.resume;
  const progress = takeProgress(resume, view.length);
  const allowed = bufferOf(view.length > maxBytes ? view.subarray(0, maxBytes) : view);

  if (!advance(allowed, progress, maxFields, repair)) {
    if (view.length > maxBytes) throw tooManyBytes(METHOD, maxBytes);
    if (resume !== undefined) unfinished.set(resume, progress);
    return undefined;
  }

  const { fieldsStart, searched: length } = progress;
  const startLine = progress.startLine as string;
  const lines = allowed.subarray(fieldsStart, length);
  let block = scanBlock(METHOD, lines, maxFields);
  if (block instanceof ScanFault && repair && isStatusLine(startLine)) {
    block = scanRepaired(METHOD, lines, maxFields);
  }
  if (!(block instanceof ScanFault)) return { startLine, fields: block, length };
  throw headError(allowed, fieldsStart, block);
}
