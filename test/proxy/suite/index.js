// `npm run test:proxy`: createProxy between real clients and servers, on loopback.
require('./heads');
require('./bodies');
require('./failures');
require('./connections');
require('./options');
require('./programs');
require('./frameworks');
