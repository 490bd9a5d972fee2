const { getEventListeners } = require('node:events');
const { inspect } = require('node:util');
const { Empty, Full, SetQueue, ValueError } = require('multidict-native/collections');

const listeners = (signal) => getEventListeners(signal, 'abort').length;
const filled = (items, maxsize) => new SetQueue({ items, maxsize });

/** What `promise` has come to once everything that can run has run. */
async function outcome(promise) {
  let result = 'waiting';
  promise.then(
    (value) => (result = value),
    (error) => (result = error),
  );
  await jest.advanceTimersByTimeAsync(0);
  return result;
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  const timers = jest.getTimerCount();
  jest.useRealTimers();
  expect(timers).toBe(0);
});

test('a duplicate merges with an unread item, and is new again once that is read', async () => {
  const queue = new SetQueue();
  for (const item of ['a', undefined, 'a']) await queue.put(item);
  expect([queue.qsize(), await queue.get()]).toEqual([2, 'a']);
  queue.putNowait('a');
  expect([queue.getNowait(), queue.getNowait(), queue.empty()]).toEqual([undefined, 'a', true]);
});

test('items with equals and hashCode merge by content', () => {
  class Change {
    constructor(path, kind) {
      Object.freeze(Object.assign(this, { path, kind }));
    }
    equals(other) {
      return this.path === other.path && this.kind === other.kind;
    }
    hashCode() {
      return this.path.length;
    }
  }
  const [first, again, other] = [new Change('a', 1), new Change('a', 1), new Change('a', 2)];
  const queue = new SetQueue();
  for (const change of [first, again, other]) queue.putNowait(change);
  expect(queue.getNowait()).toBe(first);
  expect([...queue]).toEqual([other]);
});

test.each([undefined, 0, -1, Infinity])('a maxsize of %p is no limit', (maxsize) => {
  const queue = new SetQueue(maxsize);
  queue.putNowait(1);
  expect([queue.maxsize, queue.full()]).toEqual([0, false]);
});

test('calls that do not block fail at once, whatever the timeout', async () => {
  const [empty, full] = [new SetQueue(), filled('a', 1)];
  expect(() => empty.getNowait()).toThrow(Empty);
  expect(() => full.putNowait('b')).toThrow(Full);
  for (const options of [{ block: false, timeout: 99 }, { timeout: 0 }]) {
    expect(await outcome(empty.get(options))).toBeInstanceOf(Empty);
    expect(await outcome(full.put('b', options))).toBeInstanceOf(Full);
  }
  full.putNowait('a');
  expect([full.full(), await full.get({ block: false }), full.qsize()]).toEqual([true, 'a', 0]);
});

test('waiting calls are served in order, ahead of later ones', async () => {
  const queue = new SetQueue(1);
  const gets = [queue.get(), queue.get()];
  const puts = [...'abcde'].map((item) => queue.put(item));
  expect(await Promise.all(gets)).toEqual(['a', 'b']);
  expect([await outcome(puts[2]), await outcome(puts[3])]).toEqual([undefined, 'waiting']);
  expect(queue.getNowait()).toBe('c');
  expect(() => queue.putNowait('late')).toThrow(Full);
  expect([await queue.get(), await queue.get()]).toEqual(['d', 'e']);
});

describe.each([
  ['get', () => new SetQueue(), (q, o) => q.get(o), (q) => q.putNowait('x'), 'Empty', ['x']],
  ['put', () => filled('a', 1), (q, o) => q.put('b', o), (q) => q.getNowait(), 'Full', []],
  ['join', () => filled('a'), (q, o) => q.join(o), (q) => q.taskDone(), 'TimeoutError', ['a']],
])('a waiting %s', (_, create, wait, release, errorName, left) => {
  let queue, controller, signal, call;
  beforeEach(() => {
    [queue, controller] = [create(), new AbortController()];
    signal = controller.signal;
    call = wait(queue, { timeout: 100, signal }).catch((error) => ({ error }));
  });
  afterEach(() => expect(listeners(signal)).toBe(0));

  test('can succeed at the last moment, and a later abort does not undo that', async () => {
    jest.advanceTimersByTime(99);
    expect(await outcome(call)).toBe('waiting');
    release(queue);
    expect(listeners(signal)).toBe(0);
    controller.abort();
    expect([undefined, 'x']).toContain(await call);
  });

  test('times out, and then takes and adds nothing', async () => {
    jest.advanceTimersByTime(100);
    release(queue);
    expect([(await call).error.name, [...queue]]).toEqual([errorName, left]);
  });

  test('is aborted, and then takes and adds nothing', async () => {
    controller.abort('enough');
    release(queue);
    expect([await call, [...queue]]).toEqual([{ error: 'enough' }, left]);
  });
});

