// V8 writes its counts when a process exits, but Jest may kill its workers. So they are written
// after each test file.
const { takeCoverage } = require('node:v8');
const { TestEnvironment } = require('jest-environment-node');

module.exports = class extends TestEnvironment {
  async teardown() {
    takeCoverage();
    await super.teardown();
  }
};
