const { inspect } = require('node:util');
const { CIMultiDict, isIstr, istr, upstr } = require('multidict-native');

test('keeps its case and compares without it', () => {
  const name = istr('Content-Type');
  expect([String(name), `${name}`, name.length]).toEqual(['Content-Type', 'Content-Type', 12]);
  expect(['CONTENT-TYPE', istr('content-type')].every((other) => name.equals(other))).toBe(true);
  expect(['Content', 12, null, undefined].some((other) => name.equals(other))).toBe(false);
  expect(new CIMultiDict({ 'content-type': 1 }).get(name)).toBe(1);
});

test.each(['', 'ABC xyz @[`{', 'İstanbul', '\u212a', 'ΟΔΟΣ', 'É', '\ud800', 'Ab'.repeat(9000)])(
  'its identity is the lower-case primitive (%#)',
  (text) => {
    expect(istr(text).identity).toBe(text.toLowerCase());
  },
);

test('its identity makes a Set or a Map ignore case', () => {
  expect(new Set(['Accept', 'ACCEPT', 'Host'].map((name) => istr(name).identity)).size).toBe(2);
});

test('has the string methods', () => {
  const name = istr('Content-Type');
  expect([name.toUpperCase(), name.split('-')]).toEqual(['CONTENT-TYPE', ['Content', 'Type']]);
  expect(/^content-/i.test(name)).toBe(true);
});

test('works with new, instanceof and isIstr, and under its old name', () => {
  for (const made of [istr('a'), new istr('a'), upstr('a')]) {
    expect([made instanceof istr, made instanceof String, isIstr(made)]).toEqual([
      true,
      true,
      true,
    ]);
    expect(made.constructor.name).toBe('istr');
  }
  const fakes = ['a', new String('a'), Object.create(istr.prototype), null];
  expect(fakes.some(isIstr)).toBe(false);
});

test('takes nothing, any value, or another istr', () => {
  const made = [istr(), istr(42), istr({ toString: () => 'X' }), istr(istr('Y'))];
  expect(made.map(String)).toEqual(['', '42', 'X', 'Y']);
});

test('decodes bytes', () => {
  const bytes = Buffer.from([0x41, 0x80]);
  expect(String(istr(Buffer.from('É')))).toBe('É');
  expect(String(istr(bytes, 'windows-1252'))).toBe('A€');
  expect(String(istr(bytes, 'utf-8', 'replace'))).toBe('A\ufffd');
  expect(() => istr(bytes)).toThrow(/^istr: .*utf-8/);
  expect(() => istr('text', 'utf-8')).toThrow(/only bytes can be decoded/);
});

test('prints, serializes and compares as its text', () => {
  expect([inspect(istr('A')), JSON.stringify(istr('A'))]).toEqual(["istr('A')", '"A"']);
  expect(istr('A')).toEqual(istr('A'));
  expect(istr('A')).not.toEqual(istr('B'));
});
