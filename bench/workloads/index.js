// A workload has a `title`, a `unit`, `ours` and its `peers`, and may have a `floor` and `targets`.
// Each contender takes `{ lib, addon, corpus }` and gives what `timed` in ../timing.js gives.
const GROUPS = [
  'servers',
  'frameworks',
  'proxies',
  'forms',
  'uploads',
  'lambda',
  'incoming',
  'headers',
  'fields',
  'queries',
  'edits',
  'tables',
  'lookups',
  'long-keys',
  'python',
  'process',
  'memory',
  'growth',
  'limits',
];

module.exports = GROUPS.flatMap((group) =>
  require(`./${group}`).map((workload) => ({ group, unit: 'ns', ...workload })),
);
