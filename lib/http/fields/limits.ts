import { overLimit, readLimit } from '../../core/limits';

/** Limits on a header block. Input over one is a {@link LimitError}; `Infinity` lifts it. */
export interface HeaderLimits {
  /** The most fields. Default: 2,000. */
  readonly maxFields?: number;
  /** The most bytes. Default: 256 KiB. */
  readonly maxBytes?: number;
}

const DEFAULT_LIMITS = { maxFields: 2000, maxBytes: 256 * 1024 };
const TOO_LARGE = 431;

/** The names of {@link HeaderLimits}. */
export const LIMIT_OPTIONS = ['maxFields', 'maxBytes'];

/** Validates the limits and fills in their defaults. The caller checks for unknown options. */
export function limitsOf(method: string, options?: HeaderLimits): Required<HeaderLimits> {
  if (options === undefined) return DEFAULT_LIMITS;
  return {
    maxFields: readLimit(method, 'maxFields', options.maxFields, DEFAULT_LIMITS.maxFields),
    maxBytes: readLimit(method, 'maxBytes', options.maxBytes, DEFAULT_LIMITS.maxBytes),
  };
}

export function tooManyFields(method: string, maxFields: number): Error {
  return overLimit(method, 'header fields', 'maxFields', maxFields, TOO_LARGE);
}

export function tooManyBytes(method: string, maxBytes: number): Error {
  return overLimit(method, 'bytes of headers', 'maxBytes', maxBytes, TOO_LARGE);
}

/** The error for a field value with more cookies, members or parameters than `maxFields`. */
export function tooManyMembers(method: string, maxFields: number): Error {
  return overLimit(method, 'members', 'maxFields', maxFields, TOO_LARGE);
}
