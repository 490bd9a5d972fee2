export { IndexError, ValueError } from '../errors';
