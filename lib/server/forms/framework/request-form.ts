// The form that was read for a request. Other plugins use the name `form` too, so that is only a copy.
import type { Form } from '../form';

export const FORM: unique symbol = Symbol('form');

/** The form that Express's middleware or Fastify's plugin has read for a request. */
export function formOfRequest(request: object): Form | undefined {
  return (request as { [FORM]?: Form })[FORM];
}

/** Sets the form of a request. A `form` of another plugin's that is read-only stays as it is. */
export function setFormOfRequest(request: object, form: Form): void {
  (request as { [FORM]?: Form })[FORM] = form;
  Reflect.set(request, 'form', form);
}
