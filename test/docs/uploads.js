// What the code blocks of docs/uploads.md and docs/frameworks.md are driven with.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const os = require('node:os');
const path = require('node:path');
const { readForm } = require('multidict-native/forms');

/** An image of one pixel. */
const PNG = Buffer.from(
  '89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55' +
    '0000000a49444154789c636000000002000148afa4710000000049454e44ae426082',
  'hex',
);

/** A form in which each value that ends in `.png` is a file of that name. */
function formOf(values) {
  const body = new FormData();
  for (const [name, value] of Object.entries(values)) {
    const content = { 'forged.png': '<html>', 'large.png': Buffer.alloc(3e6) }[value] ?? PNG;
    body.append(
      name,
      value.endsWith('.png') ? new File([content], value, { type: 'image/png' }) : value,
    );
  }
  return body;
}

const posted = (values, url = 'http://localhost/') =>
  new Request(url, { method: 'POST', body: formOf(values) });

/** A request with `size` bytes of a file, which then ends whole or is cut. */
function postedFile(name, size, { cut = false } = {}) {
  const head = `--b\r\nContent-Disposition: form-data; name="${name}"; filename="f"\r\n\r\n`;
  const body = [head, Buffer.alloc(size, 'x'), cut ? '' : '\r\n--b--\r\n'];
  return { headers: { 'content-type': 'multipart/form-data; boundary=b' }, body };
}

/** Checks that `send` stores a whole video in the bucket, and rejects and leaves nothing of a cut one. */
async function checkCuts(send, { objects, unfinished }) {
  // The SDK sends more than 5 MiB in several parts.
  for (const size of [1000, 6e6]) {
    objects.clear();
    await assert.rejects(send(postedFile('video', size, { cut: true })), {
      code: 'ERR_MULTIDICT_TRUNCATED',
    });
    assert.deepEqual([objects.size, unfinished.size], [0, 0]);
    await send(postedFile('video', size));
    assert.deepEqual(
      Array.from(objects.values(), ({ length }) => length),
      [size],
    );
  }
}

/** What `use` gives for a new folder, and how many files it leaves there. */
async function inFolder(use) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'docs-test-'));
  try {
    return [await use(folder), fs.readdirSync(folder).length];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** Runs `use` with the URL of a new server, or of one for a handler. */
async function against(served, use) {
  const server = typeof served === 'function' ? http.createServer(served) : served;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    return await use(`http://127.0.0.1:${server.address().port}/`);
  } finally {
    server.close().closeAllConnections();
  }
}

/** The names that arrive at the URL that `send` is given. */
const echoing = (send) =>
  against(
    async (req, res) =>
      res.end(Array.from((await readForm(req)).entries(), ([name]) => name).join()),
    async (url) => (await send(url)).text(),
  );

/** Checks that `send` gives a 4xx `status` for each way of not sending one file under `name`. */
async function checkRefusals(send, { name = 'avatar', url = 'http://localhost/' } = {}) {
  const two = formOf({ [name]: 'a.png' });
  two.append(name, two.get(name));
  const json = JSON.stringify({ [name]: { path: '/x', size: 1 } });
  const requests = {
    'no file': { body: formOf({ title: 'Me' }) },
    "text in the file's place": { body: formOf({ [name]: 'hello' }) },
    'urlencoded text': { body: new URLSearchParams({ [`${name}[size]`]: '1' }) },
    'two files': { body: two },
    JSON: { body: json, headers: { 'content-type': 'application/json' } },
    'no body': {},
  };
  for (const [what, init] of Object.entries(requests)) {
    const { status } = await send(new Request(url, { method: 'POST', ...init }));
    assert.ok(status >= 400 && status < 500, `${what} got ${status}`);
  }
}

/** Checks that `send` takes one avatar, and refuses a large one or anything else. Gives the first answer. */
async function checkAvatar(send, url) {
  const good = await send(posted({ avatar: 'a.png' }, url));
  assert.deepEqual([good.status, await good.json()], [200, { size: PNG.length }]);
  await checkRefusals(send, { url });
  const large = await send(posted({ avatar: 'large.png' }, url));
  assert.equal(large.status, 413);
  assert.match(await large.text(), /avatar/);
  return good;
}

/** The same of a server or a handler, over loopback. */
const checkServer = (served) => against(served, (url) => checkAvatar(fetch, url));

/** The same, and that a refusal closes the connection, which the unread body would otherwise block. */
const checkClosing = (served) =>
  against(served, async (url) => {
    const refusal = await fetch(posted({ other: 'a.png' }, url));
    assert.deepEqual([refusal.status, refusal.headers.get('connection')], [400, 'close']);
    return checkAvatar(fetch, url);
  });

module.exports = {
  against,
  checkClosing,
  checkCuts,
  checkRefusals,
  checkServer,
  echoing,
  inFolder,
  posted,
};
