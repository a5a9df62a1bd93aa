import { EventEmitter } from "node:events";
import { LIMITS } from "../../../base/limits.ts";
import { isWithheld } from "../value/secrets.ts";
import { Snapshot } from "../value/snapshot.ts";

/**
 * The arguments and receivers that one implementation is given in a chain of tests. They may come from outside the
 * test, so they are put back before the next implementation runs.
 */
export class Fixtures {
  /** Set once a test has handed over more objects than are kept. */
  isFull = false;
  readonly #snapshot = new Snapshot([]);

  /** Call this before the implementation gets the values. */
  keep(values: unknown[]): void {
    if (this.#snapshot.objects.size < LIMITS.restoredObjects) this.#snapshot.add(values, { skip: isLive });
    else this.isFull = true;
  }

  restore(): void {
    this.#snapshot.restore();
  }
}

/** The fields of a stream, a server or a mock mirror state in the runtime, which cannot be put back with them. */
function isLive(object: object): boolean {
  return object instanceof EventEmitter || object instanceof EventTarget || isWithheld(object);
}
