const { quickHash } = require('../../lib/engine/hash');

/** Two different lower-case keys with one 32-bit hash under this process's seed. */
function collidingKeys(mode) {
  const seen = new Map();
  for (let i = 0; ; i++) {
    const key = `c${Math.imul(i, 0x2545f491).toString(36)}`;
    const hash = quickHash(key, mode);
    if (seen.has(hash)) return [seen.get(hash), key];
    seen.set(hash, key);
  }
}

module.exports = { collidingKeys };
