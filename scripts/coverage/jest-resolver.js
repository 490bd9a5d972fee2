const { compiledPathOf } = require('./compiled');

module.exports = (request, options) => compiledPathOf(options.defaultResolver(request, options));
