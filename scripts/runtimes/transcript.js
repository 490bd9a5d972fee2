// Prints one digest for each kind of engine work, over seeded valid and broken input. Every runtime
// and binary must print what the fallback prints.
const { createHash } = require('node:crypto');

const { CIMultiDict, HeaderMap, istr, MultiDict, parseQuery } = require('multidict-native');
const { readForm } = require('multidict-native/forms');

let state = 1;
function below(limit) {
  state = (Math.imul(state, 1664525) + 1013904223) | 0;
  return (state >>> 8) % limit;
}
const pick = (choices) => choices[below(choices.length)];
const several = (limit, make) => Array.from({ length: below(limit) }, make);
const text = (limit, pieces) => several(limit, () => pick(pieces)).join('');

function outcome(read) {
  try {
    return [...read()];
  } catch (error) {
    return [error.name, error.message, error.offset];
  }
}

/** Each byte value in each lane of a vector and of the tail after it. */
function* everyByte(before, after) {
  for (let lane = 0; lane < 35; lane++) {
    for (let byte = 0; byte < 256; byte++) {
      const bytes = Buffer.from(`${before}${'a'.repeat(35)}${after}`);
      bytes[before.length + lane] = byte;
      yield bytes;
    }
  }
}

function* headers() {
  for (const bytes of [...everyByte('', ': v\r\n'), ...everyByte('N:', '\r\n')]) {
    yield outcome(() => HeaderMap.parse(bytes));
  }
  const line = () => `X${text(24, 'aB-9_')}:${text(70, 'abc, \t:\xe9\xff')}${pick(['\r\n', '\n'])}`;
  for (let i = 0; i < 2000; i++) {
    const bytes = Buffer.from(several(i % 100 ? 12 : 600, line).join(''), 'latin1');
    if (below(2) && bytes.length > 0)
      bytes[below(bytes.length)] = pick([0, 9, 10, 13, 32, 58, 127]);
    const input = below(4) ? bytes : bytes.subarray(below(3), below(bytes.length + 1));
    yield outcome(() => HeaderMap.parse(input, { maxFields: pick([5, 2000, 2000]) }));
  }
}

function* queries() {
  // Short queries are split in TypeScript on either engine.
  const padding = `${'p'.repeat(70)}&`;
  for (const bytes of everyByte(`${padding}k=`, '')) yield outcome(() => parseQuery(bytes));
  const pieces = [
    ...'&&==+%aZ4é中',
    '😀',
    '\ud800',
    '%41',
    '%C3',
    '%A9',
    '%e4%b8%ad',
    '%F0%9F',
    'plain-text-longer-than-a-vector',
  ];
  for (let i = 0; i < 1500; i++) {
    const query = text(i % 100 ? 80 : 6000, pieces);
    const options = { maxFields: pick([3, 10_000, 10_000]) };
    yield outcome(() => parseQuery(query, options));
    yield outcome(() =>
      parseQuery(Buffer.from(query), { ...options, encoding: pick(['utf-8', 'latin1']) }),
    );
  }
}

// C++ hashes and links the batches while TypeScript probes, so any disagreement loses a key.
function* tables() {
  for (const Dictionary of [MultiDict, CIMultiDict]) {
    for (const letters of ['aAbB-', 'aAéÉİ\u212a']) {
      for (const size of [20, 300, 6000]) {
        const key = () => pick(['', 'A-Prefix-Longer-Than-A-Vector-']) + text(7, letters);
        const batch = (length) => Array.from({ length }, () => [key(), below(1000)]);
        const dictionary = new Dictionary(batch(size));
        for (let step = 0; step < 500; step++) {
          const wanted = below(3) ? key() : istr(key());
          yield dictionary.getall(wanted, null);
          if (step % 50 === 0) dictionary.extend(batch(size >> 2));
          else if (step % 170 === 0) dictionary.update(batch(12));
          else if (below(2)) yield dictionary.delete(wanted);
          else yield dictionary.popone(wanted, null);
        }
        yield [...dictionary];
      }
    }
  }
}

// The addon answers these lookups itself, from keys that it has folded a vector at a time.
function* longKeys() {
  for (const size of [40, 300, 3000]) {
    const key = (letters) => `${text(3, letters)}A-Prefix-Longer-Than-A-Vector-${text(4, letters)}`;
    const dictionary = new CIMultiDict(
      Array.from({ length: size }, (_, at) => [key('aAzZ@[`{'), at]),
    );
    for (let step = 0; step < 1500; step++)
      yield dictionary.getall(key('aAzZ@[`{\u0161\u8061'), null);
  }
}

function* uploads() {
  const marker = '--XB4711';
  const part = () => {
    const file = below(4) ? '' : '; filename="f"';
    const content = text(below(9) ? 8 : 300, [
      'x',
      'é',
      '\r\n',
      '\r\n--XB471',
      '--XB4711x',
      'longer-than-a-vector',
    ]);
    return `${marker}\r\nContent-Disposition: form-data; name="${text(4, 'ab%é')}"${file}\r\n\r\n${content}\r\n`;
  };
  const headers = { 'content-type': 'multipart/form-data; boundary=XB4711' };
  for (let i = 0; i < 500; i++) {
    const body = Buffer.from(`${several(12, part).join('')}${marker}--`);
    const cut = below(body.length);
    yield readForm({ headers, body: [body.subarray(0, cut), body.subarray(cut)] }).then(
      ({ fields, files }) => [fields, Array.from(files, ([key, { size }]) => [key, size])],
      (error) => error.message,
    );
  }
}

async function main() {
  for (const section of [headers, queries, tables, longKeys, uploads]) {
    const hash = createHash('sha256');
    let count = 0;
    for (const result of section()) {
      hash.update(JSON.stringify(await result));
      count++;
    }
    console.log(section.name, count, hash.digest('hex'));
  }
}

main();
