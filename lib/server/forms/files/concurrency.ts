/** Runs `work` when its turn comes. */
export type Limiter = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs work in the order given, with no more than `most` under way at once. */
export function limitConcurrency(most: number): Limiter {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (work) => {
    if (running < most) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next === undefined) running--;
      else next();
    }
  };
}
