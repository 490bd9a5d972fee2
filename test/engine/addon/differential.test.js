// The addon against the fallback, word for word.
const fc = require('fast-check');
const { MIN_LINKED_KEYS, nativeEngine, nativeFormScanners } = require('../../../lib/engine/addon');
const { ASCII, EXACT, UNICODE } = require('../../../lib/engine/case');
const { fallbackEngine, fallbackFormScanners } = require('../../../lib/engine/fallback');
const layout = require('../../../lib/engine/layout');
const { addon } = require('../../support/addon');
const { holds, textFrom } = require('../../support/random');
const { queries } = require('../../support/urlencoded');

const native = { ...nativeEngine(addon), ...nativeFormScanners(addon) };
const fallback = { ...fallbackEngine, ...fallbackFormScanners };

/** What a scanner gives: its text and offsets, or its fault and the offset of that. */
function outcome(scan, wordsPerField, maxFields) {
  const out = new Int32Array(1 + maxFields * wordsPerField);
  const result = scan(out);
  const words = typeof result === 'string' ? 1 + out[0] * wordsPerField : 1;
  return [result, ...out.subarray(0, words)];
}

function sameHeaders(text, maxFields = 40) {
  const bytes = Buffer.from(text, 'latin1');
  const [ours, theirs] = [native, fallback].map((engine) =>
    outcome((out) => engine.scanHeaders(bytes, out, maxFields), layout.WORDS_PER_HEADER, maxFields),
  );
  if (JSON.stringify(ours) !== JSON.stringify(theirs)) expect(ours).toEqual(theirs);
  return ours[0];
}

function sameQuery(input, maxFields, utf8) {
  const [ours, theirs] = [native, fallback].map((engine) =>
    outcome(
      (out) => engine.decodeQuery(input, out, maxFields, utf8),
      layout.WORDS_PER_PAIR,
      maxFields,
    ),
  );
  if (JSON.stringify(ours) !== JSON.stringify(theirs)) expect(ours).toEqual(theirs);
}

/** Every byte at every place in `length` letters, which covers two vectors and their tail. */
function* everyByteEverywhere(length) {
  for (let at = 0; at < length; at++) {
    for (let byte = 0; byte < 256; byte++) {
      yield 'a'.repeat(at) + String.fromCharCode(byte) + 'b'.repeat(length - at - 1);
    }
  }
}

describe('header blocks', () => {
  const name = textFrom(['X', 'Content-Type', '-', '_', '9', '~'], 4).map((rest) => `a${rest}`);
  const value = textFrom([' ', '\t', 'v', ':', '\xe9', '\xa0', 'text/html; charset=utf-8'], 6);
  const line = fc
    .tuple(name, value, fc.constantFrom('\r\n', '\n'))
    .map(([n, v, end]) => `${n}:${v}${end}`);
  const block = textFrom([line], 12);

  test('valid ones', () => {
    holds([block, fc.constantFrom('', '\n', '\r\n')], (text, end) => {
      expect(sameHeaders(text + end)).toBe(text + end);
    });
  });

  test('damaged ones, which between them meet every fault', () => {
    const faults = new Set();
    const damage = fc.constantFrom('', ...'\r\n\0\x7f :(\t', '\n\n', '\n ', ' :');
    const check = (text, at, cut, inserted, maxFields) => {
      at %= text.length + 1;
      const result = sameHeaders(text.slice(0, at) + inserted + text.slice(at + cut), maxFields);
      if (typeof result === 'number') faults.add(result);
    };
    holds([block, fc.nat(), fc.nat(3), damage, fc.nat(20)], check, 2000);
    expect([...faults].sort()).toEqual(Object.values(layout.Fault));
  });

  test('any byte at any place in a name or a value', () => {
    let accepted = 0;
    for (const text of everyByteEverywhere(35)) {
      if (typeof sameHeaders(`n:${text}`) === 'string') accepted++;
      sameHeaders(`${text}:v`);
    }
    // Tab, 95 printable characters and 128 high bytes everywhere, and LF in the last place.
    expect(accepted).toBe(35 * 224 + 1);
  });
});

