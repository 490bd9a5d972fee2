// The project's Jest configuration, pointed at the compiled copy of lib/.
const base = require('../../jest.config');
const { root } = require('./compiled');

module.exports = {
  ...base,
  rootDir: root,
  // V8 keeps every function that it counts, so workers grow until they are replaced.
  workerIdleMemoryLimit: '1GB',
  projects: base.projects.map((project) => ({
    ...project,
    rootDir: root,
    resolver: require.resolve('./jest-resolver'),
    testEnvironment: require.resolve('./jest-environment'),
    modulePathIgnorePatterns: project.modulePathIgnorePatterns.map((pattern) =>
      pattern.replace(/\.cache$/, '.cache/(?!coverage/lib/)'),
    ),
  })),
};
