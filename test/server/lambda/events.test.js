const { readForm } = require('multidict-native/forms');
const { fromEvent, toResult } = require('multidict-native/lambda');
const { requestArgs } = require('multidict-native/werkzeug');
const { handler } = require('../../../examples/lambda');
const { body, MULTIPART, part, URLENCODED } = require('../forms/support');
const events = require('../../support/events');
const { holds, textFrom } = require('../../support/random');

const TAGS = ['a b', '%41,c'];
const COOKIES = ['a=1; Expires=Wed, 01 Jan 2031 00:00:00 GMT', 'b=2'];
const HEADERS = [
  [':status', '500'],
  ['Vary', 'A'],
  ['Set-Cookie', COOKIES],
  ['vary', 'B'],
];

describe.each([
  ['rest', 'rest', TAGS, ['1, 2', '3']],
  ['http', 'http', TAGS, ['1, 2,3']],
  ['alb', 'alb', TAGS, ['1, 2', '3']],
  ['albSingle', 'alb', TAGS.slice(1), ['3']],
  ['lattice1', 'lattice', TAGS.slice(1), ['1, 2, 3']],
  ['lattice2', 'lattice', TAGS, ['1, 2', '3']],
  ['cloudfront', 'cloudfront', TAGS, ['1, 2', '3']],
])('%s', (shape, source, tags, hops) => {
  const event = events()[shape];

  test('fromEvent gives all that AWS has kept, and changes nothing', () => {
    const { headers, query, body, ...rest } = fromEvent(event);
    expect(rest).toEqual({ source, method: 'POST', path: '/p' });
    expect([headers.getAll('X-Hop'), headers.getAll('Cookie')]).toEqual([hops, ['a=1; b=2']]);
    expect([query.getall('tag'), `${body}`]).toEqual([tags, 'user=ann&tag=a']);
    expect(event).toEqual(events()[shape]);
  });

  test('readForm and requestArgs take the event', async () => {
    expect([...(await readForm(event)).fields].flat()).toEqual(['user', 'ann', 'tag', 'a']);
    expect(requestArgs(event).getlist('tag')).toEqual(tags);
  });

  test('the limits hold', () => {
    expect(() => fromEvent(event, { maxFields: 2 })).toThrow(
      expect.objectContaining({ status: 431 }),
    );
    expect(() => fromEvent(event, { maxBytes: 20 })).toThrow(
      expect.objectContaining({ status: 431 }),
    );
    for (const option of ['maxFields', 'maxBytes']) {
      expect(() => requestArgs(event, { [option]: 0 })).toThrow(
        expect.objectContaining({ option, status: 413 }),
      );
    }
  });

  test('the example answers', async () => {
    const result = await handler(event);
    const { query, cookies, fields } = JSON.parse(result.body);
    expect([query.length, cookies.length, fields.length]).toEqual([tags.length, 2, 2]);
    expect(JSON.stringify(result)).toMatch(/seen=1.*region=eu/);
  });
});

test.each([
  { httpMethod: 'GET', path: '/' },
  {
    httpMethod: 'GET',
    path: '/',
    headers: null,
    multiValueHeaders: null,
    queryStringParameters: null,
    multiValueQueryStringParameters: null,
    body: null,
    requestContext: null,
  },
  {
    httpMethod: 'GET',
    path: '/',
    headers: { a: null },
    multiValueHeaders: { b: null, c: [] },
    requestContext: { elb: {} },
  },
  {
    rawPath: '/',
    requestContext: { http: { method: 'GET' } },
    cookies: null,
    isBase64Encoded: true,
  },
  { Records: [{ cf: { request: { method: 'GET', uri: '/' } } }] },
])('%j is an empty request', async (event) => {
  const { method, path, headers, query, body } = fromEvent(event);
  expect([method, path, headers.size, query.size, body.length]).toEqual(['GET', '/', 0, 0, 0]);
  expect((await readForm(event)).fields.size).toBe(0);
});

