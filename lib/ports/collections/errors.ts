import type { Code } from '../../core/errors';

/** A position that a sequence does not have. */
export class IndexError extends RangeError {
  override name = 'IndexError';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_INDEX'> = 'ERR_MULTIDICT_INDEX';
}

/** An argument of the right type that cannot be used, such as an item that is not in the list. */
export class ValueError extends Error {
  override name = 'ValueError';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_VALUE'> = 'ERR_MULTIDICT_VALUE';
}

/** A queue had no item to give in the time allowed. */
export class Empty extends Error {
  override name = 'Empty';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_EMPTY'> = 'ERR_MULTIDICT_EMPTY';
}

/** A queue had no room for an item in the time allowed. */
export class Full extends Error {
  override name = 'Full';
  /** Stable across releases, unlike the message. */
  readonly code: Code<'ERR_MULTIDICT_FULL'> = 'ERR_MULTIDICT_FULL';
}
