// Every mapping, with the rules in which they differ. The contract suite holds each to its row.
const core = require('multidict-native');
const collections = require('multidict-native/collections');
const pesto = require('multidict-native/pesto');
const werkzeug = require('multidict-native/werkzeug');

/**
 * get     which of a key's values `get` gives: first, last or list
 * keeps   what becomes of repeated keys: all pairs in `order`, `grouped` by key, or `one` value
 * size    what is counted: pairs or keys
 * update  replaces or appends; absent for a class that cannot change
 * make    builds an instance from pairs, where the constructor alone does not
 * revive  builds an instance from parsed JSON, likewise
 */
function subject(name, type, rules) {
  const construct = (input) => new type(input);
  const defaults = { get: 'first', size: 'keys', error: core.KeyError };
  return { name, type, make: construct, revive: construct, ...defaults, ...rules };
}

function proxy(type, source) {
  const make = (pairs) => new type(new source(pairs));
  return subject(type.name, type, { keeps: 'order', size: 'pairs', make, revive: make });
}

/** A view whose first dictionary has the first pair, and whose second has the others. */
const split = (View, Part) => (input) => {
  const pairs = new pesto.MultiDict(input).toJSON();
  return new View([new Part(pairs.slice(0, 1)), new Part(pairs.slice(1))]);
};

function multidicts(entry, name, error) {
  const row = (type, rules) => subject(`${name}.${type}`, entry[type], { error, ...rules });
  return [
    row('MultiDict', { keeps: 'grouped', update: 'appends' }),
    row('ImmutableMultiDict', { keeps: 'grouped' }),
    row('ImmutableOrderedMultiDict', { keeps: 'order' }),
    row('CombinedMultiDict', {
      keeps: 'order',
      make: split(entry.CombinedMultiDict, entry.ImmutableOrderedMultiDict),
    }),
  ];
}

const pairwise = { keeps: 'order', size: 'pairs', update: 'replaces' };
const single = { get: 'last', keeps: 'one' };
const django = { get: 'last', keeps: 'grouped', error: core.MultiValueDictKeyError };

module.exports = [
  subject('MultiDict', core.MultiDict, pairwise),
  subject('CIMultiDict', core.CIMultiDict, { ...pairwise, ignoresCase: true }),
  proxy(core.MultiDictProxy, core.MultiDict),
  { ...proxy(core.CIMultiDictProxy, core.CIMultiDict), ignoresCase: true },
  subject('HeaderMap', core.HeaderMap, { ...pairwise, update: 'none', ignoresCase: true }),
  subject('QueryDict', core.QueryDict, django),
  subject('mutable QueryDict', core.QueryDict, {
    ...django,
    update: 'appends',
    make: (pairs) => new core.QueryDict(pairs, { mutable: true }),
  }),
  ...multidicts(werkzeug, 'werkzeug', werkzeug.BadRequestKeyError),
  subject('OrderedMultiDict', werkzeug.OrderedMultiDict, {
    keeps: 'order',
    update: 'appends',
    error: werkzeug.BadRequestKeyError,
  }),
  subject('TypeConversionDict', werkzeug.TypeConversionDict, { ...single, update: 'replaces' }),
  subject('pesto.MultiDict', pesto.MultiDict, { keeps: 'order', update: 'replaces' }),
  ...multidicts(collections, 'collections', core.KeyError),
  subject('collections.OrderedMultiDict', collections.OrderedMultiDict, {
    keeps: 'order',
    update: 'appends',
  }),
  subject('ListDict', collections.ListDict, {
    get: 'list',
    keeps: 'grouped',
    update: 'replaces',
    wrap: (value) => [value],
    make: (pairs) => {
      const lists = new collections.ListDict();
      lists.extend(pairs);
      return lists;
    },
  }),
  subject('OrderedDict', collections.OrderedDict, { ...single, update: 'replaces' }),
  subject('ImmutableDict', collections.ImmutableDict, single),
  subject('ImmutableOrderedDict', collections.ImmutableOrderedDict, single),
  subject('CombinedDict', collections.CombinedDict, {
    ...single,
    make: (pairs) => new collections.CombinedDict([{}, new collections.OrderedDict(pairs)]),
  }),
  subject('Counter', collections.Counter, {
    ...single,
    update: 'adds',
    value: Number,
    absent: 0,
    make: (pairs) => new collections.Counter(new collections.OrderedDict(pairs)),
  }),
];
