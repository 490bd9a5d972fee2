// Fastify's `onProtoPoisoning` and `onConstructorPoisoning`, applied to a form as Fastify applies them to JSON.
import type { FastifyInstance } from 'fastify';
import { addFieldToError, malformed } from '../forms/errors';
import type { Form } from '../forms/form';
import { segmentsOf } from '../../http/query/brackets';

type Config = FastifyInstance['initialConfig'];

/** Both `__proto__` and `prototype` have this in them, and few other names do. */
const isSuspect = (name: string): boolean => name.includes('proto');

function hasSuspect(names: Iterable<string>): boolean {
  for (const name of names) if (isSuspect(name)) return true;
  return false;
}

function actionFor(path: readonly string[], config: Config): string {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = config;
  if (onProtoPoisoning !== 'ignore' && path.includes('__proto__')) return onProtoPoisoning;
  const isPoisoned = path.some((key, at) => key === 'constructor' && path[at + 1] === 'prototype');
  return isPoisoned ? onConstructorPoisoning : 'ignore';
}

/** The function that says which names of `form` go into `body`, or throws; `undefined` if all do. */
export function nameFilter(
  form: Form,
  nest: boolean | undefined,
  server: FastifyInstance,
): ((name: string) => boolean) | undefined {
  if (!hasSuspect(form.fields.keys()) && !hasSuspect(form.files.keys())) return undefined;
  return (name) => {
    const action = actionFor(nest ? segmentsOf(name) : [name], server.initialConfig);
    if (action !== 'error') return action !== 'remove';
    throw addFieldToError(malformed('a name has a forbidden prototype property'), name, undefined);
  };
}
