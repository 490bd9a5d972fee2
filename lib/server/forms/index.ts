/**
 * Urlencoded and multipart bodies, message heads, and byte streams to take messages apart with.
 *
 * @module multidict-native/forms
 */
export type { FormPart } from './form-part';
export type { ReadFormOptions, ReadPartsOptions } from './options';
export type { Form } from './form';
export type { FileInfo, FileRule } from './rules/file-rules';
export { filesOf } from './rules/files-of';
export { readForm } from './read-form';
export { readHead, type ReadHeadOptions } from './byte-streams/read-head';
export { readParts } from './read-parts';
export type { FormRequest } from './body/find';
export type { ByteInput, ByteSource, SeekableInput } from './byte-streams/byte-input';
export { ExpandableOutput, type ExpandableOutputOptions } from './byte-streams/expandable-output';
export {
  DelimitedInput,
  type DelimitedInputOptions,
  PutbackInput,
  SizeLimitedInput,
} from './byte-streams/inputs';
export type { SaveOptions } from './files/save';
export { UploadedFile } from './files/uploaded-file';
