import { SWITCH } from "../../../model/mutation.ts";
import { provide } from "../../../run/worker/load/hooks.ts";

export const NO_MUTANT = -1;

/** What has happened in one stretch of the user's code. */
export class Stretch {
  steps = 0;
  /** Whether it has come to the mutant that is on. */
  reached = false;
  /** The mutants that it has come to. They are listed only if it has no limit. */
  readonly mutants = new Set<number>();
  readonly limit: number;

  constructor(limit: number) {
    this.limit = limit;
  }

  get overran(): boolean {
    return this.steps > this.limit;
  }
}

/** Tells the code which mutant is on, and ends a loop by counting its steps. */
export class Switchboard {
  active = NO_MUTANT;
  #stretch = new Stretch(Infinity);

  constructor() {
    provide(SWITCH.value, (value: unknown) => value);
    provide(SWITCH.isOn, (mutant: number): boolean => {
      const stretch = this.#stretch;
      stretch.steps++;
      if (stretch.overran) throw new RangeError("The mutant does not end.");
      if (stretch.limit === Infinity) stretch.mutants.add(mutant);
      if (mutant !== this.active) return false;
      stretch.reached = true;
      return true;
    });
  }

  begin(limit: number): Stretch {
    this.#stretch = new Stretch(limit);
    return this.#stretch;
  }
}
