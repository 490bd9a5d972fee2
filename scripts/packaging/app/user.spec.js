/* global expect, test */
const modules = require('./modules');
const work = require('./work');

test("works on the addon in Jest's realm", async () => {
  expect(await work(modules)).toEqual({ name: 'native' });
});

test('compares by content', () => {
  const { MultiDict } = modules.main;
  expect(new MultiDict({ a: 1 })).toEqual(new MultiDict({ a: 1 }));
  expect(new MultiDict({ a: 1 })).not.toEqual(new MultiDict({ a: 2 }));
});
