// Run by tools.test.js, on the built package.
import { createRequire } from 'node:module';
import { assert, expect, test } from 'vitest';

const containers = createRequire(import.meta.url)('./containers.js');

// vitest compares what iteration gives, and a key without values gives nothing.
const iterated = containers.filter(({ name }) => name !== 'a key without values');

test.each(iterated)('$name', ({ one, same, other }) => {
  for (const matcher of ['toEqual', 'toStrictEqual']) {
    expect(one())[matcher](same());
    expect(() => expect(one())[matcher](other())).toThrow(
      expect.objectContaining({ name: 'AssertionError' }),
    );
  }
  expect(() => assert.deepEqual(one(), other())).toThrow(
    expect.objectContaining({ name: 'AssertionError' }),
  );
});

// Its report is read for the content.
test('meant to fail', () => expect(containers[0].one()).toEqual(containers[0].other()));
