const { fieldLists, randomBelow } = require('./inputs');

const BOUNDARY = '----WebKitFormBoundary7MA4YWxkTrZu0gW';
const MULTIPART = `multipart/form-data; boundary=${BOUNDARY}`;

/** A body as Chromium writes it. */
function bodyOf(count, content) {
  const head = (rest) => `--${BOUNDARY}\r\nContent-Disposition: form-data; ${rest}\r\n\r\n`;
  const fields = fieldLists(count, true)[0].map(
    ([name, value]) => `${head(`name="${name}"`)}${value}\r\n`,
  );
  const file = content
    ? [
        head('name="file"; filename="upload.bin"\r\nContent-Type: application/octet-stream'),
        content,
        '\r\n',
      ]
    : [];
  return Buffer.concat(
    [...fields, ...file, `--${BOUNDARY}--\r\n`].map((piece) => Buffer.from(piece)),
  );
}

function randomBytes(size) {
  const random = randomBelow();
  return Buffer.alloc(size).map(() => random(256));
}

const items = [0, 1].flatMap((at) =>
  Object.entries({ sku: `LMP-10${at}`, quantity: '2', note: 'gift wrap' }).map(([name, value]) => [
    `items[${at}][${name}]`,
    value,
  ]),
);

/** An order of 12 fields with bracket names, as a browser encodes it. */
const ORDER = String(
  new URLSearchParams([
    ['customer[name]', 'Zoë Martin'],
    ['customer[email]', 'zoe@shop.example'],
    ['customer[address][street]', '12 Rue des Lilas'],
    ['customer[address][city]', 'Lyon'],
    ...items,
    ['tags[]', 'new'],
    ['tags[]', 'sale'],
  ]),
);

/** Reads every value of a nested {@link ORDER}. */
function sumOfOrder({ customer, items, tags }) {
  const { name, email, address } = customer;
  let sum = name.length + email.length + address.street.length + address.city.length;
  for (const { sku, quantity, note } of items) sum += sku.length + quantity.length + note.length;
  return sum + tags[0].length + tags[1].length;
}

module.exports = { bodyOf, BOUNDARY, MULTIPART, ORDER, randomBytes, sumOfOrder };
