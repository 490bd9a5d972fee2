// Prints the runtime, the binary that the loader chose and that binary's vector instructions.
const { dlopen, versions } = process;
process.dlopen = (addon, file) => {
  dlopen(addon, file);
  const name = ['bun', 'deno', 'node'].find((runtime) => runtime in versions);
  const binary = file.split(/[\\/]/).slice(-2).join('/');
  console.log(
    JSON.stringify({ runtime: `${name} ${versions[name]}`, binary, vector: addon.exports.vector }),
  );
};
require('multidict-native');
