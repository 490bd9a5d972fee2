// Each save or read of a file takes a descriptor, so only some run at once.
import { limitConcurrency, type Limiter } from './concurrency';

/** By default, Node does no more file operations than this at a time. */
const PER_FORM = 4;
/** Far more than one form can take, so that a form does not wait for the files of another. */
const PER_PROCESS = 64;

/** Gives a function that makes the limiter of one form. */
function limiters(): () => Limiter {
  const shared = limitConcurrency(PER_PROCESS);
  return () => {
    const own = limitConcurrency(PER_FORM);
    return (work) => own(() => shared(work));
  };
}

export const saveLimiter = limiters();
/** A save reads its file, and so would wait for itself under one limit. */
export const readLimiter = limiters();
