import jobs from '../jobs.js';
import * as modules from '../modules.mjs';

export default () => jobs(modules);
