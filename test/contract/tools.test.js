// Every container under the tools that its users test and log with.
const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { inspect } = require('node:util');
const { MessageChannel, receiveMessageOnPort } = require('node:worker_threads');
const chai = require('chai');
const pino = require('pino');
const { HeaderMap, istr, MultiDict } = require('multidict-native');
const containers = require('./containers');

chai.config.truncateThreshold = 0;

describe.each(containers)('$name', ({ name, one, same, other }) => {
  test.each([
    ['node:assert', (a, b) => assert.deepStrictEqual(a, b)],
    ["Jest's toEqual", (a, b) => expect(a).toEqual(b)],
    ["Jest's toStrictEqual", (a, b) => expect(a).toStrictEqual(b)],
    ['chai', (a, b) => chai.expect(a).to.deep.equal(b)],
  ])('%s tells equal content from unequal, and shows it', (_, compare) => {
    compare(one(), same());
    // Jest shows any String object character by character.
    const shown = name === 'istr' ? /1[^]*2|2[^]*1/ : /4711[^]*4712|4712[^]*4711/;
    expect(() => compare(one(), other())).toThrow(shown);
    expect(() => compare(one(), other())).not.toThrow(TypeError);
  });

  test('shows nothing internal, even when frozen', () => {
    const container = one();
    const keys = [];
    for (const key in container) keys.push(key);
    expect(keys).toEqual({ istr: ['0', '1', '2', '3'], namedtuple: ['x'] }[name] ?? []);
    expect(JSON.stringify(container) + inspect(container)).not.toMatch(/content/i);
    for (const key of Reflect.ownKeys(container)) Object.freeze(container[key]);
    assert.deepStrictEqual(Object.freeze(container), same());
    assert.notDeepStrictEqual(container, other());
  });
});

test('a comparison sees later changes, and ends for a container that holds itself', () => {
  const [a, b] = [new MultiDict(), new MultiDict()];
  assert.deepStrictEqual(a, b);
  a.add('self', a);
  assert.notDeepStrictEqual(a, b);
  b.add('self', b);
  assert.deepStrictEqual(a, b);
});

test('vitest tells equal content from unequal, and shows it', () => {
  const vitest = path.join(__dirname, '../../node_modules/vitest/vitest.mjs');
  const args = [vitest, 'run', '--root', __dirname, '--config', 'vitest.config.mjs', '--no-color'];
  const { stdout, stderr } = spawnSync(process.execPath, args, {
    env: process.env,
    encoding: 'utf8',
  });
  expect(stdout).toContain(`1 failed | ${containers.length - 1} passed`);
  expect(stderr).toMatch(/meant to fail[^]*AssertionError[^]*4712[^]*4711/);
});

describe('redacted', () => {
  const headers = new HeaderMap({
    AUTHORIZATION: 'secret',
    'Proxy-Authorization': 'secret',
    Cookie: 'secret',
    'Set-Cookie': ['secret', 'secret'],
    'X-API-Key': 'secret',
    'X-Marked': 'secret',
    'X-Named': 'secret',
    Host: 'h',
  }).markSensitive('x-marked');

  test('hides the usual secrets, the marked and the named, in a copy', () => {
    const safe = headers.redacted([istr('x-named')]);
    expect([...safe]).toEqual(
      [...headers].map(([name, value]) => [name, value.replace('secret', '[redacted]')]),
    );
    expect([headers.get('cookie'), headers.redacted().get('x-named')]).toEqual([
      'secret',
      'secret',
    ]);
    expect(() => headers.redacted('X-Named')).toThrow('expected a list of header names');
  });

  test('gives pino a safe line', () => {
    let line;
    const log = pino({ redact: ['req.headers.authorization'] }, { write: (text) => (line = text) });
    log.info({ req: { headers: headers.redacted(['X-Named']).toObject() } });
    expect([line.includes('secret'), JSON.parse(line).req.headers.host]).toEqual([false, 'h']);
  });
});

test('a container crosses to a worker as its toJSON()', () => {
  const { port1, port2 } = new MessageChannel();
  const headers = HeaderMap.parse('A: 1\na: 2');
  port1.postMessage(headers.toJSON());
  expect(new HeaderMap(receiveMessageOnPort(port2).message)).toEqual(headers);
  port1.close();
});
