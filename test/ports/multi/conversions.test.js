const collections = require('multidict-native/collections');
const werkzeug = require('multidict-native/werkzeug');

test('an invalid date is refused, as NaN is', () => {
  const toDate = (text) => new Date(text);
  const d = new werkzeug.MultiDict({ d: ['junk', '2026-03-03'] });
  expect([d.get('d', 'default', toDate), d.getlist('d', toDate)]).toEqual([
    'default',
    [new Date('2026-03-03')],
  ]);
  expect(
    new werkzeug.TypeConversionDict({ d: 'junk' }).get('d', undefined, toDate),
  ).toBeUndefined();
});

test('deepcopy shares a memo between calls', () => {
  const [shared, kept] = [{ n: 1 }, { n: 2 }];
  const memo = new Map([[kept, kept]]);
  const d = new werkzeug.MultiDict({ shared, kept });
  const [first, second] = [d, new werkzeug.ImmutableMultiDict({ shared })].map((one) =>
    one.deepcopy(memo),
  );
  expect([first.get('shared') === shared, first.get('shared') === second.get('shared')]).toEqual([
    false,
    true,
  ]);
  expect([first.get('kept') === kept, d.deepcopy(memo) === first]).toEqual([true, true]);
  expect(() => d.deepcopy({})).toThrow('memo must be a Map');
});

test('the copy of an ImmutableOrderedMultiDict has a class that is exported', () => {
  expect(new collections.ImmutableOrderedMultiDict().copy().constructor).toBe(
    collections.OrderedMultiDict,
  );
});
