// How soon input far over a limit is refused, on a small heap.
const MIB = 1024 * 1024;

function refusing(title, make, call) {
  const ours = ({ lib }) => {
    const input = make();
    function sample() {
      const start = performance.now();
      try {
        call(lib, input);
      } catch (error) {
        if (error instanceof lib.LimitError) return performance.now() - start;
        throw error;
      }
      throw new Error(`${title} was accepted`);
    }
    return { sample };
  };
  const flags = ['--max-old-space-size=128'];
  return { title: `refuse ${title}`, unit: 'ms', flags, ours, targets: [{ atMost: 10 }] };
}

const filled = (size, text) => () => Buffer.alloc(size, text);
const parse = (lib, input) => lib.HeaderMap.parse(input);
const parseQuery = (lib, input) => lib.parseQuery(input);

module.exports = [
  refusing('256 MiB of headers', filled(256 * MIB, 'a: 1\r\n'), parse),
  refusing('65,536 header fields', filled(MIB / 4, 'a:1\n'), parse),
  refusing(
    'a 256 MiB head with no end',
    () => Buffer.alloc(256 * MIB, 'a').fill('GET / HTTP/1.1\r\na: ', 0, 19),
    (lib, input) => lib.parseHead(input),
  ),
  refusing('a 256 MiB query', filled(256 * MIB, 'a'), parseQuery),
  refusing('4 million query fields', () => filled(8 * MIB, 'a&')().toString(), parseQuery),
];
