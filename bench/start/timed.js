const start = process.hrtime.bigint();
require(process.argv[2]);
const spent = process.hrtime.bigint() - start;
console.log(Number(spent) / 1e6);
