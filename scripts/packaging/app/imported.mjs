import * as modules from './modules.mjs';
import work from './work.js';

work(modules).then((backend) => console.log(JSON.stringify(backend)));
