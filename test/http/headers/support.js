const { HeaderMap } = require('multidict-native');

const lenient = (input, limits) => HeaderMap.parse(input, { lenient: true, ...limits }).toRaw();
const utf16 = (text) => Buffer.from(text, 'utf16le');

function failure(input, options) {
  try {
    HeaderMap.parse(input, options);
  } catch (error) {
    return error;
  }
  return undefined;
}

module.exports = { failure, lenient, utf16 };
