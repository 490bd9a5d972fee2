// All that is used of @exodus/bytes. The build makes this one CommonJS file, which holds the
// library and its tables, and which only `library.ts` loads.
export { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
export { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
export { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
