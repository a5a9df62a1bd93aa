import { type Lane, Shared } from "../../../model/protocol.ts";

const { add, compareExchange, load, notify, store, wait } = Atomics;
const { nanoseconds } = Bun;

/**
 * How the threads of `--jobs` share their work and their process. Each takes the next chain that is free. One that
 * changes the working directory or the time zone, which all have in common, runs alone to the end of its chain.
 */
class Gate {
  /** Milliseconds that this thread has waited for others. */
  waited = 0;
  #cells: Int32Array = new Int32Array(Shared.running + 1);
  #lane = 0;
  #untimed: (work: () => void) => void = (work) => work();

  get shared(): boolean {
    return this.#cells[Shared.lanes]! > 1;
  }

  /** A thread that replaces a lost one has its lane, and so its hold on the process. */
  join({ cells, number }: Lane, untimed: (work: () => void) => void): void {
    this.#cells = cells;
    this.#lane = number;
    this.#untimed = untimed;
  }

  /** The number of the next chain. */
  claim(): number {
    return add(this.#cells, Shared.next, 1);
  }

  enter(): void {
    if (!this.shared) return;
    for (;;) {
      store(this.#cells, Shared.running + this.#lane, 1);
      const owner = load(this.#cells, Shared.owner);
      if (owner === 0 || owner === this.#lane + 1) return;
      this.#pause();
      this.#waitWhile(Shared.owner, owner);
    }
  }

  alone(): void {
    const cells = this.#cells;
    if (!this.shared || load(cells, Shared.owner) === this.#lane + 1) return;
    this.#pause();
    for (;;) {
      const owner = compareExchange(cells, Shared.owner, 0, this.#lane + 1);
      if (owner === 0) break;
      this.#waitWhile(Shared.owner, owner);
    }
    for (let lane = 0; lane < cells[Shared.lanes]!; lane++) this.#waitWhile(Shared.running + lane, 1);
  }

  leave(): void {
    if (!this.shared) return;
    this.#pause();
    if (compareExchange(this.#cells, Shared.owner, this.#lane + 1, 0) === this.#lane + 1)
      notify(this.#cells, Shared.owner);
  }

  /** After this, a timer that a test has left cannot hold up the others. */
  close(): void {
    this.leave();
    this.#cells = new Int32Array(Shared.running + 1);
  }

  #pause(): void {
    store(this.#cells, Shared.running + this.#lane, 0);
    notify(this.#cells, Shared.running + this.#lane);
  }

  #waitWhile(cell: number, value: number): void {
    const start = nanoseconds();
    this.#untimed(() => {
      while (load(this.#cells, cell) === value) wait(this.#cells, cell, value);
    });
    this.waited += (nanoseconds() - start) / 1e6;
  }
}

export const gate = new Gate();
