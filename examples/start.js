// The program behind `npm start`: a tour over loopback or, given a file, that file's fields.
const { isUtf8 } = require('node:buffer');
const fs = require('node:fs');
const path = require('node:path');
const { getSystemErrorMap } = require('node:util');
const { HeaderMap, istr, LimitError } = require('multidict-native');
const { tour } = require('./tour');

const USAGE = 'usage: npm start [-- FILE], where FILE holds saved or pasted HTTP headers';
// Above the default, because `curl -i` saves the body too.
const MAX_BYTES = 8 * 1024 * 1024;
const TOUR_TIMEOUT = 30_000;

function fail(message, exitCode = 1) {
  console.error(message);
  process.exitCode = exitCode;
}

/** Reads one byte more than is allowed, so that a file of any size is refused at once. */
async function readFile(file) {
  // npm runs scripts in the package's root, and notes where the user was.
  const where = path.resolve(process.env.INIT_CWD ?? '', file);
  const chunks = await fs.createReadStream(where, { end: MAX_BYTES }).toArray();
  return Buffer.concat(chunks);
}

function causeOf(error) {
  if (error.syscall !== undefined) return getSystemErrorMap().get(error.errno)?.[1] ?? error.code;
  // The rest is advice for programmers.
  const message = error instanceof LimitError ? error.message.split(';')[0] : error.message;
  return message.replace('HeaderMap.parse: ', '');
}

/** A value is one character per byte, and the terminal wants text. */
function readable(file, name, value) {
  const bytes = Buffer.from(value, 'latin1');
  if (isUtf8(bytes)) return bytes.toString();
  console.error(`${file}: the value of ${name} is not UTF-8, and is shown as windows-1252`);
  return istr(bytes, 'windows-1252');
}

async function printFields(file) {
  let headers;
  try {
    headers = HeaderMap.parse(await readFile(file), { lenient: true, maxBytes: MAX_BYTES });
  } catch (error) {
    return fail(`${file}: ${causeOf(error)}`);
  }
  if (headers.isEmpty()) return fail(`${file}: no header fields`);
  for (const [name, value] of headers) console.log(`${name}: ${readable(file, name, value)}`);
}

async function main(args) {
  if (args[0] === '--help' || args[0] === '-h') return console.log(USAGE);
  if (args.length > 1) return fail(USAGE, 2);
  if (args.length === 1) return printFields(args[0]);
  setTimeout(() => {
    fail('the loopback requests did not finish in time');
    process.exit();
  }, TOUR_TIMEOUT).unref();
  return tour();
}

main(process.argv.slice(2));
