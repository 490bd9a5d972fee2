// Headless Chromium for a file of node:test: the one that CHROMIUM names, or else the first on PATH.
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { after, before } = require('node:test');
const { backend } = require('multidict-native');
const { chromium } = require('playwright-core');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  // No name resolves, so the browser can reach nothing but the tests' servers.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

function findBrowser() {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const found = NAMES.flatMap((name) => folders.map((folder) => path.resolve(folder, name))).find(
    (file) => fs.existsSync(file),
  );
  if (found === undefined) throw new Error('No Chromium on PATH: install it, or set CHROMIUM');
  return found;
}

let browser;
const servers = [];

before(async () => {
  browser = await chromium.launch({ executablePath: findBrowser(), args: FLAGS });
  console.log(`Chromium ${browser.version()}, ${backend.name} engine`);
});

after(async () => {
  await browser?.close();
  for (const server of servers) server.close().closeAllConnections?.();
});

/** Starts a server, which is closed after the tests, and gives its origin. */
async function listen(server) {
  servers.push(server);
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** What `use` gives for a new page. */
async function withPage(use) {
  const page = await browser.newPage();
  try {
    return await use(page);
  } finally {
    await page.close();
  }
}

module.exports = { listen, withPage };
