import type { Bytes } from '../../engine/bytes';
import { adoptFields, type HeaderMap } from './header-map';
import { type ParseHeadOptions, scanHead } from './wire/head';

/** The head of an HTTP/1 message. */
export interface Head {
  /** The request line or status line, without its line end, one character per byte. */
  readonly startLine: string;
  /** The fields. */
  readonly headers: HeaderMap;
  /** The number of bytes up to and including the blank line: the body starts here. */
  readonly length: number;
}

/**
 * Parses the start line and fields at the front of `bytes`, strictly, for those who read a socket
 * themselves. Returns `undefined` while the blank line is yet to come. Throws a {@link ParseError},
 * or a {@link LimitError} as soon as a limit is passed. The result does not refer to `bytes`.
 *
 * @param bytes - Everything received so far. What follows the head is not looked at.
 *
 * @example
 * ```js
 * const head = parseHead(received, { resume: socket });
 * if (head) handle(head.startLine, head.headers, received.subarray(head.length));
 * ```
 */
export function parseHead(bytes: Bytes, options?: ParseHeadOptions): Head | undefined {
  const head = scanHead(bytes, options);
  return (
    head && { startLine: head.startLine, headers: adoptFields(head.fields), length: head.length }
  );
}
