const { LimitError, ParseError } = require('multidict-native');
const fields = require('multidict-native/fields');
const { holds, textFrom } = require('../../support/random');

const { parseDirectives, parseForwarded, parseLinks, parseList } = fields;
const flat = (dictionary) => [...dictionary].flat();

test.each([
  // RFC 9110, sections 5.6.1.2, 5.5 and 13.1.2.
  ['foo , ,bar,charlie', ['foo', 'bar', 'charlie']],
  [',   ,', []],
  ['"Sat, 04 May 1996", "Wed, 14 Sep 2005"', ['"Sat, 04 May 1996"', '"Wed, 14 Sep 2005"']],
  [
    ['W/"xyzzy", "a,b"', '', '\t* '],
    ['W/"xyzzy"', '"a,b"', '*'],
  ],
  ['a;q="\\",";b, c', ['a;q="\\",";b', 'c']],
  [undefined, []],
])('parseList reads %j', (lines, members) => expect(parseList(lines)).toEqual(members));

test('parseDirectives keeps flags, values and repeats', () => {
  const directives = parseDirectives(['Public,max-age=5', 'private="a, b" , max-age = 6, e=']);
  expect(flat(directives)).toEqual([
    'Public',
    true,
    'max-age',
    '5',
    'private',
    'a, b',
    'max-age',
    '6',
    'e',
    '',
  ]);
  expect(directives.get('public')).toBe(true);
});

test.each([
  ['max-age=0; no-store', ['max-age', '0', 'no-store', true]],
  ['max-age=31536000; includeSubDomains', ['max-age', '31536000', 'includeSubDomains', true]],
  [';no-cache;, private="a;b" ;e=;', ['no-cache', true, 'private', 'a;b', 'e', '']],
])('a semicolon separates the directives of %j', (line, pairs) => {
  expect(flat(parseDirectives(line))).toEqual(pairs);
});

test.each([
  ['max-age=0 no-store', ['max-age', '0', 'no-store', true]],
  ['no-store\tmax-age = 0 private="a b"', ['no-store', true, 'max-age', '0', 'private', 'a b']],
])('so does a space in %j', (line, pairs) => {
  expect(flat(parseDirectives(line))).toEqual(pairs);
  expect(() => parseDirectives(line, { maxFields: 1 })).toThrow('more than 1 member');
});

describe.each(['\r\n ', '\n\t', '\r\n   '])('a line folded by %j', (fold) => {
  test.each([
    ['parseCookies', '~a=1;~b=x~y~'],
    ['splitSetCookie', 'a=1;~Expires=Wed,~09 Jun 2027,~b=2'],
    ['parseList', '~a,~"b,~c"~,~d~'],
    ['parseParameters', 'text/html~;~a~=~1;~b="x~y"'],
    ['parseParameters', 'text/html,~text/html'],
    ['parseDirectives', 'max-age=1~,~private="a,~b"'],
    ['parseForwarded', 'for=a;~proto=https~,~for=b'],
    ['parseLinks', '</a>;~rel="previous";~title*=UTF-8\'de\'x,~</b>;~rel=next~'],
  ])('is white space to %s in %j', (method, text) => {
    const plain = fields[method](text.replaceAll('~', fold.replace(/\r?\n/, '')));
    const folded = text.replaceAll('~', fold);
    expect([fields[method](folded), fields[method]([folded])]).toEqual([plain, plain]);
  });
});

test.each([
  // RFC 7239, sections 4 and 7.1.
  ['for="_gazonk"', [['for', '_gazonk']]],
  ['For="[2001:db8:cafe::17]:4711"', [['For', '[2001:db8:cafe::17]:4711']]],
  [
    'for=192.0.2.60;proto=http;by=203.0.113.43',
    [['for', '192.0.2.60', 'proto', 'http', 'by', '203.0.113.43']],
  ],
  [
    ['for=192.0.2.43', 'for="[2001:db8:cafe::17]", for=unknown'],
    [
      ['for', '192.0.2.43'],
      ['for', '[2001:db8:cafe::17]'],
      ['for', 'unknown'],
    ],
  ],
  [';for=a; host="x,for=b";, ;', [['for', 'a', 'host', 'x,for=b']]],
])('parseForwarded reads %j', (lines, hops) => {
  expect(parseForwarded(lines).map(flat)).toEqual(hops);
});

