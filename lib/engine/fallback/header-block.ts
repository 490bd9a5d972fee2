// Twin of native/header_block.cc.
import { bufferOf } from '../bytes';
import { CR, isBlankCode, isTokenCode, isValueCode, LF } from '../grammar';
import { Fault, WORDS_PER_HEADER } from '../layout';

const COLON = 0x3a;

/** The length of the line ending at `at`, or 0 if there is none. */
function lineEnding(bytes: Uint8Array, at: number): number {
  if (bytes[at] === CR) return at + 1 < bytes.length && bytes[at + 1] === LF ? 2 : 0;
  return bytes[at] === LF ? 1 : 0;
}

/** Why the name that began at `start` stopped at `at` without being a name and a colon. */
function nameFault(bytes: Uint8Array, start: number, at: number): Fault {
  if (at === bytes.length || lineEnding(bytes, at) !== 0) return Fault.MissingColon;
  if (bytes[at] === CR) return Fault.BareCr;
  if (!isBlankCode(bytes[at])) return Fault.BadName;
  if (at === start) return Fault.LeadingSpace;
  while (isBlankCode(bytes[at])) at++;
  return bytes[at] === COLON ? Fault.SpaceBeforeColon : Fault.MissingColon;
}

function fail(out: Int32Array, fault: Fault, offset: number): Fault {
  out[0] = offset;
  return fault;
}

/** See {@link Engine.scanHeaders}. */
export function scanHeaders(bytes: Uint8Array, out: Int32Array, maxFields: number): string | Fault {
  const length = bytes.length;
  let fields = 0;
  let at = 0;
  while (at < length) {
    const blankLine = lineEnding(bytes, at);
    if (blankLine !== 0) {
      at += blankLine;
      if (at < length) return fail(out, Fault.TextAfterEnd, at);
      break;
    }

    const nameStart = at;
    while (at < length && isTokenCode(bytes[at])) at++;
    const nameEnd = at;
    if (at === nameStart || at === length || bytes[at] !== COLON) {
      return fail(out, nameFault(bytes, nameStart, at), at);
    }

    while (at < length && isValueCode(bytes[at])) at++;
    let valueEnd = at;
    if (at < length) {
      const ending = lineEnding(bytes, at);
      if (ending === 0) return fail(out, bytes[at] === CR ? Fault.BareCr : Fault.BadValue, at);
      at += ending;
    }
    let valueStart = nameEnd + 1;
    while (valueStart < valueEnd && isBlankCode(bytes[valueStart])) valueStart++;
    while (valueEnd > valueStart && isBlankCode(bytes[valueEnd - 1])) valueEnd--;

    if (fields === maxFields) return fail(out, Fault.TooManyFields, nameStart);
    const span = 1 + fields++ * WORDS_PER_HEADER;
    out[span] = nameStart;
    out[span + 1] = nameEnd;
    out[span + 2] = valueStart;
    out[span + 3] = valueEnd;
  }
  out[0] = fields;
  return bufferOf(bytes).toString('latin1');
}
