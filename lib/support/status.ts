/** What an error has by which frameworks choose their answer. */
export interface Answerable {
  readonly status: number;
  readonly statusCode: number;
  /** Whether the message may be shown to the client. */
  readonly expose: boolean;
}

/** Gives an error its HTTP status, under each name by which Express, Fastify, Koa and Nest read it. */
export function withStatus<E extends Error>(
  error: E,
  status: number,
  code?: string,
): E & Answerable {
  if (code !== undefined) Object.assign(error, { code });
  return Object.assign(error, { status, statusCode: status, expose: status < 500 });
}

/** To a framework, a falsy error is none, and some strings are commands. */
export function asError(method: string, thrown: unknown): Error {
  if (typeof thrown === 'object' && thrown !== null) return thrown as Error;
  return new Error(`${method}: stopped by ${String(thrown)}`, { cause: thrown });
}
