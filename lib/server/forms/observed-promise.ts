/** A promise that knows whether anything waits for it. `await` calls `then` on a subclass, so it counts too. */
export class ObservedPromise<T> extends Promise<T> {
  isObserved = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  /** Follows `promise`. Its rejection is never reported as unhandled: that is left to the caller. */
  static following<T>(promise: Promise<T>): ObservedPromise<T> {
    const follower = new ObservedPromise<T>((resolve, reject) => promise.then(resolve, reject));
    follower.catch(() => {});
    follower.isObserved = false;
    return follower;
  }

  override then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isObserved = true;
    return super.then(onFulfilled, onRejected);
  }
}
