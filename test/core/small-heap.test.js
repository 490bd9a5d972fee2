// Each case runs the built package in a process with a 128 MB heap.
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

async function onSmallHeap(work) {
  const program = `console.log(JSON.stringify((${work})(require('multidict-native'), 1 << 20)))`;
  const args = ['--max-old-space-size=128', '--eval', program];
  const options = { cwd: __dirname, env: process.env };
  return JSON.parse((await promisify(execFile)(process.execPath, args, options)).stdout);
}

test('input far over each limit is refused', async () => {
  const options = await onSmallHeap(({ HeaderMap, parseHead, parseQuery, QueryDict }, MIB) => {
    const huge = Buffer.alloc(200 * MIB, 'a').fill('GET / HTTP/1.1\r\na:', 0, 18);
    const calls = [
      () => HeaderMap.parse(huge),
      () => HeaderMap.parse(huge, { lenient: true }),
      () => HeaderMap.parse('a'.repeat(400 * MIB)),
      () => parseHead(huge),
      () => parseQuery(huge),
      () => parseQuery('a'.repeat(400 * MIB)),
      () => new QueryDict('a'.repeat(400 * MIB)),
      () => HeaderMap.parse('a:\n'.repeat(80_000)),
      () => parseQuery('a&'.repeat(4 * MIB)),
      () => parseQuery('é&'.repeat(2 * MIB), { encoding: 'gbk' }),
    ];
    return calls.map((call) => {
      try {
        return call().size;
      } catch (error) {
        return error.option;
      }
    });
  });
  expect(options).toEqual([...Array(7).fill('maxBytes'), ...Array(3).fill('maxFields')]);
});

test('input just under each limit is read whole', async () => {
  const sizes = await onSmallHeap(({ HeaderMap, parseQuery, stringifyQuery }, MIB) => {
    const total = (pairs) => [...pairs].reduce((sum, [, value]) => sum + value.length, 0);
    const spaces = parseQuery(`a=${'+'.repeat(8 * MIB - 2)}`);
    return [
      total(HeaderMap.parse(`a: ${'v'.repeat(126)}\r\n`.repeat(2000))),
      total(parseQuery(`a=${'%E4%B8%AD'.repeat(92)}&`.repeat(10_000))),
      total(spaces),
      stringifyQuery(spaces).length,
      total(parseQuery(`a=${'%D6%D0'.repeat(MIB)}`, { encoding: 'gbk' })),
      total(
        parseQuery(`a=${'é%41'.repeat(MIB / 8)}${'%'.repeat(7 * MIB)}`, {
          encoding: 'windows-1252',
        }),
      ),
    ];
  });
  const MIB = 1 << 20;
  expect(sizes).toEqual([126 * 2000, 92 * 10_000, 8 * MIB - 2, 8 * MIB, MIB, 7.25 * MIB]);
});

test('keeping one short value of each of many large queries does not keep the queries', async () => {
  const kept = await onSmallHeap(({ parseQuery }, MIB) => {
    const body = Buffer.from(`kept=long+enough+to+be+a+slice&rest=${'x'.repeat(8 * MIB - 99)}`);
    const values = Array.from({ length: 30 }, () => parseQuery(body).get('kept'));
    return [values.length, ...new Set(values)];
  });
  expect(kept).toEqual([30, 'long enough to be a slice']);
});
