// What applications do with a file or a part, slips included. Each gives a promise of the bytes that
// it takes for the whole content, or of nothing if it claims none.
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { pipeline } = require('node:stream/promises');
const { setTimeout: sleep } = require('node:timers/promises');
const { PutObjectCommand } = require('@aws-sdk/client-s3');
const { Upload } = require('@aws-sdk/lib-storage');
const { CONTENT } = require('./bodies');

const put = (s3, Bucket, item) =>
  s3.send(
    new PutObjectCommand({ Bucket, Key: 'k', Body: item.stream(), ContentLength: CONTENT.length }),
  );

async function readUntil(item, stop) {
  const chunks = [];
  for await (const chunk of item.stream()) {
    chunks.push(chunk);
    if (await stop()) return undefined;
  }
  return Buffer.concat(chunks);
}

/** Those that read to the end unless something fails. */
const COMPLETE = {
  'reads all': (item) => item.bytes(),
  'reads slowly': (item) => readUntil(item, () => sleep(1)),
  async pipe(item, { sink }) {
    const target = item.stream().pipe(sink());
    await once(target, 'finish');
    return target.content();
  },
  async pipeline(item, { sink }) {
    const target = sink();
    await pipeline(item.stream(), target);
    return target.content();
  },
  async saves(item, { kept }) {
    await item.save(path.join(kept, 'saved'));
    return fs.readFileSync(path.join(kept, 'saved'));
  },
  async 'S3 Upload'(item, { s3, objects }) {
    await new Upload({ client: s3, params: { Bucket: 'b', Key: 'k', Body: item.stream() } }).done();
    return objects.get('/b/k');
  },
  'S3 PutObject': (item, { s3, objects }) => put(s3, 'b', item).then(() => objects.get('/b/k')),
  // The form is disposed of, or the next part asked for, while these are still at work.
  'pipes and moves on': (item, { sink }) => void item.stream().pipe(sink()),
  'reads and moves on': (item, { later }) => void later(item.bytes()),
};

const PARTIAL = {
  'never reads': () => undefined,
  'opens and never reads': (item) => void item.stream(),
  throws: (item) => readUntil(item, () => Promise.reject(new Error('slip'))),
  breaks: async (item) => (await readUntil(item, () => true), 'leave'),
  'pipes and leaves': (item, { sink }) => (item.stream().pipe(sink()), 'leave'),
  'S3 refuses': (item, { s3 }) => put(s3, 'refused', item),
};

module.exports = { COMPLETE, CONSUMERS: { ...COMPLETE, ...PARTIAL } };
