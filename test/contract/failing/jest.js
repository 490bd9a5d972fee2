// Meant to fail. tools.test.js reads the report.
const assert = require('node:assert');
const { HeaderMap } = require('../../..');

const [actual, expected] = [4711, 4712].map((A) => new HeaderMap({ A }));

test('compares', () => expect(actual).toEqual(expected));
test('asserts', () => assert.deepStrictEqual(actual, expected));
