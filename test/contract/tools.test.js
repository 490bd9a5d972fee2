// Every container under the tools that its users test and log with.
const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { Writable } = require('node:stream');
const { format, inspect } = require('node:util');
const { serialize } = require('node:v8');
const { MessageChannel, receiveMessageOnPort } = require('node:worker_threads');
const msgpack = require('@msgpack/msgpack');
const chai = require('chai');
const yaml = require('js-yaml');
const pino = require('pino');
const winston = require('winston');
const {
  flatten,
  HeaderMap,
  istr,
  MultiDict,
  OrigHeaderMap,
  stringifyQuery,
} = require('multidict-native');
const werkzeug = require('multidict-native/werkzeug');
const containers = require('./containers');
const subjects = require('./subjects');

chai.config.truncateThreshold = 0;

const ADVICE = /^An? \w+ is not a plain (object|array): use /;
/** These two are text and a record, and have keys of their own. */
const OWN_KEYS = { istr: ['0', '1', '2', '3'], namedtuple: ['x'] };

/** What each logger prints when it is given `fields` as the object to merge into its line. */
function logged(fields) {
  const lines = [];
  const write = (line) => lines.push(String(line));
  for (const redact of [undefined, ['authorization', '*.authorization', '*.*.authorization']]) {
    const log = pino({ base: null, timestamp: false, redact }, { write });
    log.info(fields, 'text');
    log.child(fields).info('text');
  }
  for (const name of ['json', 'simple', 'prettyPrint', 'logstash']) {
    const stream = new Writable({ write: (line, _, done) => (write(line), done()) });
    const transports = [new winston.transports.Stream({ stream })];
    winston.createLogger({ format: winston.format[name](), transports }).info('text', fields);
  }
  write(JSON.stringify({ ...fields }));
  write(format('%o', { ...fields }));
  write(inspect({ ...fields }, { depth: null, getters: true }));
  expect(lines).toHaveLength(11);
  return lines;
}

describe.each(containers)('$name', ({ name, one, same, other }) => {
  test.each([
    ['node:assert', (a, b) => assert.deepStrictEqual(a, b)],
    ["node:assert's loose deepEqual", (a, b) => assert.deepEqual(a, b)],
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
    expect(keys).toEqual(OWN_KEYS[name] ?? [expect.stringMatching(ADVICE)]);
    const shown = JSON.stringify(container) + inspect(container) + String(container);
    expect(shown).not.toMatch(/content|not a plain/i);
    for (const key of Reflect.ownKeys(container)) Object.freeze(container[key]);
    assert.deepStrictEqual(Object.freeze(container), same());
    assert.notDeepStrictEqual(container, other());
  });
});

describe.each(containers.filter(({ name }) => !OWN_KEYS[name]))('$name', ({ one }) => {
  test('advises only methods that it has', () => {
    const container = one();
    const methods = Object.keys(container)[0].match(/(?<![\w.])(?!stringifyQuery)\w+(?=\()/g) ?? [];
    expect(methods.filter((name) => typeof container[name] !== 'function')).toEqual([]);
  });

  test('is never cloned as an empty object', () => {
    const { port1 } = new MessageChannel();
    for (const clone of [structuredClone, serialize, (value) => port1.postMessage(value)]) {
      expect(() => clone({ container: one() })).toThrow('could not be cloned');
    }
    port1.close();
  });

  test.each([
    ['a Proxy', (container) => new Proxy(container, {})],
    [
      'a clone',
      (container) => Object.assign(Object.create(Object.getPrototypeOf(container)), container),
    ],
  ])('as %s, every method that fails says what to use', (_, imitate) => {
    const imitation = imitate(one());
    expect(() => [...imitation]).toThrow(/copy\(\).*toJSON\(\)/);
    const unexplained = [];
    for (let type = one(); type !== Object.prototype; type = Object.getPrototypeOf(type)) {
      for (const name of Object.getOwnPropertyNames(type)) {
        try {
          imitation[name]('a', 'a')?.catch?.(() => {});
        } catch (error) {
          if (/private|Receiver must/.test(error.message)) unexplained.push(name);
        }
      }
    }
    expect(unexplained).toEqual([]);
  });

  test('gives a logger that copies its properties the advice, and no content', () => {
    for (const line of logged(one())) expect(line).not.toContain('4711');
    expect(JSON.stringify({ ...one() })).toContain('is not a plain');
  });

  test.each([
    ['spread', (container) => container],
    ['through JSON, spread', (container) => JSON.parse(JSON.stringify({ ...container }))],
    ['through MessagePack', (container) => msgpack.decode(msgpack.encode(container))],
    ['through js-yaml', (container) => yaml.load(yaml.dump(container))],
  ])('is refused by our own readers once it has been %s', (_, copy) => {
    const spread = { ...copy(one()), b: '1' };
    const classes = subjects.filter(({ name }) => !/Proxy|Combined/.test(name));
    const readers = [
      stringifyQuery,
      flatten,
      ...classes.map(
        ({ type }) =>
          (init) =>
            new type(init),
      ),
    ];
    for (const read of readers)
      expect(() => read(spread)).toThrow(/spreading a container.*toJSON\(\)/);
  });
});

// V8 names a class only if it is of the same realm, which no class under Jest is.
test('the error of structuredClone leads to toJSON()', () => {
  const script = "structuredClone(new (require('multidict-native').HeaderMap)())";
  const { stderr } = spawnSync(process.execPath, ['-e', script], { env: process.env });
  expect(String(stderr)).toMatch(/toJSON\(\).*could not be cloned/);
});

test('a key that only reads like the advice is an ordinary key', () => {
  const [advice] = Object.keys(new MultiDict());
  expect(new MultiDict({ [advice]: { items: [] } }).get(advice)).toEqual({ items: [] });
});

test('deepcopy shares a container that has no copy(), as it does any object without data', () => {
  const order = new OrigHeaderMap(['A']);
  expect(new werkzeug.MultiDict({ order }).deepcopy().get('order')).toBe(order);
});

describe('an assertion that fails in a worker is reported, with the content', () => {
  const run = (...args) =>
    spawnSync(process.execPath, args, { cwd: __dirname, env: process.env, encoding: 'utf8' });

  test('by node:test', () => {
    const { status, stdout } = run('--test', '--test-reporter=spec', 'failing/node.js');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/4711[^]*4712/)]);
  });

  test.each([false, true])('by Jest, with workerThreads: %s', (workerThreads) => {
    const config = { rootDir: 'failing', testRegex: 'jest', transform: {}, workerThreads };
    // A memory limit keeps Jest from running so few tests in its own process.
    const settings = JSON.stringify({ ...config, workerIdleMemoryLimit: '1GB' });
    const { status, stderr } = run(require.resolve('jest/bin/jest'), '--config', settings);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/4712[^]*4711[^]*2 failed/)]);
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
    'Api-Key': 'secret',
    'X-Auth-Token': 'secret',
    'X-Amz-Security-Token': 'secret',
    'X-Goog-Api-Key': 'secret',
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

  test('takes patterns, which match names alone and ignore case', () => {
    expect(headers.redacted([/^x-n/g, /^h$/]).toRaw()).toEqual(
      headers.redacted(['X-Named']).toRaw(),
    );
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
