// `npm run test:browser`: every test that needs Chromium, in one browser.
require('./forms');
require('./frameworks');
require('./proxy');
require('./downloads');