describe('queries', () => {
  test('as text and as bytes, decoded or not', () => {
    const check = (query, maxFields, utf8) => {
      sameQuery(query, maxFields, utf8);
      sameQuery(Buffer.from(query, 'latin1'), maxFields, utf8);
    };
    holds([queries(60), fc.nat(12), fc.boolean()], check, 2000);
  });

  test('any byte at any place', () => {
    for (const text of everyByteEverywhere(35)) sameQuery(Buffer.from(text, 'latin1'), 2, true);
  });

  test('any mark astride the edge of a block, at any distance from the end', () => {
    for (const mark of ['%41', '%4', '&', '=', '&&', '+', '%C3%A9', '%26%3D']) {
      for (let before = 0; before < 140; before++) {
        for (let after = 0; after < 22; after++) {
          sameQuery(`${'k'.repeat(before)}${mark}${'z'.repeat(after)}`, 2, true);
        }
      }
    }
  });
});

describe('multipart markers', () => {
  function sameMarkers(text, marker, from, lineStart, room = 50) {
    const [bytes, wanted] = [text, marker].map((given) => Buffer.from(given, 'latin1'));
    const [ours, theirs] = [native, fallback].map((engine) => {
      const out = new Int32Array(room * layout.WORDS_PER_MARKER);
      return [engine.scanParts(bytes, out, wanted, from, lineStart), ...out].join();
    });
    expect(ours).toBe(theirs);
    return parseInt(ours);
  }

  test.each(['--X', '---', `--${'-'.repeat(26)}4711`])('among pieces of %s', (marker) => {
    const head = `\r\n${marker}${layout.BEFORE_NAME}`;
    const pieces = [
      marker,
      marker.slice(0, -1),
      head,
      `${head}n${layout.AFTER_NAME}`,
      layout.AFTER_NAME,
    ];
    const text = textFrom([...pieces, ...'\r\n\v-=%"\0\xe9', 'x'.repeat(70)], 25);
    holds(
      [text, fc.nat(), fc.boolean(), fc.nat(8)],
      (given, from, lineStart, room) => {
        sameMarkers(given, marker, from % 2 && from % (given.length + 1), lineStart, room);
      },
      1500,
    );
  });

  test('at any place, and any distance from the end', () => {
    for (let before = 0; before < 140; before++) {
      for (let after = 0; after < 70; after += 3) {
        expect(
          sameMarkers(`${'x'.repeat(before)}\n--XB${'B'.repeat(after)}`, '--XB', 0, false, 2),
        ).toBe(1);
      }
    }
  });
});

test.each([EXACT, ASCII, UNICODE])('tables in mode %i: filled, grown and compacted', (mode) => {
  const keys = (letters) =>
    fc.array(fc.option(textFrom(letters, 3), { nil: undefined }), { maxLength: 90, size: 'max' });
  holds([fc.oneof(keys([...'aAb']), keys([...'aAéÉİ'])), fc.nat(90)], (given, split) => {
    const cells = given.flatMap((key) => [key, key]);
    const count = given.length;
    const [ours, theirs] = [native, fallback].map((engine) => {
      const first = Math.min(split, count);
      const [small, grown, compacted] = [first, count, count].map(layout.allocateTable);
      engine.insert(small, cells, 0, first, mode);
      engine.rebuild(small, grown, first, false, grown.length);
      engine.insert(grown, cells, first, count, mode);
      engine.rebuild(grown, compacted, count, true, grown.length);
      const linked = grown.slice().fill(0, layout.capacityOf(grown) * layout.WORDS_PER_ENTRY);
      expect(engine.link(linked, 0, count, grown.length)).toBe(true);
      return [small, grown, compacted, linked].join('|');
    });
    expect(ours).toBe(theirs);
  });
});

test('only a batch of many keys is worth a call to the addon', () => {
  const link = jest.fn(addon.link);
  const engine = nativeEngine({ ...addon, link });
  const sizes = [MIN_LINKED_KEYS - 1, MIN_LINKED_KEYS];
  const linked = sizes.map((size) => engine.link(layout.allocateTable(size), 0, size, size));
  expect([linked, link.mock.calls.map(([, , to]) => to)]).toEqual([[true, true], sizes.slice(1)]);
});