test('a name that only the single map has is kept, and cookies are never doubled', () => {
  const { rest, http } = events();
  Object.assign(rest.headers, { 'X-Added': '1', 'x-hop': '3' });
  http.headers.cookie = 'a=1; b=2';
  expect(fromEvent(rest).headers.toObject()).toMatchObject({
    'x-added': '1',
    'x-hop': ['1, 2', '3'],
  });
  expect(fromEvent(http).headers.getAll('cookie')).toEqual(['a=1; b=2']);
});

test("a load balancer's keys and values stay apart, in any encoding", () => {
  const event = {
    ...events().albSingle,
    queryStringParameters: { 'a%3D=': 'x&y=%80', '': '', '?': '1' },
  };
  expect([...fromEvent(event, { encoding: 'latin1' }).query].flat()).toEqual([
    'a==',
    'x&y=€',
    '',
    '',
    '?',
    '1',
  ]);
  expect(() => fromEvent(events().rest, { encoding: 'latin1' })).toThrow('API Gateway has decoded');
});

test('header text comes back out as the same text', () => {
  const { http } = events();
  expect(fromEvent({ ...http, headers: { city: '東' } }).headers.get('city')).toBe('\xe6\x9d\xb1');
  holds([textFrom([...'aé©Ã東😀\ufffd\ufeff'], 5)], (city) => {
    const { headers } = fromEvent({ ...http, cookies: [], headers: { city } });
    expect(toResult(http, { headers }).headers).toEqual({ city });
  });
});

test('what cannot be read whole is refused', async () => {
  const { http, cloudfront } = events();
  expect(() => fromEvent({ ...http, headers: { a: '1\r\nb: 2' } })).toThrow(
    expect.objectContaining({ status: 400 }),
  );
  expect(() => fromEvent({ ...http, body: 'user=ann&tag=a' })).toThrow('is base64, but it is not');
  const { request } = cloudfront.Records[0].cf;
  request.body.inputTruncated = true;
  expect(() => fromEvent(cloudfront)).toThrow('cut the body short');
  delete request.body;
  await expect(readForm(cloudfront)).rejects.toThrow('Include body');
});

test.each([
  undefined,
  'event',
  {},
  { Records: [{ s3: {} }] },
  { requestContext: { routeKey: '$connect' } },
])('%j is no HTTP event', (event) => {
  for (const call of [fromEvent, toResult])
    expect(() => call(event, {})).toThrow(/API Gateway.*function URL.*ALB.*Lambda@Edge/);
});

test.each([
  [{ headers: {}, requestContext: { routeKey: '$connect', connectionId: 'a' } }, /WebSocket/],
  [{ body: 'a=1', requestContext: { eventType: 'MESSAGE', connectionId: 'a' } }, /WebSocket/],
  [{ type: 'TOKEN', methodArn: 'arn' }, /authorizer/],
  [{ Records: [{ eventSource: 'aws:sqs' }] }, /SQS/],
  [{ Records: [{ EventSource: 'aws:sns' }] }, /SNS/],
  [{ Records: [{ eventSource: 'aws:dynamodb' }] }, /dynamodb/],
  [{ 'detail-type': 'Scheduled Event' }, /EventBridge/],
  [{ context: { distributionId: 'a' }, request: {} }, /CloudFront Functions/],
])('%j is named', async (event, kind) => {
  for (const call of [fromEvent, toResult, requestArgs])
    expect(() => call(event, {})).toThrow(kind);
  await expect(readForm(event)).rejects.toThrow(kind);
});

test.each([
  ['rest', { methodArn: 'arn' }],
  ['http', { routeArn: 'arn' }],
])("an authorizer's event of %s has a head, but no body and no HTTP result", async (shape, arn) => {
  const event = { ...events()[shape], type: 'REQUEST', body: undefined, ...arn };
  expect(fromEvent(event).query.getall('tag')).toEqual(TAGS);
  expect(() => toResult(event, {})).toThrow('authorizer');
  await expect(readForm(event)).rejects.toThrow('authorizer');
});

