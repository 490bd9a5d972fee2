import { throwOnUnknownOptions } from '../../core/options';
import { type FormOptions, FormReader, FRAMEWORK_OPTIONS } from '../forms/framework/reader';
import { type QueryOptions, queryReader } from '../forms/framework/shape';

/** The options of the plugin, and of a route's `config.form`. */
export interface FormsOptions extends FormOptions {
  /** Also sets `request.query`, read by these options. Default: that is left to Fastify. */
  readonly query?: QueryOptions;
}

export const METHOD = 'forms';
const OPTIONS = [...FRAMEWORK_OPTIONS, 'query'];

/** The inherited options that `given` would contradict, each as `undefined`. */
function cancelledBy(given: FormsOptions, outer: FormsOptions | undefined): object {
  const wantsFiles = outer?.only === 'urlencoded' && Object.keys(given.files ?? {}).length > 0;
  return {
    ...(given.nest === false && { maxDepth: undefined }),
    ...(wantsFiles && { only: undefined }),
  };
}

/** The options in force for an instance or a route, checked. */
export class Setup {
  readonly reader: FormReader;
  readonly readQuery: ReturnType<typeof queryReader> | undefined;
  private readonly options: FormsOptions;
  private readonly routes = new WeakMap<object, Setup>();

  constructor(given: FormsOptions, outer?: Setup) {
    throwOnUnknownOptions(METHOD, given, OPTIONS);
    const overrides = Object.entries(given).filter(([, value]) => value !== undefined);
    this.options = {
      ...outer?.options,
      ...cancelledBy(given, outer?.options),
      ...Object.fromEntries(overrides),
    };
    const { query, ...rest } = this.options;
    this.reader = new FormReader(METHOD, rest);
    this.readQuery = query === undefined ? undefined : queryReader(`${METHOD}: query`, query);
  }

  forRoute(given: FormsOptions | false | undefined): Setup {
    if (given === undefined || given === false) return this;
    let setup = this.routes.get(given);
    if (setup === undefined) this.routes.set(given, (setup = new Setup(given, this)));
    return setup;
  }
}
