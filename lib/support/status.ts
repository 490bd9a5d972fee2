/** What an error has by which frameworks choose their answer. */
export interface Answerable {
  readonly status: number;
  readonly statusCode: number;
  /** Whether the message may be shown to the client. */
  readonly expose: boolean;
}

/** An alias of `status`, so that every framework sees a change that the application makes to either. */
const STATUS_CODE: PropertyDescriptor & ThisType<{ status: number }> = {
  configurable: true,
  enumerable: true,
  get(): number {
    return this.status;
  },
  set(status: number): void {
    this.status = status;
  },
};

/** Gives an error its HTTP status, under each name by which Express, Fastify, Koa and Nest read it. */
export function withStatus<E extends Error>(
  error: E,
  status: number,
  code?: string,
): E & Answerable {
  if (code !== undefined) Object.assign(error, { code });
  Object.assign(error, { status, expose: status < 500 });
  return Object.defineProperty(error, 'statusCode', STATUS_CODE) as E & Answerable;
}

/** To a framework, a falsy error is none, and some strings are commands. */
export function asError(method: string, thrown: unknown): Error {
  if (typeof thrown === 'object' && thrown !== null) return thrown as Error;
  return new Error(`${method}: stopped by ${String(thrown)}`, { cause: thrown });
}