test('VPC Lattice has the query in a map, if not in the path', () => {
  const { path, query } = fromEvent({ ...events().lattice2, path: '/p' });
  expect([path, query.getall('tag')]).toEqual(['/p', TAGS]);
});

describe('a body that was decoded as text', () => {
  const sent = (type, body, more) => ({
    httpMethod: 'POST',
    path: '/',
    headers: { 'Content-Type': type, ...more },
    body,
  });
  const upload = (head) =>
    sent(MULTIPART, body(part('name=a', '1'), part(`name=f${head}`, '\ufffdPNG')));

  test.each([
    upload('; filename=a.png\r\nContent-Type: image/png'),
    upload('; filename=a.png'),
    sent(URLENCODED, 'a=\ufffd', { 'Content-Length': '3' }),
    sent(URLENCODED, 'a=\ufffd', { 'Content-Length': '3, 3' }),
    sent(URLENCODED, 'a=\ufffd', { 'Content-Length': ['3,3', '3'] }),
  ])('is refused if it has lost bytes: %j', async (event) => {
    expect(() => fromEvent(event)).toThrow('binary media types');
    await expect(readForm(event)).rejects.toThrow('binary media types');
  });

  test('as an image sent by itself has', () => {
    expect(() => fromEvent(sent('image/png', '\ufffdPNG'))).toThrow('binary media types');
  });

  test('but not if a joined length shows that it is whole', () => {
    const event = sent('image/png', '\ufffd', { 'Content-Length': '3, 3' });
    expect(fromEvent(event).body).toEqual(Buffer.from('\ufffd'));
  });

  test.each([
    upload(''),
    upload('; filename=a\r\nContent-Type: text/plain'),
    sent(URLENCODED, 'f=\ufffdPNG'),
    sent(URLENCODED, 'f=\ufffdPNG', { 'Content-Length': '8, 8' }),
  ])('is read if it is text, which may hold U+FFFD: %j', async (event) => {
    const value = new Map((await readForm(event)).entries()).get('f');
    expect(await (value.text?.() ?? value)).toBe('\ufffdPNG');
    expect(`${fromEvent(event).body}`).toBe(event.body);
  });
});

