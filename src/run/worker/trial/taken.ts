/** A promise that notices when it is awaited. `await` calls `then` on a subclass of Promise, and not on a plain one. */
export class WatchedPromise<T> extends Promise<T> {
  static override readonly [Symbol.species] = Promise;
  #onTaken: (() => void) | undefined;

  /** `onTaken` is called when the promise settles, if something has awaited it. */
  static of<T>(promise: Promise<T>, onTaken: () => void): Promise<T> {
    const watched = new WatchedPromise<T>((resolve) => resolve(promise));
    watched.#onTaken = onTaken;
    return watched;
  }

  // oxlint-disable-next-line unicorn/no-thenable -- It is a promise.
  override then<A, B>(
    fulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    rejected?: ((thrown: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    if (this.#onTaken) void super.then(this.#onTaken, this.#onTaken);
    this.#onTaken = undefined;
    return super.then(fulfilled, rejected);
  }
}