test('a signal that is already aborted takes nothing', async () => {
  const queue = filled('a');
  await expect(queue.get({ signal: AbortSignal.abort('no') })).rejects.toBe('no');
  expect([...queue]).toEqual(['a']);
});

test('an item put by an earlier abort listener skips the aborted call', async () => {
  const [queue, controller] = [new SetQueue(), new AbortController()];
  controller.signal.addEventListener('abort', () => queue.putNowait('a'));
  const calls = Promise.allSettled([queue.get({ signal: controller.signal }), queue.get()]);
  controller.abort('no');
  expect(await calls).toMatchObject([{ reason: 'no' }, { value: 'a' }]);
});

test('many calls share one listener on a signal', async () => {
  const [queue, controller] = [new SetQueue(), new AbortController()];
  const calls = Array.from({ length: 20 }, () => queue.get({ signal: controller.signal }));
  queue.putNowait('a');
  expect(listeners(controller.signal)).toBe(1);
  controller.abort();
  const rejected = (await Promise.allSettled(calls)).filter(({ reason }) => reason);
  expect([rejected.length, listeners(controller.signal)]).toEqual([19, 0]);
});

test('join waits for one taskDone for each item that was really added', async () => {
  const queue = new SetQueue();
  await queue.join();
  for (const item of 'aab') queue.putNowait(item);
  const joined = Promise.all([queue.join(), queue.join()]).then(() => 'done');
  await Promise.all([queue.get(), queue.get()]);
  queue.taskDone();
  expect(await outcome(joined)).toBe('waiting');
  queue.taskDone();
  expect(await outcome(joined)).toBe('done');
  expect(() => queue.taskDone()).toThrow(ValueError);
});

test('for await takes items as they come, and none after a break', async () => {
  const [queue, seen] = [filled('a'), []];
  const loop = (async () => {
    for await (const item of queue) if (seen.push(item) === 2) break;
  })();
  expect(await outcome(loop)).toBe('waiting');
  for (const item of 'bc') queue.putNowait(item);
  await loop;
  expect({ seen, left: [...queue] }).toEqual({ seen: ['a', 'b'], left: ['c'] });
});

test('closing an iterator withdraws the step that waits', async () => {
  const [queue, { signal }] = [new SetQueue(), new AbortController()];
  const iterator = queue.consume({ signal, timeout: 50 });
  const step = iterator.next();
  await iterator.return();
  queue.putNowait('a');
  expect([(await step).done, (await iterator.next()).done]).toEqual([true, true]);
  expect([[...queue], listeners(signal)]).toEqual([['a'], 0]);
});

test('an iterator rejects on its signal and on its timeout', async () => {
  const queue = new SetQueue();
  await expect(queue.consume({ signal: AbortSignal.abort('no') }).next()).rejects.toBe('no');
  await expect(queue.consume({ timeout: 0 }).next()).rejects.toThrow(Empty);
});

test.each([
  [5, 'options must be an object'],
  [{ timeout: '5' }, 'timeout must be a number'],
  [{ timeout: -1 }, 'timeout must be from 0'],
  [{ timeout: NaN }, 'timeout must be from 0'],
  [{ timeout: 2 ** 31 }, 'timeout must be from 0'],
  [{ signal: new AbortController() }, 'signal must be an AbortSignal'],
  [{ block: 0 }, 'block must be a boolean'],
])('the options %j are refused', async (options, message) => {
  const queue = filled('a');
  await expect(queue.get(options)).rejects.toThrow(`get: ${message}`);
  await expect(queue.put('b', options)).rejects.toThrow(`put: ${message}`);
  expect([...queue]).toEqual(['a']);
});

test('the constructor refuses a bad limit, and more items than it allows', () => {
  for (const maxsize of ['1', 1.5, null, [1]]) {
    expect(() => new SetQueue(maxsize)).toThrow('SetQueue: maxsize must be an integer');
  }
  expect(() => filled('ab', 1)).toThrow(Full);
});

test('printing, serializing and comparing take nothing', () => {
  const queue = filled('ab', 5);
  expect(inspect(queue)).toBe("SetQueue(2) { 'a', 'b' }");
  expect([String(queue), Object.keys(queue)]).toEqual([
    "<SetQueue(['a', 'b'])>",
    [expect.stringContaining('is not a plain')],
  ]);
  const copy = new SetQueue(JSON.parse(JSON.stringify(queue)));
  expect([copy, copy.maxsize]).toEqual([queue, 5]);
  expect(queue).not.toEqual(filled('ba'));
});
