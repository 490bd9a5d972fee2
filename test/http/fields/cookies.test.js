const cookie = require('cookie');
const fc = require('fast-check');
const { HeaderMap, MultiDict } = require('multidict-native');
const {
  parseCookies,
  splitSetCookie,
  stringifyCookies,
  stringifyParameters,
} = require('multidict-native/fields');
const { holds, textFrom } = require('../../support/random');

const flat = (...args) => [...parseCookies(...args)].flat();
const anyText = textFrom([...';,="\\% \t\r\n\0aé中😀', '%41', '%C3'], 8);

describe('parseCookies', () => {
  test.each([
    // RFC 6265, section 3.1.
    ['SID=31d4d96e407aad42; lang=en-US', ['SID', '31d4d96e407aad42', 'lang', 'en-US']],
    [
      ['id=1', 'Id=2;id=3'],
      ['id', '1', 'Id', '2', 'id', '3'],
    ],
    [' a = 1 ;; \t;b=; ', ['a', '1', 'b', '']],
    ['alone; =x; =; a%20b=c=d', ['', 'alone', '', 'x', '', '', 'a%20b', 'c=d']],
    ['a="x%20y"; b="open; c=1', ['a', '"x y"', 'b', '"open', 'c', '1']],
    [
      'a=%E2%82%AC+; b=5%; c=%20%zz; d=%20%C3',
      ['a', '€+', 'b', '5%', 'c', '%20%zz', 'd', '%20%C3'],
    ],
    ['__proto__=%2541; a=\xa0', ['__proto__', '%41', 'a', '\xa0']],
    [undefined, []],
    [null, []],
  ])('reads %j', (lines, pairs) => {
    expect(parseCookies(lines)).toBeInstanceOf(MultiDict);
    expect(flat(lines)).toEqual(pairs);
  });

  test('decodes as told, and a decoder that throws costs no cookie', () => {
    expect(flat('a=%41', { decode: false })).toEqual(['a', '%41']);
    expect(flat('a=%41; b=YQ==', { decode: atob })).toEqual(['a', '%41', 'b', 'a']);
    expect(() => flat('', { decode: 'no' })).toThrow('decode must be a boolean or a function');
  });

  test('agrees with cookie on the first value of each name', () => {
    const value = textFrom([...'a=", é%', '%20', '%3b', '%C3%A9', '%E2'], 6);
    holds([fc.array(fc.tuple(fc.constantFrom('a', 'b', 'A', 'x y'), value))], (pairs) => {
      const line = pairs.map((pair) => pair.join('=')).join('; ');
      expect(parseCookies(line).toDict()).toEqual({ ...cookie.parseCookie(line) });
    });
  });
});

describe('stringifyCookies', () => {
  test('escapes only what it must', () => {
    const pairs = { id: [1, true], gone: undefined, a: 'x=/:; 5%', q: '"a b"', '': 'k=v' };
    expect(stringifyCookies(pairs)).toBe('id=1; id=true; a=x=/:%3B%205%25; q="a%20b"; k%3Dv');
  });

  test('is read back whole, and no value adds a cookie or a line', () => {
    holds([fc.array(fc.tuple(fc.constantFrom('a', 'a[b]', '', 'x y'), anyText))], (pairs) => {
      const line = stringifyCookies(pairs);
      expect(line).toMatch(/^[ -~]*$/);
      expect([...parseCookies(new HeaderMap({ Cookie: line }).getAll('cookie'))]).toEqual(pairs);
    });
  });

  test.each(['a=secret', 'a; secret', 'a\r\nsecret', ' a', 'a ', '中'])(
    'refuses the name %j',
    (name) => {
      expect(() => stringifyCookies([[name, '']])).toThrow(/^stringifyCookies: (?!.*secret).*name/);
    },
  );

  test('refuses half a character', () => {
    expect(() => stringifyCookies({ a: '\ud800' })).toThrow('holds half a UTF-16 character');
  });
});

describe('splitSetCookie', () => {
  const COOKIES = [
    'SID=31d4d96e407aad42; Path=/; Secure; HttpOnly',
    'lang=en-US; Expires=Wed, 09 Jun 2021 10:18:14 GMT',
    'old=; expires=Sunday, 06-Nov-94 08:49:37 GMT; path=/a,b',
    'quoted="a, b=c"; Max-Age=0',
    'json={"a":1,"b=":2}',
    'prefs=size=2,theme=dark; Path=/',
    'token=YQ==',
    'stray="open',
    'list[0]=a,b',
    'empty=',
    'tok=12ab,QUJD/Z2g==; Path=/',
    'tok=12ab,QUJDZ2g==',
    'next=a,https://h/p?x=1; Path=/',
    'express:sess=1',
    'id.ann@example.com=1',
  ];

  test.each([', ', ','])('undoes a join by %j', (comma) => {
    holds([fc.array(fc.constantFrom(...COOKIES))], (cookies) => {
      expect(splitSetCookie(cookies.join(comma))).toEqual(cookies);
    });
  });

  test('after a comma and a space, a name may hold anything but a slash', () => {
    expect(splitSetCookie('a=1, {id}=2, b/c=3,(d)=4')).toEqual(['a=1', '{id}=2, b/c=3,(d)=4']);
  });

  test('takes lines, and nothing', () => {
    expect(splitSetCookie(['a=1, b=2', '', 'c=3'])).toEqual(['a=1', 'b=2', 'c=3']);
    expect(splitSetCookie(undefined)).toEqual([]);
  });
});

describe('stringifyCookies with encode: false', () => {
  const raw = { encode: false };

  test('is the mirror of decode: false', () => {
    const line = 'sid=s%3Aab%2Bc; ids=1,2; j={"a": 1}; bare; =a=b; e=\xc3\xa9';
    expect(stringifyCookies(parseCookies(line, { decode: false }), raw)).toBe(line);
  });

  test.each(['1; admin=1', '1\r\nX: 1', '\0', ' 1', '1\t', '\u010a'])('refuses %j', (value) => {
    expect(() => stringifyCookies({ a: value }, raw)).toThrow(
      /^stringifyCookies: the value of "a" must be encoded/,
    );
  });
});

test('the writers warn of an option that they lack, and still serve as callbacks', () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
  expect([{ a: ' ' }, { b: ' ' }].map(stringifyCookies)).toEqual(['a=%20', 'b=%20']);
  expect(() => stringifyCookies({}, { encode: 0 })).toThrow('encode must be a boolean');
  expect(warn).not.toHaveBeenCalled();
  expect(stringifyCookies({ a: ' ' }, { decode: false, encode: String })).toBe('a=%20');
  expect(stringifyParameters('a', { b: 1 }, { quote: true })).toBe('a; b=1');
  expect(warn.mock.calls.map(([message]) => message.split(/[;,]/)[0])).toEqual([
    'stringifyCookies: there is no option "decode"',
    'stringifyCookies: encode must be a boolean',
    'stringifyParameters: there is no option "quote"',
  ]);
  warn.mockRestore();
});
