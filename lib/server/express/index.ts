/**
 * Forms and queries for Express 4 and 5, and for Connect. It does not load Express.
 *
 * @module multidict-native/express
 */
import type { Form } from '../forms/form';

export type { FormOptions } from '../forms/framework/reader';
export type { QueryOptions } from '../forms/framework/shape';
export { form } from './form';
export { query, queryParser } from './query';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- the way in which Express is extended
  namespace Express {
    interface Request {
      /** The form, if `form()` has read one. */
      form?: Form;
    }
  }
}
