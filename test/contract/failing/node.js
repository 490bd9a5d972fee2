// Meant to fail. tools.test.js reads the report.
const assert = require('node:assert');
const { test } = require('node:test');
const { HeaderMap } = require('../../..');

test('compares', () => assert.deepEqual(new HeaderMap({ A: 4711 }), new HeaderMap({ A: 4712 })));
