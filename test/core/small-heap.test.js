// Each case runs the built package in a process with a heap of 128 MB or less.
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');

async function onSmallHeap(work, megabytes = 128) {
  const result = `Promise.resolve((${work})(require('multidict-native'), 1 << 20))`;
  const program = `${result}.then((found) => console.log(JSON.stringify(found)))`;
  const args = [`--max-old-space-size=${megabytes}`, '--eval', program];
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

test('no parser gives a string that keeps a long source alive', async () => {
  const kept = await onSmallHeap(({ HeaderMap, parseHead, parseQuery }) => {
    const fields = require('multidict-native/fields');
    const TEXT = 'long-enough-to-be-a-slice';
    const block = (pad) => `A: ${TEXT}\r\nB: ${pad}\r\n\r\n`;
    const readers = [
      [15_000, (pad) => HeaderMap.parse(block(pad)).get('a')],
      [
        15_000,
        (pad) => parseHead(Buffer.from(`GET / HTTP/1.1\r\n${block(pad)}`)).headers.toRaw()[1],
      ],
      [15_000, (pad) => parseQuery(`a=${TEXT}&b=${pad}`).get('a')],
      [200_000, (pad) => HeaderMap.parse(block(pad), { lenient: true }).get('a')],
      [200_000, (pad) => new HeaderMap({ a: TEXT + ' '.repeat(pad.length) }).get('a')],
      [200_000, (pad) => fields.parseCookies(`a=${TEXT}; b=${pad}`).get('a')],
      [200_000, (pad) => fields.parseList(`${TEXT}, ${pad}`)[0]],
      [200_000, (pad) => fields.parseParameters(`t; a="${TEXT}"; b=${pad}`).parameters.get('a')],
      [200_000, (pad) => [...fields.parseDirectives(`${TEXT}, b=${pad}`).keys()][0]],
      [200_000, (pad) => fields.parseForwarded(`for=${TEXT}, for=${pad}`)[0].get('for')],
      [200_000, (pad) => fields.parseLinks(`<${TEXT}>, <${pad}>`)[0].value],
      [200_000, (pad) => fields.splitSetCookie(`${TEXT}, b=${pad}`)[0]],
    ];
    // The sources of each reader come to more than the heap.
    return readers.flatMap(([size, read]) => [
      ...new Set(
        Array.from({ length: 20e6 / size }, () => read('x'.repeat(size))).map(
          (text) => text === TEXT,
        ),
      ),
    ]);
  }, 16);
  expect(kept).toEqual(Array(12).fill(true));
});

test("the names of a form's parts do not keep their heads", async () => {
  const sizes = await onSmallHeap(async () => {
    const { readForm, readParts } = require('multidict-native/forms');
    const head = `--b\r\nContent-Disposition: form-data; name="long-enough-name"\r\nX: ${'x'.repeat(16_000)}\r\n\r\n\r\n`;
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const given = () => ({ headers, body: [...Array(1500).fill(head), '--b--'] });
    const options = { maxHeaderBytes: Infinity };
    const names = [];
    for await (const { name } of readParts(given(), options)) names.push(name);
    return [names.length, (await readForm(given(), options)).fields.size];
  }, 16);
  expect(sizes).toEqual([1500, 1500]);
});

test('nest makes no room for the indexes that a key skips', async () => {
  const count = await onSmallHeap(({ nest }) => {
    const pairs = Array.from({ length: 3000 }, (_, at) => [`k${at}${'[1000]'.repeat(4)}`, 'x']);
    return Object.keys(nest(pairs)).length;
  }, 24);
  expect(count).toBe(3000);
});