describe('toResult', () => {
  const result = (shape, options) =>
    toResult(events()[shape], { status: 201, headers: HEADERS, body: Buffer.of(255) }, options);
  const common = { statusCode: 201, body: '/w==', isBase64Encoded: true };
  const multiValueHeaders = { Vary: ['A', 'B'], 'Set-Cookie': COOKIES };
  const statusDescription = '201 Created';

  test.each([
    ['rest', { ...common, multiValueHeaders }],
    ['http', { ...common, headers: { Vary: 'A, B' }, cookies: COOKIES }],
    [
      'lattice1',
      { ...common, headers: { Vary: 'A, B', 'Set-Cookie': COOKIES[0], 'set-Cookie': 'b=2' } },
    ],
    ['alb', { ...common, multiValueHeaders, statusDescription }],
    [
      'albSingle',
      {
        ...common,
        headers: { Vary: 'A, B', 'Set-Cookie': COOKIES[0], 'set-Cookie': 'b=2' },
        statusDescription,
      },
    ],
    [
      'cloudfront',
      {
        status: '201',
        body: '/w==',
        bodyEncoding: 'base64',
        headers: {
          vary: [
            { key: 'Vary', value: 'A' },
            { key: 'vary', value: 'B' },
          ],
          'set-cookie': COOKIES.map((value) => ({ key: 'Set-Cookie', value })),
        },
      },
    ],
  ])('keeps every value for %s', (shape, expected) => {
    expect(result(shape, { varyCase: true })).toEqual(expected);
  });

  test('VPC Lattice takes a list of cookies in version 2 only', () => {
    expect(result('lattice2')).toEqual({
      ...common,
      headers: { Vary: 'A, B', 'Set-Cookie': COOKIES },
    });
    expect(() => result('lattice1')).toThrow('event structure V2');
  });

  test.each(Object.keys(events()))(
    'drops the fields of a connection and of framing, for %s',
    (shape) => {
      const headers = {
        Connection: 'X-Hop',
        'X-Hop': 1,
        'Keep-Alive': 1,
        'Transfer-Encoding': 'chunked',
        Trailer: 'a',
      };
      for (const more of [headers, { 'Content-Length': 9 }]) {
        const given = toResult(events()[shape], { headers: { ...more, A: 1 }, body: 'ok' });
        expect(Object.keys(given.multiValueHeaders ?? given.headers).join()).toMatch(/^a$/i);
      }
    },
  );

  describe.each(Object.keys(events()))('an answer to HEAD, for %s,', (shape) => {
    const event = JSON.parse(JSON.stringify(events()[shape]).replaceAll('"POST"', '"HEAD"'));
    const lengthsSent = (length, more) => {
      const given = toResult(event, { headers: { 'Content-Length': length }, ...more });
      return Object.values(given.multiValueHeaders ?? given.headers).flat();
    };

    if (shape === 'cloudfront') {
      test('leaves the length to CloudFront', () => expect(lengthsSent(9)).toEqual([]));
      return;
    }

    test.each([[9], ['9, 9'], [['9', '9,9']]])('keeps the length %j as one number', (length) => {
      expect(lengthsSent(length)).toEqual(['9']);
    });

    test('has no length with a 204, or with a body that AWS measures', () => {
      expect([lengthsSent(9, { status: 204 }), lengthsSent(9, { body: 'ok' })]).toEqual([[], []]);
    });

    test.each([
      ['3, 4', 'ERR_MULTIDICT_HEADER_CONFLICT'],
      [[3, 4], 'ERR_MULTIDICT_HEADER_CONFLICT'],
      ['', 'ERR_MULTIDICT_HEADER_VALUE'],
      [-1, 'ERR_MULTIDICT_HEADER_VALUE'],
    ])('refuses the length %j', (length, code) => {
      expect(() => lengthsSent(length)).toThrow(expect.objectContaining({ code }));
    });
  });

  test('names the setting that a second cookie needs', () => {
    expect(() => result('albSingle')).toThrow('lambda.multi_value_headers.enabled');
    const cookies = (count) =>
      toResult(
        events().albSingle,
        { headers: { 'Set-Cookie': Array(count).fill('a=1') } },
        { varyCase: true },
      );
    expect(Object.keys(cookies(512).headers)).toHaveLength(512);
    expect(() => cookies(513)).toThrow('cannot send 513');
  });

  test.each(Object.keys(events()))(
    'is safe for __proto__, and sends text as text, for %s',
    (shape) => {
      const given = toResult(events()[shape], { headers: [['__proto__', '1']], body: 'é' });
      expect([Object.keys(given.multiValueHeaders ?? given.headers), given.body]).toEqual([
        ['__proto__'],
        'é',
      ]);
    },
  );

  test.each([
    [{ statusCode: 404 }],
    [{ status: '404' }],
    [{ body: {} }],
    [{ headers: { a: '\n' } }],
    ['ok'],
  ])('refuses %j', (response) =>
    expect(() => toResult(events().rest, response)).toThrow(/^toResult: /),
  );
});

test.each([
  [{ body: { a: 1 } }, "the event's body must be a string, not"],
  [{ headers: { a: { b: 1 } } }, 'must be a string, not'],
])('an event written by hand with %j is refused, not turned into text', (fields, message) => {
  const event = { version: '2.0', rawPath: '/', requestContext: { http: { method: 'POST' } } };
  expect(() => fromEvent({ ...event, ...fields }).body).toThrow(message);
});
