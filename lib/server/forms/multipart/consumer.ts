import type { Consumer } from '../body/pump';
import type { Settings } from '../options';
import type { PartValidator } from '../rules/part-validator';
import { Splitter } from './splitter';

type Wait = () => Promise<void> | undefined;

/**
 * The consumer of a multipart body, which feeds `validator`.
 *
 * @param afterChunk - Is called once the parts of a chunk have been passed on. Its promise is awaited.
 * @param afterEnd - The same, for the end of the body.
 */
export function multipartConsumer(
  boundary: string | undefined,
  settings: Settings,
  validator: PartValidator,
  afterChunk: Wait,
  afterEnd?: Wait,
): Consumer {
  const splitter = new Splitter(boundary, settings, validator);
  const run = (step: () => void, after: Wait | undefined): Promise<void> | undefined =>
    validator.run(step)?.then(after) ?? after?.();
  return {
    write: (chunk) => run(() => splitter.write(chunk), afterChunk),
    end: () => run(() => splitter.end(), afterEnd),
  };
}
