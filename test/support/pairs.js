/** Pairs written short: `pairs('a1 b2')` is `[['a', 1], ['b', 2]]`. */
exports.pairs = (text) => text.split(' ').map((pair) => [pair[0], Number(pair.slice(1))]);

/** A value after a trip through JSON text. */
exports.viaJson = (value) => JSON.parse(JSON.stringify(value));
