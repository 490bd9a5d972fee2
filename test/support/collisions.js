const { EXACT } = require('../../lib/engine/case');
const { hashKey } = require('../../lib/engine/hash');

/** Two different lower-case keys with one 32-bit hash under this process's seed. */
function collidingKeys() {
  const seen = new Map();
  for (let i = 0; ; i++) {
    const key = `c${i.toString(36)}`;
    const hash = hashKey(key, EXACT);
    if (seen.has(hash)) return [seen.get(hash), key];
    seen.set(hash, key);
  }
}

module.exports = { collidingKeys };
