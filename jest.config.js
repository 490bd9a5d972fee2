const { importPaths } = require('./scripts/lib/entries');
const { isOn } = require('./scripts/lib/switches');

/** The one suite, run once per engine. Tests import the package by name and get its source. */
const project = (engine, settings) => ({
  displayName: engine,
  testMatch: ['<rootDir>/test/**/*.test.js'],
  globals: { ENGINE: engine },
  setupFiles: ['<rootDir>/test/support/select-engine.js'],
  modulePathIgnorePatterns: ['<rootDir>/.cache', '<rootDir>/dist', '<rootDir>/scripts/\\w+/tools'],
  moduleNameMapper: Object.fromEntries(
    importPaths((folder) => `<rootDir>/lib/${folder}/index.ts`).map(([name, file]) => [
      `^${name}$`,
      file,
    ]),
  ),
  // @exodus/bytes, and the cookie package under Fastify's `inject`, are ES modules alone.
  transform: {
    '\\.ts$|(@exodus|cookie.dist).*\\.js$': [
      'ts-jest',
      { tsconfig: { module: 'commonjs', allowJs: true } },
    ],
  },
  transformIgnorePatterns: ['/node_modules/(?!@exodus/|(light-my-request/node_modules/)?cookie/)'],
  ...settings,
});

const native = project('native', { globalSetup: '<rootDir>/scripts/lib/refuse-stale.js' });
// The tests of the addon and of its loader need a binary.
const fallback = project('typescript', {
  testPathIgnorePatterns: ['<rootDir>/test/engine/(addon|loader)/'],
});

module.exports = {
  projects: isOn('MULTIDICT_NO_EXTENSIONS') ? [fallback] : [native, fallback],
  testTimeout: 30_000,
};
