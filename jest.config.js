/** The one suite, run once per engine. Tests import the package by name and get its source. */
const project = (engine) => ({
  displayName: engine,
  testMatch: ['<rootDir>/test/**/*.test.js'],
  globals: { ENGINE: engine },
  setupFiles: ['<rootDir>/test/support/select-engine.js'],
  modulePathIgnorePatterns: ['<rootDir>/.cache', '<rootDir>/dist'],
  moduleNameMapper: {
    '^multidict-native$': '<rootDir>/lib/index.ts',
    '^multidict-native/(\\w+)$': '<rootDir>/lib/$1/index.ts',
  },
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { module: 'commonjs' } }] },
});

module.exports = { projects: [project('native'), project('typescript')], testTimeout: 30_000 };
