/**
 * Urlencoded and multipart bodies, message heads, and byte streams to take messages apart with.
 *
 * @module multidict-native/forms
 */
export type { FormPart } from './form-part';
export type { ReadFormOptions, ReadPartsOptions } from './options';
export { type Form, readForm } from './read-form';
export { readHead, type ReadHeadOptions } from './read-head';
export { readParts } from './read-parts';
export type { FormRequest } from './request';
export type { ByteInput, ByteSource, SeekableInput } from './streams/byte-input';
export { ExpandableOutput, type ExpandableOutputOptions } from './streams/expandable-output';
export {
  DelimitedInput,
  type DelimitedInputOptions,
  PutbackInput,
  SizeLimitedInput,
} from './streams/inputs';
export type { SaveOptions, UploadedFile } from './uploaded-file';
