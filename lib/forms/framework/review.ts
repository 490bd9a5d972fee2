// A second middleware on one request: its rules are held against the form that the first has read.
import { warnOnce } from '../../core/limits';
import { addFieldToError } from '../errors';
import { isLeftEmpty, type UploadedFile } from '../files/uploaded-file';
import type { Form } from '../form';
import type { ReadFormOptions, Settings } from '../options';
import { passes, ruleFor } from '../rules/file-rules';
import { LimitCounter } from '../rules/limit-counter';

/** Refuses what only the first to read a body can do. */
function checkTooLate(
  method: string,
  first: Settings,
  second: Settings,
  given: ReadFormOptions,
): void {
  const differs = {
    encoding: second.charset !== first.charset,
    uploadDir: second.uploadDir !== first.uploadDir,
    maxHeaderBytes: second.limits.maxHeaderBytes < first.limits.maxHeaderBytes,
    bufferBytes: second.bufferBytes !== first.bufferBytes,
    tempDir: second.tempDir !== first.tempDir,
  };
  for (const option of Object.keys(differs) as (keyof typeof differs)[]) {
    if (given[option] === undefined || !differs[option]) continue;
    const message = `${method}: ${option} cannot apply, as an earlier ${method}() has read the body; give it to that one`;
    // These two change only where the files wait.
    if (option === 'bufferBytes' || option === 'tempDir') warnOnce(message);
    else throw new TypeError(message);
  }
}

/** Throws if `form` breaks the limits or rules of `second`, and else removes the files that it skips. */
export function review(
  method: string,
  form: Form,
  first: Settings,
  second: Settings,
  given: ReadFormOptions,
): void {
  checkTooLate(method, first, second, given);
  const counter = new LimitCounter(second);
  const counts = new Map<string, number>();
  const keeps = (name: string, file: UploadedFile): boolean => {
    counter.addFile();
    counter.addFileBytes(file.size);
    if (isLeftEmpty(file)) return true;
    const info = { name, filename: file.name, type: file.type, headers: file.headers };
    if (!passes(second.filter, info)) return false;
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    const { maxBytesPerFile } = second.rules ? ruleFor(second.rules, info, count) : second.limits;
    second.enforce('maxBytesPerFile', file.size, maxBytesPerFile);
    return true;
  };
  const kept: [string, UploadedFile][] = [];
  for (const [name, value] of form.entries()) {
    try {
      if (typeof value === 'string') counter.addField(Buffer.byteLength(name + value));
      else if (keeps(name, value)) kept.push([name, value]);
    } catch (error) {
      throw addFieldToError(error, name, typeof value === 'string' ? undefined : value.name);
    }
  }
  form.files.clear();
  form.files.extend(kept);
}
