const assert = require('node:assert/strict');
const http = require('node:http');
const { test } = require('node:test');
const { stringifyParameters } = require('multidict-native/fields');
const { listen, withPage } = require('./chromium');

// None has a character that Chromium replaces for the sake of file systems.
const NAMES = [
  ...['a%20b.pdf', '100%.pdf', '%E4%b8%AD.pdf', 'a b, c; d=e.pdf', "it's 'a'.pdf", "UTF-8''a.pdf"],
  ...['a+b.pdf', 'a  b.pdf', 'résumé %41.pdf', '中文 😀.pdf', 'Ã©.pdf', 'a, attachment.pdf'],
];

test('a download is saved under the name that stringifyParameters was given', async () => {
  const server = http.createServer((req, res) => {
    const filename = [...NAMES, '=?utf-8?B?w6k=?=.pdf'][req.url.slice(1)];
    if (filename)
      res.setHeader('Content-Disposition', stringifyParameters('attachment', { filename }));
    res.setHeader('Content-Type', filename ? 'application/octet-stream' : 'text/html').end('x');
  });
  const origin = await listen(server);
  const savedAs = (at) =>
    withPage(async (page) => {
      await page.goto(origin);
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        page.evaluate(`location = '/${at}'`),
      ]);
      return download.suggestedFilename();
    });
  for (const [at, name] of NAMES.entries()) assert.equal(await savedAs(at), name);
  assert.equal(await savedAs(NAMES.length), '=_utf-8_B_w6k=_=.pdf');
});
