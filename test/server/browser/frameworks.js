// Submits a real page to Express and to Fastify.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { FRAMEWORKS, shown } = require('../frameworks/support');
const { listen, withPage } = require('./chromium');

const INPUTS = `
  <input name="user[name]" value="Zo&euml;"><input name="user[address][city]" value="Lyon">
  <select name="user[tags]" multiple><option selected>a<option>b<option selected>c</select>
  <select name="sizes" multiple><option selected>M<option>L</select>
  <input type="file" name="user[avatar]"><input type="file" name="cv"><button>Send</button>`;
const OPTIONS = {
  nest: true,
  lists: ['sizes'],
  files: { 'user[avatar]': { maxBytesPerFile: 1e6 } },
};

for (const [name, create] of Object.entries(FRAMEWORKS)) {
  /** Sends the page with an avatar of this size, and gives the status and the text that it shows. */
  const submit = (size) =>
    withPage(async (page) => {
      const origin = await listen(await create(OPTIONS, ({ body }) => shown(body)));
      await page.setContent(
        `<form method="post" action="${origin}/" enctype="multipart/form-data">${INPUTS}</form>`,
      );
      const avatar = { name: 'me.png', mimeType: 'image/png', buffer: Buffer.alloc(size) };
      await page.locator('[type=file]').first().setInputFiles(avatar);
      const [response] = await Promise.all([page.waitForNavigation(), page.click('button')]);
      return [response.status(), await page.textContent('pre')];
    });

  test(`${name} gets nested names, multiple selects and a file, and no empty input`, async () => {
    const user = { name: 'Zoë', address: { city: 'Lyon' }, tags: ['a', 'c'], avatar: 'me.png:5' };
    assert.deepEqual(JSON.parse((await submit(5))[1]), { user, sizes: ['M'] });
  });

  // Within the bound of what is discarded, and beyond it.
  for (const size of [8e6, 40e6]) {
    test(`the browser shows ${name}'s 413 for a file of ${size / 1e6} MB`, async () => {
      const [status, text] = await submit(size);
      assert.deepEqual([status, text.includes('user[avatar]')], [413, true]);
    });
  }
}
