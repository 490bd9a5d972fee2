export default { cacheDir: '../../.cache/vitest', test: { include: ['*.vitest.mjs'] } };
