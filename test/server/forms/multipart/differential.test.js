// Where busboy and undici agree on a mutated body, we give the same or a 4xx.
const busboy = require('busboy');
const fc = require('fast-check');
const { buffer } = require('node:stream/consumers');
const { Response } = require('undici');
const { readForm } = require('multidict-native/forms');
const { body, MULTIPART, part } = require('../support');

const headers = { 'content-type': MULTIPART };
const RUNS = Number(process.env.MULTIDICT_RUNS ?? 2500);

const BODIES = [
  body(part('name="a"', '1'), part('name="b"', 'two\r\nlines'), part('name="a"', '')),
  body(
    part('name="f"; filename="x.txt"\r\nContent-Type: text/plain', '--X\r\n'),
    part('name="a"', '1'),
  ),
];
const PIECES = [
  ...[
    '',
    '\r\n',
    '\r',
    '\n',
    ' ',
    '\t',
    '"',
    ';',
    '=',
    ':',
    '-',
    '--',
    'x',
    '*',
    ',',
    '\0',
    '\xc3\xa9',
  ],
  ...['--XX', '\r\n--XX', '\r\n--XX\r\n', '\r\n--XX--', '\r\n--XX--\r\n', '\r\n\r\n', '; name="c"'],
  ...[
    '; filename="y"',
    '\r\nX-Other: 1',
    '\r\nContent-Disposition: form-data; name="c"',
    part('name="c"', '3'),
  ],
];

/** Edits are drawn to the joints of the grammar, where the parsers differ. */
function mutated(text, edits) {
  for (const [place, isJoint, removed, piece] of edits) {
    const joints = Array.from(text.matchAll(/[\r\n";]|(?<=[\n"X-])/g), ({ index }) => index);
    const at = isJoint ? joints[place % joints.length] : place % (text.length + 1);
    text = text.slice(0, at) + piece + text.slice(at + removed);
  }
  return Buffer.from(text, 'latin1');
}

const entry = async ([name, value]) =>
  typeof value === 'string'
    ? [name, value]
    : [name, value.name, Buffer.from(await value.arrayBuffer()).toString('hex')];

const STALLED = Symbol('stalled');

function byBusboy(bytes) {
  return new Promise((resolve, reject) => {
    const entries = [];
    const parser = busboy({ headers, defParamCharset: 'utf8' }).on('error', reject);
    parser.on('field', (name, value) => entries.push([name, value]));
    parser.on('file', (name, stream, { filename }) => {
      entries.push(
        buffer(stream).then((content) => [name, filename, content.toString('hex')], reject),
      );
    });
    parser.on('close', () => resolve(Promise.all(entries))).end(bytes);
    // busboy does no I/O, so by the next turn of the event loop it has closed or it never will.
    setImmediate(resolve, STALLED);
  });
}

const byUndici = async (bytes) =>
  Promise.all(Array.from(await new Response(bytes, { headers }).formData(), entry));
const byUs = async (bytes) =>
  Promise.all(Array.from((await readForm({ headers, body: bytes })).entries(), entry));

test('we never give a third reading', async () => {
  const edit = fc.tuple(
    fc.noBias(fc.nat(9999)),
    fc.boolean(),
    fc.constantFrom(0, 0, 1, 2, 6),
    fc.constantFrom(...PIECES),
  );
  const cases = fc.tuple(
    fc.constantFrom(...BODIES),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
  );
  let [agreed, read] = [0, 0];
  for (const [text, edits] of fc.sample(cases, { seed: 7578, numRuns: RUNS })) {
    const bytes = mutated(text, edits);
    const theirs = await byUndici(bytes).catch(() => {});
    if (!theirs) continue;
    const second = await byBusboy(bytes).catch(() => {});
    // Where busboy stalls it gives no reading, so we are held to undici's alone.
    if (second !== STALLED && JSON.stringify(second) !== JSON.stringify(theirs)) continue;
    agreed++;
    const ours = await byUs(bytes).catch((error) => error);
    if (ours.status >= 400 && ours.status < 500) continue;
    read++;
    expect([bytes.toString(), ours]).toEqual([bytes.toString(), theirs]);
  }
  expect(agreed).toBeGreaterThan(RUNS / 20);
  expect(read).toBeGreaterThan(agreed * 0.7);
}, 300_000);
