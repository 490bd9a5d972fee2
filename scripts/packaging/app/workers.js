// Several threads load the addon at once, before the main thread has and again after they are gone.
const assert = require('node:assert/strict');
const { isMainThread, parentPort, Worker } = require('node:worker_threads');

const work = () => require('./work')(require('./modules'));

const inWorker = () =>
  new Promise((resolve, reject) => {
    let backend;
    new Worker(__filename)
      .on('message', (message) => (backend = message))
      .on('error', reject)
      .on('exit', () => resolve(backend));
  });

async function main() {
  const round = () => Promise.all(Array.from({ length: 4 }, inWorker));
  const backends = [...(await round()), ...(await round()), await work()];
  for (const backend of backends) assert.deepEqual({ ...backend }, { ...backends[0] });
  console.log(JSON.stringify(backends[0]));
}

if (isMainThread) main();
else work().then((backend) => parentPort.postMessage(backend));
