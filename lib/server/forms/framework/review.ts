// A second middleware on one request checks the form that the first has read against its own options.
import { warnOnce } from '../../../core/options';
import { addFieldToError } from '../errors';
import { isLeftEmpty, type UploadedFile } from '../files/uploaded-file';
import { WholeForm } from '../form';
import { type ReadFormOptions, Settings } from '../options';
import { type FileCounts, isKept } from '../rules/file-rules';
import { LimitCounter } from '../rules/limit-counter';

/** A limit that the second was not given must not undo a higher one of the first. */
const NO_LIMITS = {
  maxFields: Infinity,
  maxBytes: Infinity,
  maxFiles: Infinity,
  maxFileBytes: Infinity,
};

/** Refuses the options that only the first to read a body can apply. */
function checkTooLate(
  method: string,
  first: Settings,
  second: Settings,
  given: ReadFormOptions,
  isUrlencoded: boolean,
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
    // The others concern only parts and files.
    if (isUrlencoded && option !== 'encoding') continue;
    const message = `${method}: ${option} cannot apply, as an earlier ${method}() has read the body; give it to that one`;
    // These two change only where the files wait.
    if (option === 'bufferBytes' || option === 'tempDir') warnOnce(message);
    else throw new TypeError(message);
  }
}

/**
 * Throws if `form` breaks the limits or rules in `given`. The form is not changed.
 *
 * @param first - The settings that it was read with.
 * @param requires - Whether `required` in a rule applies.
 * @returns The files that the filter skips.
 */
export async function review(
  method: string,
  form: WholeForm,
  first: Settings,
  given: ReadFormOptions,
  requires: boolean,
): Promise<Set<UploadedFile>> {
  const settings = Settings.of({ ...NO_LIMITS, ...given });
  checkTooLate(method, first, settings, given, WholeForm.isUrlencoded(form));
  const { filter, rules, limits } = settings;
  const counter = new LimitCounter(settings);
  const counts: FileCounts = new Map();
  const skipped = new Set<UploadedFile>();
  const checkFile = async (name: string, file: UploadedFile): Promise<void> => {
    const { name: filename, type, size } = file;
    counter.addFile();
    counter.addFileBytes(size);
    if (isLeftEmpty(file)) return;
    if (!isKept(await filter?.({ name, filename, type, headers: file.headers })))
      return void skipped.add(file);
    const { maxBytesPerFile } = rules?.accept(name, type, counts) ?? limits;
    settings.enforce('maxBytesPerFile', size, maxBytesPerFile);
  };
  for (const [name, value] of form.entries()) {
    try {
      if (typeof value === 'string') counter.addField(Buffer.byteLength(name + value));
      else await checkFile(name, value);
    } catch (error) {
      throw addFieldToError(error, name, typeof value === 'string' ? undefined : value.name);
    }
  }
  if (requires) rules?.checkRequired(counts, WholeForm.isUrlencoded(form));
  return skipped;
}
