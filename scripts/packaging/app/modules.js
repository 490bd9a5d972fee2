module.exports = {
  assert: require('node:assert/strict'),
  stream: require('node:stream'),
  main: require('multidict-native'),
  fields: require('multidict-native/fields'),
  proxy: require('multidict-native/proxy'),
  lambda: require('multidict-native/lambda'),
  forms: require('multidict-native/forms'),
  express: require('multidict-native/express'),
  fastify: require('multidict-native/fastify'),
  werkzeug: require('multidict-native/werkzeug'),
  pesto: require('multidict-native/pesto'),
  collections: require('multidict-native/collections'),
};
