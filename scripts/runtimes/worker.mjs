// A Cloudflare Worker that works on every entry point, and reads an upload too large for its buffer.
import assert from 'node:assert/strict';
import stream from 'node:stream';

import * as main from 'multidict-native';
import * as collections from 'multidict-native/collections';
import * as express from 'multidict-native/express';
import * as fastify from 'multidict-native/fastify';
import * as fields from 'multidict-native/fields';
import * as forms from 'multidict-native/forms';
import * as lambda from 'multidict-native/lambda';
import * as pesto from 'multidict-native/pesto';
import * as proxy from 'multidict-native/proxy';
import * as werkzeug from 'multidict-native/werkzeug';

import work from './work.js';

// A worker may not draw secure random numbers while it starts.
const atStart = new main.CIMultiDict(Array.from({ length: 100 }, (_, at) => [`k${at}`, at]));
for (let at = 0; at < 100; at++) assert.equal(atStart.get(`K${at}`), at);

async function upload(options) {
  const bytes = Uint8Array.from({ length: 400_000 }, (_, at) => at % 251);
  const body = new FormData();
  body.append('f', new Blob([bytes]), 'f.bin');
  const { files, dispose } = await forms.readForm(
    new Request('http://localhost/', { method: 'POST', body }),
    options,
  );
  assert.ok((await files.getone('f').bytes()).equals(bytes));
  await dispose();
  return 'is read';
}

export default {
  async test() {
    const modules = {
      assert,
      stream,
      main,
      fields,
      proxy,
      lambda,
      forms,
      express,
      fastify,
      werkzeug,
      pesto,
      collections,
    };
    assert.equal((await work(modules)).name, 'typescript');
    await upload({ bufferBytes: Infinity });
    const result = await upload().catch((error) => {
      assert.match(error.message, /no temporary file.*raise bufferBytes/);
      return 'is refused';
    });
    console.log(`an upload past bufferBytes ${result}`);
  },
};
