// Where each fuzz target starts, one character per byte. A scanner's first byte holds its settings.
// page_boundary.cc cuts these at every length, so each kind of run is longer than two vectors, and
// some queries longer than two of the decoder's blocks.
const RUN = 'abcdefghijklmnopqrstuvwxyz-ABCDEFGHIJKLMN';
const field = (marker, name, value) =>
  `${marker}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

module.exports = {
  headers: [
    '\x20Host: example.com\r\nAccept: */*\r\naccept:\ttext/html \r\nEmpty:\r\n\r\n',
    `\x20${RUN}: ${RUN}\n${RUN}_0!: caf\xe9\t${RUN}${' '.repeat(40)}\r\n`,
    `\x20a${' '.repeat(40)}: b\r\n`,
    '\x20a: 1\r\n folded\r\n',
    '\x02a:1\nb:2\nc:3\n\nbody',
  ],
  query: [
    '\x20q=desk+lamp&tag=a&tag=b&&flag&=x&a=b=c',
    `\x20${RUN}=${RUN}&${'%41'.repeat(14)}=${'+'.repeat(40)}`,
    `\x20a=${'%E6%9D%B1'.repeat(5)}%F0%9F%98%80${'\xf0\x9f\x98\x80'.repeat(10)}\xc3%A9`,
    '\x20%=%%2a%C3&%ED%A0%80=%F4%90%80%80%E0%80%zz%4',
    '\x02a&b&c',
    `\x20${'k=%41+'.repeat(30)}`,
  ],
  multipart: [
    `\xe4${field('--XB', 'a', RUN.repeat(4))}${field('--XB', 'caf\xe9', '\n--X')}--XB--\r\n`,
    `\xe1${'-'.repeat(80)}\r---\n----${field('\r\n---', '%22', '')}`,
    `\xe7${field('------WebKitFormBoundary7MA4YWxk', '=?', RUN).repeat(3)}`,
  ],
  folded: [
    `\x02${['Key', 'key', '', 'X-Amz-Meta-Checksum-Of-Part-1', 'x-amz-meta-checksum-of-part-1', 'k\xe9\xa0\x81', '@[`{'].join('\0')}`,
    `\x29\x01\x02\x07\x14${'\0'.repeat(24)}\x05\x06`,
    'K\0'.repeat(70),
  ],
  table: [
    `\0${'Key\\ key\\ other\\ '.repeat(8)}${'\x01\x02\x09'.repeat(30)}`,
    `\x01${'\x02\x28'.repeat(90)}`,
  ],
};
