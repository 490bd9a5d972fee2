// One request as each source of Lambda's events presents it, by AWS's guides:
//
//   POST /p?tag=a+b&tag=%2541,c     Cookie: a=1; b=2     X-Hop: 1, 2     X-Hop: 3     user=ann&tag=a
const TYPE = 'application/x-www-form-urlencoded';
const body = { body: Buffer.from('user=ann&tag=a').toString('base64'), isBase64Encoded: true };
const last = (lists) =>
  Object.fromEntries(Object.entries(lists).map(([name, values]) => [name, values.at(-1)]));
const lower = { 'content-type': [TYPE], cookie: ['a=1; b=2'], 'x-hop': ['1, 2', '3'] };
const spelt = { 'Content-Type': [TYPE], Cookie: ['a=1; b=2'], 'X-Hop': ['1, 2', '3'] };
const [sent, decoded] = [{ tag: ['a+b', '%2541,c'] }, { tag: ['a b', '%41,c'] }];
const alb = {
  requestContext: { elb: { targetGroupArn: 'arn' } },
  httpMethod: 'POST',
  path: '/p',
  ...body,
};

module.exports = () =>
  structuredClone({
    rest: {
      requestContext: { identity: { sourceIp: '192.0.2.1' }, stage: 'live' },
      resource: '/p',
      httpMethod: 'POST',
      path: '/p',
      headers: last(spelt),
      multiValueHeaders: spelt,
      queryStringParameters: last(decoded),
      multiValueQueryStringParameters: decoded,
      ...body,
    },
    http: {
      version: '2.0',
      requestContext: { http: { method: 'POST', path: '/p', sourceIp: '192.0.2.1' } },
      rawPath: '/p',
      rawQueryString: 'tag=a+b&tag=%2541,c',
      queryStringParameters: { tag: 'a b,%41,c' },
      cookies: ['a=1', 'b=2'],
      headers: { 'content-type': TYPE, 'x-hop': '1, 2,3' },
      ...body,
    },
    alb: { ...alb, multiValueHeaders: lower, multiValueQueryStringParameters: sent },
    albSingle: { ...alb, headers: last(lower), queryStringParameters: last(sent) },
    lattice1: {
      method: 'POST',
      raw_path: '/p',
      headers: { ...last(lower), 'x-hop': '1, 2, 3' },
      query_string_parameters: last(decoded),
      body: body.body,
      is_base64_encoded: true,
    },
    lattice2: {
      version: '2.0',
      method: 'POST',
      path: '/p?tag=a+b&tag=%2541,c',
      headers: lower,
      queryStringParameters: decoded,
      requestContext: { serviceArn: 'arn', targetGroupArn: 'arn' },
      ...body,
    },
    cloudfront: {
      Records: [
        {
          cf: {
            request: {
              method: 'POST',
              uri: '/p',
              querystring: 'tag=a+b&tag=%2541,c',
              headers: Object.fromEntries(
                Object.entries(spelt).map(([key, values]) => [
                  key.toLowerCase(),
                  values.map((value) => ({ key, value })),
                ]),
              ),
              body: { data: body.body, encoding: 'base64', inputTruncated: false },
            },
          },
        },
      ],
    },
  });
