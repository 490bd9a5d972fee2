const { loadAddon } = require('../../lib/engine/loader');

/** The addon's own exports, for the tests in test/engine/addon, which only the native run includes. */
const addon = loadAddon();
if (typeof addon === 'string') throw new Error(addon);

module.exports = { addon };
