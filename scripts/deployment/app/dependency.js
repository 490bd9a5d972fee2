module.exports = { HeaderMap: require('multidict-native').HeaderMap };
