// Which tests of the Jest suite run under each emulator. `folders` are paths from the project's
// root. `skipped` maps a reason to tests, each named by a part of its full name. A folder or a name
// that matches no test fails the run.
//
// A test that cannot run on the real system either is skipped in its own file.
module.exports = {
  wine: {
    folders: ['test'],
    skipped: {
      'Windows comes with curl, but wine does not': [
        'an absolute target and Max-Forwards, from curl',
        'curl sends its body after 100 Continue',
        "curl's offer of h2c is declined",
        'a body without a length is not whole once the upstream resets',
      ],
      'node_modules has the binaries of Rollup and esbuild only for Linux': [
        'vitest tells equal content from unequal',
      ],
      'They start Jest 30, whose resolver wine cannot load': ['by Jest, with workerThreads'],
      "Jest 29 compares only the items of an iterable, and not the container's other content": [
        "a key without values Jest's",
      ],
      'Jest 29 takes a Date from structuredClone for another type': [
        'deepcopy copies them at every depth',
      ],
    },
  },
  qemu: {
    folders: [
      'test/engine',
      'test/core',
      'test/http/headers',
      'test/http/query',
      'test/server/forms/multipart',
    ],
    skipped: {},
  },
};
