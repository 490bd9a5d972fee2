type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** `is<T>()(value)` compiles only if the type of `value` is exactly `T`. */
export declare function is<Wanted>(): <T>(
  value: T,
  ...mismatch: Same<T, Wanted> extends true ? [] : [never]
) => void;
