const { fromEvent, toResult } = require('multidict-native/lambda');
const events = require('../../support/events');

const lines = (fields) =>
  Object.fromEntries(
    Object.entries(fields).map(([key, value]) => [key.toLowerCase(), [{ key, value }]]),
  );
const FIELDS = {
  Via: '1.1 a',
  'Content-Length': '3',
  'Content-Encoding': 'br',
  Warning: '199 - "a"',
  Server: 's',
};

function trigger(eventType, fields = FIELDS) {
  const event = events().cloudfront;
  const response = { status: '404', statusDescription: 'Not Found', headers: lines(fields) };
  Object.assign(event.Records[0].cf, { config: { eventType }, response });
  return event;
}

describe.each([
  ['origin-response', ['Via', 'Content-Length']],
  ['viewer-response', ['Via', 'Content-Length', 'Content-Encoding', 'Warning']],
])('%s', (type, kept) => {
  const event = trigger(type);
  const head = { status: '404', statusDescription: 'Not Found' };

  test('the status and the read-only fields are kept', () => {
    const fields = Object.fromEntries(kept.map((name) => [name, FIELDS[name]]));
    expect(toResult(event, { headers: { A: 1 } })).toEqual({
      ...head,
      headers: lines({ A: '1', ...fields }),
    });
    expect(event).toEqual(trigger(type));
  });

  test('the response goes back as it came, or with an edit', () => {
    const { status, headers } = fromEvent(event).response;
    expect([status, headers.get('server')]).toEqual([404, 's']);
    expect(toResult(event, {})).toEqual({ ...head, headers: lines(FIELDS) });
    const edited = toResult(event, { status, headers: headers.set('Server', 't') });
    expect(edited).toEqual({ ...head, headers: lines({ ...FIELDS, Server: 't' }) });
  });

  test('a read-only field cannot be changed', () => {
    expect(() => toResult(event, { headers: { via: 'b' } })).toThrow('"via" is read-only');
  });

  test("the response's own framing and forbidden fields stay", () => {
    const own = trigger(type, { 'Transfer-Encoding': 'chunked', 'X-Cache': 'Hit' });
    const { headers } = toResult(own, { headers: fromEvent(own).response.headers });
    expect(headers).toEqual(own.Records[0].cf.response.headers);
  });
});

test('the status can change at the origin, but not at the viewer', () => {
  expect(toResult(trigger('origin-response'), { status: 403 }).status).toBe('403');
  expect(toResult(trigger('viewer-response'), { status: 404 }).status).toBe('404');
  for (const response of [{ status: 403 }, { status: 302, headers: { Location: '/' }, body: '' }]) {
    expect(() => toResult(trigger('viewer-response'), response)).toThrow(
      expect.objectContaining({
        code: 'ERR_MULTIDICT_HEADER_CONFLICT',
        message: expect.stringContaining('the status is read-only'),
      }),
    );
  }
});

test.each(['new', ''])("the body %j replaces the origin's, and its length", (body) => {
  expect(toResult(trigger('origin-response'), { status: 200, body })).toEqual({
    status: '200',
    headers: lines({ Via: FIELDS.Via }),
    body,
    bodyEncoding: 'text',
  });
});

test.each(['X-Cache', 'x-edge-a', 'X-Amz-Cf-Pop', 'Proxy-Authenticate', 'X-Accel-Redirect'])(
  '%s is forbidden',
  (name) => {
    const response = { headers: { [name]: '1' } };
    for (const event of [events().cloudfront, trigger('origin-response')]) {
      expect(() => toResult(event, response)).toThrow(`"${name}" is forbidden`);
    }
    expect(toResult(events().http, response).headers).toEqual(response.headers);
  },
);
