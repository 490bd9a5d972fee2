// No argument may crash the addon or make it write outside the array that it was given.
const fc = require('fast-check');
const { allocateTable } = require('../../../lib/engine/layout');
const { addon } = require('../../support/addon');
const { holds } = require('../../support/random');

const CANARY = 0x5a5a5a5a;
const MARGIN = 64;

/** `words` in the middle of a larger array, and a check that the rest of that is untouched. */
function fenced(words) {
  const all = new Int32Array(words.length + 2 * MARGIN).fill(CANARY);
  const view = all.subarray(MARGIN, -MARGIN);
  view.set(words);
  const margins = () => [...all.subarray(0, MARGIN), ...all.subarray(-MARGIN)];
  return [view, () => margins().every((word) => word === CANARY)];
}

/** `undefined` if the call returns, or else the code of its error. */
function refusal(name, ...args) {
  try {
    addon[name](...args);
    return undefined;
  } catch (error) {
    return error.code;
  }
}

const REFUSED = 'ERR_MULTIDICT_ADDON_ARGUMENT';
const seed = () => Int32Array.of(1, 2, 3);
const oneKey = () => allocateTable(2).fill(1, 0, 1);

const oneLongKey = () => Int32Array.of(1, 2, 9, 1, ...Array(9).fill(0));

const VALID = {
  identify: () => ['Key', seed()],
  insert: () => [oneKey(), 0, 1, 'k', 0, seed()],
  link: () => [oneKey(), 0, 1, 9],
  rebuild: () => [allocateTable(2), allocateTable(4), 0, 0, 9],
  foldKeys: () => [oneLongKey(), 'k'],
  findFolded: () => [oneLongKey().buffer, 'k'],
  scanHeaders: () => [Buffer.from('a: 1\r\nb: 2\r\n'), new Int32Array(9), 2],
  decodeQueryBytes: () => [Buffer.from('a=1&b=2'), new Int32Array(7), 2, 1],
  decodeQueryText: () => ['a=1&b=2', new Int32Array(7), 2, 1],
  scanParts: () => [Buffer.from('--X\r\n--X--'), new Int32Array(6), Buffer.from('--X'), 0, 1],
  nothing: () => [],
};

function detached(Type) {
  const view = new Type(40);
  structuredClone(view.buffer, { transfer: [view.buffer] });
  return view;
}

function shrunk(Type, length) {
  const buffer = new ArrayBuffer(1 << 16, { maxByteLength: 1 << 16 });
  const view = new Type(buffer, 8, length);
  buffer.resize(12);
  return view;
}

const trap = () => {
  throw new Error('the addon ran JavaScript');
};

const strangers = () => [
  ...[undefined, null, true, Symbol('s'), 1n, {}, [], trap, { valueOf: trap, toString: trap }],
  ...[-1, 0, 0.5, 2 ** 31, 2 ** 32 - 1, 2 ** 53, NaN, Infinity],
  ...['', 'é\ud800', 'k'.repeat(100_000), new String('k')],
  ...[new ArrayBuffer(40), new DataView(new ArrayBuffer(40)), new Float64Array(10)],
  ...[detached(Uint8Array).buffer, shrunk(Uint8Array).buffer, new SharedArrayBuffer(40)],
  new Proxy(new Int32Array(10), { get: trap }),
  Object.create(Int32Array.prototype),
  ...[Uint8Array, Int32Array].flatMap((Type) => [
    new Type(0),
    new Type(1),
    new Type(new SharedArrayBuffer(40)),
    Object.defineProperty(new Type(2), 'length', { value: 1 << 20 }),
    detached(Type),
    shrunk(Type, undefined),
    shrunk(Type, 10_240),
  ]),
];

test('every exported function is covered here', () => {
  const functions = Object.keys(addon).filter((name) => typeof addon[name] === 'function');
  expect(functions.sort()).toEqual(Object.keys(VALID).sort());
});

describe.each(Object.entries(VALID).filter(([, make]) => make().length > 0))('%s', (name, make) => {
  test('takes its arguments, and refuses too few', () => {
    expect(refusal(name, ...make())).toBeUndefined();
    for (const count of make().keys()) {
      expect(refusal(name, ...make().slice(0, count))).toBe(REFUSED);
    }
  });

  test('returns or refuses, whatever stands in any place', () => {
    for (const place of make().keys()) {
      for (const stranger of strangers()) {
        expect([undefined, REFUSED]).toContain(refusal(name, ...make().with(place, stranger)));
      }
    }
  });
});

test.each([
  ['scanHeaders', Buffer.from('a:1\n'.repeat(50))],
  ['decodeQueryBytes', Buffer.from('a=1&'.repeat(50))],
  ['decodeQueryText', 'a=1&'.repeat(50)],
])('%s keeps within an output that is shorter than it was told', (name, input) => {
  for (let length = 1; length < 20; length++) {
    const [out, intact] = fenced(new Int32Array(length));
    expect([typeof addon[name](input, out, 2 ** 31, 1), intact()]).toEqual(['number', true]);
  }
});

test('scanParts keeps within its output', () => {
  const bytes = Buffer.from('\n--X\r\nContent-Disposition: form-data; name="a"\r\n\r\n'.repeat(9));
  for (let length = 0; length < 20; length++) {
    const [out, intact] = fenced(new Int32Array(length));
    const count = addon.scanParts(bytes, out, Buffer.from('--X'), 0, 0);
    expect([count, intact()]).toEqual([Math.floor(length / 3), true]);
  }
});

test('a scanner whose output overlaps its input returns the input as it was', () => {
  const text = 'name: value\r\n'.repeat(4);
  const bytes = Uint8Array.from(Buffer.from(text.padEnd(80)));
  expect(addon.scanHeaders(bytes.subarray(0, text.length), new Int32Array(bytes.buffer), 4)).toBe(
    text,
  );
});

test('a table full of garbage is never left', () => {
  const word = fc.oneof(fc.integer({ min: -2, max: 20 }), fc.integer());
  const table = fc
    .constantFrom(5, 10, 40, 41)
    .chain((length) => fc.array(word, { minLength: length, maxLength: length }));
  const results = new Set();
  const check = (first, second, from, to, flag) => {
    const [[a, aIntact], [b, bIntact]] = [fenced(first), fenced(second)];
    results.add(refusal('rebuild', a, b, to, flag, 99));
    results.add(refusal('rebuild', a, a, to, flag, 99));
    results.add(refusal('link', a, from, to, 99));
    // Lengths that add up get the call past its first check, as far as the garbage slots.
    for (let entry = from; entry < to; entry++) b.fill(1, entry * 3, entry * 3 + 2);
    results.add(refusal('insert', b, from, to, 'k'.repeat(Math.max(to - from, 0)), flag, seed()));
    expect([aIntact(), bIntact()]).toEqual([true, true]);
  };
  holds([table, table, fc.nat(9), fc.nat(9), fc.nat(2)], check, 2000);
  expect(results).toEqual(new Set([undefined, REFUSED]));
});
