// Whose parser reads a form, when the application changes the parsers after the plugin has loaded.
const { forms } = require('multidict-native/fastify');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const { FASTIFIES } = require('./support');

const KINDS = [
  [URLENCODED, URLENCODED, 'a=1'],
  ['multipart/form-data', MULTIPART, body(part('name=a', '1'))],
];
const echo = async (request) => request.body;
const own = [{ parseAs: 'string' }, (request, text, done) => done(null, { own: text })];

let warn;
beforeEach(() => (warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {})));
afterEach(() => warn.mockRestore());
const warnings = () =>
  warn.mock.calls.filter(([, options]) => options?.code === 'MULTIDICT_PARSER_REPLACED');

async function post(app, url, type, payload) {
  const answer = await app.inject({
    method: 'POST',
    url,
    payload,
    headers: { 'content-type': type },
  });
  return answer.statusCode === 200 ? answer.json() : answer.statusCode;
}

describe.each(FASTIFIES)('%s', (name) => {
  const Fastify = require(name);

  describe.each(KINDS)('once the parser of %s is removed', (type, sentType, payload) => {
    const [, otherType, otherPayload] = KINDS.find(([other]) => other !== type);

    test.each([
      ['its type', type],
      ['a pattern', new RegExp(`^${type}`)],
      ['every type', '*'],
    ])("a parser of the application's own for %s runs", async (_, accepted) => {
      const app = await Fastify().register(forms);
      app.removeContentTypeParser(type);
      app.addContentTypeParser(accepted, ...own);
      app.post('/', echo).register(async (inner) => void inner.post('/inner', echo));
      // Before 4.15, Fastify does not pass an application's patterns to inner scopes.
      const isInherited = typeof accepted === 'string' || !/^4\.1[0-4]\./.test(app.version);
      for (const url of isInherited ? ['/', '/inner'] : ['/']) {
        expect(await post(app, url, sentType, payload)).toEqual({ own: payload });
        expect(await post(app, url, otherType, otherPayload)).toEqual({ a: '1' });
      }
      expect(warnings()).toEqual([]);
    });

    test('the type is refused, in that scope alone', async () => {
      const app = await Fastify().register(forms);
      app.register(async (inner) => {
        inner.removeContentTypeParser([type]);
        inner.post('/inner', echo);
      });
      app.post('/', echo).register(async (sibling) => void sibling.post('/sibling', echo));
      const results = [];
      for (const url of ['/inner', '/', '/sibling'])
        results.push(await post(app, url, sentType, payload));
      expect(results).toEqual([415, { a: '1' }, { a: '1' }]);
    });
  });

  test('registering it twice, and within itself, gives no warning', async () => {
    const app = await Fastify().register(forms).register(forms);
    app.register(async (inner) => void inner.register(forms, { nest: true }).post('/', echo));
    expect(await post(app, '/', URLENCODED, 'a[b]=1')).toEqual({ a: { b: '1' } });
    expect(warnings()).toEqual([]);
  });

  test("only: 'multipart' leaves urlencoded bodies to a parser that is added later", async () => {
    const app = await Fastify().register(forms, { only: 'multipart' });
    app.addContentTypeParser(URLENCODED, ...own);
    expect(await post(app.post('/', echo), '/', URLENCODED, 'a=1')).toEqual({ own: 'a=1' });
    expect(warnings()).toEqual([]);
  });
});

// Last, as the warning is given only once.
test('a parser that is only added, as Nest does, is replaced with a warning', async () => {
  const app = await require(FASTIFIES.at(-1))().register(forms);
  app.addContentTypeParser(URLENCODED, ...own);
  await app.post('/', echo).ready();
  expect(warnings()).toEqual([[expect.stringContaining("only: 'multipart'"), expect.anything()]]);
  expect(await post(app, '/', URLENCODED, 'a=1')).toEqual({ a: '1' });
});
