// One contender of one workload, in a process of its own, so that it shares no heap and no
// optimised code with the others. It takes a turn whenever turns.js asks.
const { useEveryClass } = require('./every-class');
const workloads = require('./workloads');

const WARMED = [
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
];

/** The package, and the addon's own exports if it loads one. */
function load(engine) {
  const { dlopen } = process;
  let addon;
  process.dlopen = (module, ...rest) => {
    dlopen(module, ...rest);
    addon = module.exports;
  };
  const lib = require('multidict-native');
  process.dlopen = dlopen;
  if (lib.backend.name !== engine) {
    throw new Error(`expected the ${engine} engine: ${lib.backend.reason}`);
  }
  return { lib, addon };
}

async function main() {
  const { title, name, corpus } = JSON.parse(process.argv[2]);
  const workload = workloads.find((candidate) => candidate.title === title);
  const peer = workload.peers?.[name] ?? (name === 'floor' ? workload.floor : undefined);
  const ours = peer && name !== 'floor' ? {} : load(peer ? 'native' : name);
  // A server's call sites have seen more than one class and one kind of key.
  if (ours.lib && WARMED.includes(workload.group)) useEveryClass(ours.lib);
  const { checksum, sample } = await (peer ?? workload.ours)({ ...ours, corpus });
  process.on('message', async () => process.send({ value: await sample() }));
  process.on('disconnect', () => process.exit());
  process.send({ checksum });
}

main();