test.each([
  // RFC 8288, section 3.5.
  [
    '<http://example.com/TheBook/chapter2>; rel="previous"; title="previous chapter"',
    [['http://example.com/TheBook/chapter2', 'rel', 'previous', 'title', 'previous chapter']],
  ],
  [
    `</TheBook/chapter2>; title*=UTF-8'de'letztes%20Kapitel, </TheBook/chapter4>; title*=UTF-8'de'n%c3%a4chstes%20Kapitel`,
    [
      ['/TheBook/chapter2', 'title', 'letztes Kapitel'],
      ['/TheBook/chapter4', 'title', 'nächstes Kapitel'],
    ],
  ],
  [
    ['</a,b;c="d>; crossorigin; t="<,>"', '<>'],
    [['/a,b;c="d', 'crossorigin', '', 't', '<,>'], ['']],
  ],
  [
    '<a>; anchor=<#b>; t=1<2; u=5; v = "x <y>", <c>',
    [['a', 'anchor', '<#b>', 't', '1<2', 'u', '5', 'v', 'x <y>'], ['c']],
  ],
])('parseLinks reads %j', (lines, links) => {
  expect(parseLinks(lines).map(({ value, parameters }) => [value, ...flat(parameters)])).toEqual(
    links,
  );
});

test.each([
  ['parseList', ['a', 'b, "c', 'd"'], 'a quote that never closes', 2, 3],
  ['parseDirectives', 'a="b" c', 'text where a delimiter belongs', 1, 6],
  ['parseDirectives', 'a[0]=1', 'a name that is not a token', 1, 1],
  ['parseParameters', 'text/html;a[0]=x', 'a name that is not a token', 1, 11],
  ['parseForwarded', 'for/=a', 'a name that is not a token', 1, 3],
  ['parseDirectives', '=1', 'a name that is not a token', 1, 0],
  ['parseForwarded', 'for="a, for=b', 'a quote that never closes', 1, 4],
  ['parseForwarded', '192.0.2.43', 'a name without a value', 1, 10],
  ['parseLinks', '/a; rel=next', 'a link that does not start with <', 1, 0],
  ['parseLinks', '</a; rel=x, </b>', 'a < that never closes', 1, 0],
  ['parseLinks', '</a> rel=x', 'text where a delimiter belongs', 1, 5],
  ['parseLinks', '<a>; rel=next <b>; rel=last', 'a link without a comma before it', 1, 14],
  ['parseLinks', '<a>; t="<"; rel=next<b;x=1>', 'a link without a comma before it', 1, 20],
  ['parseLinks', '<a>; rel= <b>', 'a link without a comma before it', 1, 10],
  ['parseLinks', '<a>;\r\n rel=next\r\n <b>', 'a link without a comma before it', 1, 18],
  ['parseLinks', '<a>;\r\nrel=next', 'a name that is not a token', 1, 4],
  ['parseParameters', 'a;\n b="c', 'a quote that never closes', 1, 6],
])('%s refuses %j', (method, lines, cause, line, offset) => {
  const message = expect.stringContaining(`${method}: ${cause}`);
  expect(() => fields[method](lines)).toThrow(expect.objectContaining({ message, line, offset }));
});

describe.each([
  ['parseCookies', '', 'a=1;'],
  ['splitSetCookie', '', 'a=1, '],
  ['parseList', '', 'a,'],
  ['parseParameters', 'v', ';a=1'],
  ['parseDirectives', '', 'a,'],
  ['parseDirectives', '', 'a;'],
  ['parseForwarded', '', 'a=1,'],
  ['parseForwarded', '', 'a=1;'],
  ['parseLinks', '', '<>,'],
  ['parseLinks', '<>', ';a'],
])('%s of %j and %j repeated', (method, start, piece) => {
  const parse = fields[method];

  test('has exact limits, which can be lifted', () => {
    for (const [option, atLimit, more] of [
      ['maxFields', start + piece.repeat(2000), piece],
      ['maxBytes', (start + piece).padEnd(256 * 1024), ' '],
    ]) {
      parse(atLimit);
      parse(atLimit + more, { [option]: Infinity });
      expect(() => parse(atLimit + more)).toThrow(LimitError);
      expect(() => parse(atLimit + more)).toThrow(expect.objectContaining({ option, status: 431 }));
    }
  });

  test('refuses wrong arguments', () => {
    for (const lines of [5, {}, ['a', 1]]) {
      expect(() => parse(lines)).toThrow(`${method}: expected a string or an array of strings`);
    }
    expect(() => parse('', { max: 1 })).toThrow(`${method}: there is no option "max"`);
  });

  test('gives a result or a ParseError for any text, and cookies always a result', () => {
    holds([textFrom([...'a=;,"\\<>*\' %\n'], 12)], (text) => {
      try {
        parse(text);
      } catch (error) {
        expect([method.includes('Cookie'), error instanceof ParseError]).toEqual([false, true]);
      }
    });
  });
});
