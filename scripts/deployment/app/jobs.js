// What every deployed program must be able to do. These jobs load code late: the character tables,
// and Node's own modules. So a broken bundle can start well and fail only here.
const work = require('./work.js');

const UPLOAD = Uint8Array.from({ length: 400_000 }, (_, at) => at % 251);

/** Starts a server on loopback, and adds it to `servers`. Returns its origin. */
async function listen(http, handler, servers) {
  const server = http.createServer(handler);
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return `http://127.0.0.1:${server.address().port}`;
}

async function readLargeUpload({ assert, forms }) {
  const body = new FormData();
  body.append('f', new Blob([UPLOAD]), 'f.bin');
  const form = await forms.readForm(new Request('http://localhost/', { method: 'POST', body }));
  assert.ok((await form.files.getone('f').bytes()).equals(UPLOAD));
  await form.dispose();
}

async function proxyRequest({ assert, http, proxy }) {
  const servers = [];
  const echo = (req, res) => req.pipe(res.setHeader('X-Path', req.url));
  const forward = proxy.createProxy(await listen(http, echo, servers));
  try {
    const origin = await listen(http, (req, res) => forward(req, res), servers);
    const response = await fetch(`${origin}/a?b=1`, { method: 'POST', body: 'hello' });
    assert.deepEqual(
      [response.status, response.headers.get('x-path'), await response.text()],
      [200, '/a?b=1', 'hello'],
    );
  } finally {
    await forward.close();
    for (const server of servers) {
      server.close();
      server.closeAllConnections();
    }
  }
}

/** A load balancer's result has a reason phrase, which comes from node:http. */
function answerLambdaEvent({ assert, lambda }) {
  const event = {
    httpMethod: 'GET',
    path: '/',
    multiValueHeaders: { host: ['a.test'] },
    multiValueQueryStringParameters: { a: ['1', '2'] },
    requestContext: { elb: { targetGroupArn: 'arn' } },
  };
  const body = lambda.fromEvent(event).query.getall('a').join();
  const result = lambda.toResult(event, { status: 201, body });
  assert.deepEqual([result.statusDescription, result.body], ['201 Created', '1,2']);
}

/** Does every job with the modules given, and returns the backend. */
module.exports = async function jobs(modules) {
  const { assert, main } = modules;
  const query = main.parseQuery('q=%93%FA%96%7B&r=a', { encoding: 'shift_jis' });
  assert.deepEqual([query.get('q'), query.get('r')], ['日本', 'a']);
  await readLargeUpload(modules);
  await proxyRequest(modules);
  answerLambdaEvent(modules);
  return work(modules);
};
