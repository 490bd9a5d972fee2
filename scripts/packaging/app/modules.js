module.exports = {
  assert: require('node:assert/strict'),
  stream: require('node:stream'),
  main: require('multidict-native'),
  forms: require('multidict-native/forms'),
  werkzeug: require('multidict-native/werkzeug'),
  pesto: require('multidict-native/pesto'),
  collections: require('multidict-native/collections'),
};
