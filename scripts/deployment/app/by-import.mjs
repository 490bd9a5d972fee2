import jobs from './jobs.js';
import * as modules from './modules.mjs';

jobs(modules).then((backend) => console.log(JSON.stringify(backend)));
