const { createHash } = require('node:crypto');

/** Digests of what each `errors` mode, and the encoder, make of all short and some long inputs. */
function survey(name, { istr, stringifyQuery }) {
  const decode = (bytes, errors = 'replace') => String(istr(bytes, name, errors));
  const orNone = (work) => {
    try {
      return work();
    } catch (error) {
      return error.code;
    }
  };
  const encode = (text) => orNone(() => stringifyQuery({ '': text }, { encoding: name }));
  const digest = (parts) =>
    createHash('sha1').update(parts.join('|'), 'utf16le').digest('hex').slice(0, 12);
  const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
  const multiByte = /^(gb|big5|euc|shift|iso-2022|utf)/.test(name);
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 0x7fffffff) % items.length];
  const jumble = (items) => range(0, pick(range(0, 7))).flatMap(() => pick(items));

  const inputs = range(0, 255).map((byte) => [byte]);
  // One input a lead byte: two LFs end whatever sequence is open.
  const rows = (prefix, leads) =>
    leads.map((lead) => range(0, 255).flatMap((trail) => [...prefix, lead, trail, 10, 10]));
  if (multiByte) {
    inputs.push(...rows([], range(0x80, 0xff)));
    const edges = [0, 0x0e, 0x1b, 0x21, 0x24, 0x28, 0x30, 0x39, 0x40, 0x42, 0x5c, 0x7e, 0x7f, 0x80];
    edges.push(0x81, 0x84, 0x8e, 0x8f, 0x90, 0xa1, 0xbf, 0xd8, 0xdc, 0xe3, 0xf0, 0xfe, 0xff);
    // U+FFFD as UTF-8, UTF-16 and gb18030 spell it.
    edges.push([0xef, 0xbf, 0xbd], [0xfd, 0xff], [0xff, 0xfd], [0x84, 0x31, 0xa4, 0x37]);
    for (const set of ['(B', '(J', '(I', '$@', '$B']) edges.push([27, ...Buffer.from(set)]);
    for (let count = 0; count < 5000; count++) inputs.push(jumble(edges));
  }
  if (name === 'euc-jp') inputs.push(...rows([0x8f], range(0xa0, 0xff)));
  if (name === 'iso-2022-jp') inputs.push(...rows([27, 0x24, 0x42], range(0x20, 0x7f)));
  if (name === 'gb18030') {
    for (const first of [0x81, 0x82, 0x83, 0x84, 0x8f, 0x90, 0xe3]) {
      for (const second of range(0x30, 0x39)) {
        const fours = (third) => range(0x30, 0x39).flatMap((last) => [first, second, third, last]);
        inputs.push(range(0x81, 0xfe).flatMap(fours));
      }
    }
  }
  const inMode = (errors) =>
    digest(inputs.map((bytes) => orNone(() => decode(Uint8Array.from(bytes), errors))));
  const decoded = ['replace', 'ignore', 'strict'].map(inMode);
  if (name.startsWith('utf')) return decoded.join(' ');

  // Every character that could have a place, with the ones that the encoders treat specially.
  const points = new Set(inputs.flatMap((bytes) => [...decode(Uint8Array.from(bytes))]));
  const extra = multiByte ? [...range(0xe780, 0xe870), 0xe5e5, 0x2212, 0x203e, 0x10ffff] : [];
  for (const point of [...range(0, 0x17f), ...extra]) points.add(String.fromCodePoint(point));
  const texts = [...points, '\ud800', 'a\udc00'];
  for (let count = 0; count < 300; count++) texts.push(jumble([...'a\\~¥‾あｱ中']).join(''));
  return [...decoded, digest(texts.map(encode))].join(' ');
}

module.exports = { survey };
