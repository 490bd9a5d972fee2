// Real work on every entry point. It is handed its modules, so that it runs however they were loaded.
module.exports = async function work({
  assert,
  stream,
  main,
  fields: values,
  proxy,
  lambda,
  forms,
  express,
  fastify,
  werkzeug,
  pesto,
  collections,
}) {
  const { CIMultiDict, hdrs, HeaderMap, MultiDict, ParseError, parseQuery, QueryDict } = main;

  const block = 'Set-Cookie: a=1\r\nHost: example.com\r\nSET-COOKIE: b=2\r\n\r\n';
  const headers = HeaderMap.parse(Buffer.from(block));
  assert.deepEqual(headers.getAll(hdrs.SET_COOKIE), ['a=1', 'b=2']);
  assert.equal(headers.toString(), block);
  assert.throws(() => HeaderMap.parse('Host : example.com\r\n'), ParseError);

  const large = new CIMultiDict(Array.from({ length: 3000 }, (_, i) => [`Key-${i % 1000}`, i]));
  for (let i = 0; i < 1000; i++)
    assert.deepEqual(large.getall(`KEY-${i}`), [i, i + 1000, i + 2000]);

  const query = `tag=a+b&pad=${'x'.repeat(100)}&tag=%E2%82%AC`;
  assert.deepEqual(parseQuery(query).getall('tag'), ['a b', '€']);
  assert.equal(parseQuery('name=%D6%D0', { encoding: 'gbk' }).get('name'), '中');
  assert.equal(new QueryDict(query).get('tag'), '€');

  const part = (name, value) =>
    `--X\r\nContent-Disposition: form-data; ${name}\r\n\r\n${value}\r\n`;
  const body = [
    part('name="a"', 1),
    part('name="f"; filename="f.txt"', 'text'),
    part('name="a"', 2),
    '--X--\r\n',
  ];
  const request = stream.Readable.from(body.map((text) => Buffer.from(text)));
  request.headers = { 'content-type': 'multipart/form-data; boundary=X' };
  const { fields, files } = await forms.readForm(request);
  assert.ok(fields instanceof MultiDict);
  assert.deepEqual(fields.getall('a'), ['1', '2']);
  assert.equal(files.size, 1);

  const upload = { headers: request.headers, body: body.join('') };
  const texts = [];
  for await (const one of forms.readParts(upload)) texts.push(await one.text());
  assert.deepEqual(texts, ['1', 'text', '2']);

  // Neither framework is installed.
  const posted = Object.assign(stream.Readable.from(body), { headers: request.headers });
  await new Promise((next) => express.form()(posted, new stream.PassThrough(), next));
  assert.ok(posted.body.f instanceof forms.UploadedFile);
  assert.deepEqual(express.queryParser({ nest: true })('a[b]=1'), { a: { b: '1' } });
  assert.match(
    String(await new Promise((done) => fastify.forms({ version: '5.0.0' }, { limits: {} }, done))),
    /no option "limits"/,
  );

  assert.deepEqual(values.parseCookies(['a=1', 'a=%32']).getall('a'), ['1', '2']);
  const received = {
    method: 'GET',
    url: 'http://a.test/x',
    rawHeaders: ['Host', 'b.test', 'TE', 'gzip'],
  };
  assert.deepEqual(proxy.forwardRequest(received).headers.toRaw(), ['Host', 'a.test']);
  const event = {
    rawPath: '/',
    rawQueryString: 'a=1&a=2',
    requestContext: { http: { method: 'GET' } },
  };
  assert.deepEqual(lambda.fromEvent(event).query.getall('a'), ['1', '2']);
  assert.deepEqual(lambda.toResult(event, { headers }).cookies, ['a=1', 'b=2']);

  const pairs = [
    ['n', '1'],
    ['n', '2'],
  ];
  const args = new werkzeug.MultiDict(pairs);
  assert.deepEqual(args.getlist('n', Number), [1, 2]);
  assert.throws(() => args.getone('absent'), main.KeyError);
  assert.deepEqual(new pesto.MultiDict(pairs).getlist('n'), ['1', '2']);
  assert.deepEqual(new collections.MultiDict(pairs).getlist('n'), ['1', '2']);
  assert.deepEqual([...new collections.OrderedSet([2, 1, 2])], [2, 1]);

  return main.backend;
};
