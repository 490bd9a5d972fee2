// An upload from another process, until the file stands under its final name.
const { execFile } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { pipeline } = require('node:stream/promises');
const { promisify } = require('node:util');

// Each way to store takes a folder, and gives a function of a request and the final name.
const viaReadForm = (optionsFor) => (folder) => {
  const { readForm } = require('multidict-native/forms');
  return async (req, target) => {
    const { files, dispose } = await readForm(req, optionsFor(folder));
    await files.getone('file').save(target);
    await dispose();
  };
};

const OURS = {
  'readForm with uploadDir, save': [viaReadForm((uploadDir) => ({ uploadDir })), 1.5],
  'readParts, part.save': [
    () => {
      const { readParts } = require('multidict-native/forms');
      return async (req, target) => {
        for await (const part of readParts(req)) await part.save(target);
      };
    },
    1.5,
  ],
  'readForm, save': [viaReadForm(() => undefined), 1],
};

const PEERS = {
  busboy() {
    const busboy = require('busboy');
    return async (req, target) => {
      const [, file] = await once(req.pipe(busboy({ headers: req.headers })), 'file');
      await pipeline(file, fs.createWriteStream(target));
    };
  },
  multer(destination) {
    const multer = require('multer');
    const filename = (req, file, done) => done(null, path.basename(req.target));
    const read = promisify(
      multer({ storage: multer.diskStorage({ destination, filename }) }).single('file'),
    );
    return (req, target) => read(Object.assign(req, { target }), {});
  },
  formidable(uploadDir) {
    const { formidable } = require('formidable');
    return (req, target) =>
      formidable({ uploadDir, maxFileSize: 1e9, filename: () => path.basename(target) }).parse(req);
  },
};

/** Starts a server. The result sends it uploads, and gives the milliseconds that the last one took. */
async function serving(start) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'multidict-bench-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true }));
  const store = start(folder);
  let [spent, stored] = [0, 0];
  const server = http.createServer(async (req, res) => {
    const target = path.join(folder, `stored-${stored++}`);
    const begun = performance.now();
    await store(req, target);
    spent = performance.now() - begun;
    const { size } = await fs.promises.stat(target);
    await fs.promises.rm(target);
    res.end(String(size));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return async (size, count) => {
    const args = [require.resolve('../upload-client'), server.address().port, size, count];
    const { stdout } = await promisify(execFile)(process.execPath, args);
    if (stdout.trim() !== Array(count).fill(size).join()) throw new Error(`stored ${stdout} bytes`);
    return spent;
  };
}

const timing = (start, size) => async () => {
  const upload = await serving(start);
  await upload(5e6, 8);
  return { sample: () => upload(size, 1) };
};

/** The most that resident memory rose above that of the idle server. */
const rising = (start, size, count) => async () => {
  const upload = await serving(start);
  const idle = process.memoryUsage.rss();
  const sample = () =>
    upload(size, count).then(() => (process.resourceUsage().maxRSS * 1024 - idle) / 1e6);
  return { sample };
};

const peersBy = (measure) =>
  Object.fromEntries(Object.entries(PEERS).map(([name, start]) => [name, measure(start)]));

const timed = Object.entries(OURS).flatMap(([name, [start, atLeast]]) =>
  [5e6, 200e6].map((size) => ({
    title: `store ${size / 1e6} MB: ${name}`,
    unit: 'ms',
    turns: size > 5e6 ? 4 : 12,
    ours: timing(start, size),
    // The slower two are listed beside the first way alone.
    peers:
      start === Object.values(OURS)[0][0]
        ? peersBy((peer) => timing(peer, size))
        : { busboy: timing(PEERS.busboy, size) },
    targets: [{ over: ['busboy'], atLeast }],
  })),
);

const resident = Object.entries(OURS).flatMap(([name, [start]]) =>
  [
    ['500 MB', 500e6, 1, { atMost: 64 }],
    ['50 of 20 MB at once', 20e6, 50, { over: ['busboy'], within: 64 }],
  ].map(([what, size, count, target]) => ({
    title: `resident memory for ${what}: ${name}`,
    unit: 'MB',
    turns: 1,
    ours: rising(start, size, count),
    peers: target.over && { busboy: rising(PEERS.busboy, size, count) },
    targets: [target],
  })),
);

module.exports = [...timed, ...resident];
