import { KeyError } from '../../core/errors';

/** A key that the client had to send is missing. Uncaught, Express and Fastify answer it with 400. */
export class BadRequestKeyError extends KeyError {
  override name = 'BadRequestKeyError';
  /** The HTTP status to answer with. */
  readonly status: number = 400;
  /** The same as `status`, under the name that some frameworks read. */
  readonly statusCode: number = 400;
  /** Tells Koa that the message may be shown to the client. */
  readonly expose: boolean = true;
}
