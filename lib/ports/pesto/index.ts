/**
 * pesto's multidict. Its stream classes are in `multidict-native/forms`.
 *
 * @module multidict-native/pesto
 */
export { MultiDict } from './multidict';
