// The form that every cell sends, in each coding, and the options that make it fail in each place.
const { createCipheriv } = require('node:crypto');
const zlib = require('node:zlib');

const SIZE = 300_000;
const seed = Buffer.alloc(16, 19);
const CONTENT = createCipheriv('aes-128-ctr', seed, seed).update(Buffer.alloc(SIZE));
const EPILOGUE = 'e'.repeat(400);

const TRANSFER = {
  base64: () => CONTENT.toString('base64').replace(/.{76}/g, '$&\r\n'),
  'quoted-printable': () =>
    CONTENT.toString('hex').replace(/../g, '=$&').replace(/.{75}/g, '$&=\r\n'),
};
const COMPRESS = {
  gzip: zlib.gzipSync,
  br: (bytes) =>
    zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 2 } }),
  ...(zlib.zstdCompressSync && { zstd: zlib.zstdCompressSync }),
};

function bodyOf(coding) {
  const head = (rest) => `--edge\r\nContent-Disposition: form-data; ${rest}\r\n\r\n`;
  const transfer = TRANSFER[coding] ? `\r\nContent-Transfer-Encoding: ${coding}` : '';
  const text =
    head(`name="f"; filename="f.bin"\r\nContent-Type: image/png${transfer}`) +
    `${TRANSFER[coding]?.() ?? CONTENT.toString('latin1')}\r\n${head('name="z"')}last\r\n` +
    `${head('name="g"; filename="g.txt"')}small\r\n--edge--\r\n${EPILOGUE}`;
  const plain = Buffer.from(text, 'latin1');
  const bytes = COMPRESS[coding]?.(plain) ?? plain;
  const headers = { 'content-type': 'multipart/form-data; boundary=edge' };
  if (COMPRESS[coding]) headers['content-encoding'] = coding;
  return { bytes, headers, at: { head: 40, part: bytes.length >> 1, after: bytes.length - 2 } };
}

const CODINGS = ['none', ...Object.keys(COMPRESS), ...Object.keys(TRANSFER)];
const BODIES = Object.fromEntries(CODINGS.map((coding) => [coding, bodyOf(coding)]));

const refusing = (name) => (file) => {
  if (file.name === name)
    throw Object.assign(new Error('refused by the filter'), { code: 'FILTER' });
};

/** By failure and place: the options that cause it, and the status or code that it must give. */
const REFUSALS = {
  limit: {
    head: [{ maxHeaderBytes: 30 }, 413],
    part: [{ maxFileBytes: SIZE / 2 }, 413],
    after: [{ maxHeaderBytes: EPILOGUE.length / 2 }, 413],
  },
  rule: {
    head: [{ files: { f: { types: ['text/*'] }, g: {} } }, 415],
    part: [{ files: { f: { maxBytesPerFile: SIZE / 2 }, g: {} } }, 413],
    after: [{ files: { f: {} } }, 400],
  },
  filter: {
    head: [{ filter: refusing('f') }, 'FILTER'],
    after: [{ filter: refusing('g') }, 'FILTER'],
  },
};

/** How many bytes a disk takes before it is full. */
const ROOM = { head: 0, part: SIZE / 2, after: SIZE - 1 };

module.exports = { BODIES, CODINGS, CONTENT, REFUSALS, ROOM };
