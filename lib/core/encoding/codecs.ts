// The parts of @exodus/bytes that the package uses. The build turns this file into one CommonJS file
// that holds the library and its character tables. Only `library.ts` loads it.
export { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
export { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
export { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
