/** A position that a sequence does not have. */
export class IndexError extends RangeError {
  override name = 'IndexError';
  /** Stable across releases, unlike the message. */
  readonly code: string = 'ERR_MULTIDICT_INDEX';
}

/** An argument of the right type that cannot be used, such as an item that is not in the list. */
export class ValueError extends Error {
  override name = 'ValueError';
  /** Stable across releases, unlike the message. */
  readonly code: string = 'ERR_MULTIDICT_VALUE';
}
