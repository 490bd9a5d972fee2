// `npm run test:proxy`: createProxy between real clients and servers, on loopback. It needs
// curl, nginx and openssl.
require('./heads');
require('./bodies');
require('./load');
require('./failures');
require('./connections');
require('./private-connections');
require('./http2');
require('./dispatchers');
require('./upgrades');
require('./options');
require('./async-hooks');
require('./hook-errors');
require('./nginx');
require('./programs');
require('./frameworks');
