import type { Attempt, MutantStatus } from "../../model/mutation.ts";

/** Keeps the account of the mutants to try. One has survived only when every try that was planned for it has ended. */
export class Ledger {
  readonly fates: Record<number, MutantStatus> = {};
  /** Whether any test reaches a mutant, even one that is not to be tried. */
  isAnyReached = false;
  /** For each mutant whose fate is open, how many tries are left. */
  readonly #open: Map<number, number>;
  readonly #total: number;
  readonly #onProgress: (done: number, total: number, mutant: number) => void;

  constructor(mutants: number[], onProgress: (done: number, total: number, mutant: number) => void) {
    this.#open = new Map(mutants.map((mutant) => [mutant, 0]));
    this.#total = mutants.length;
    this.#onProgress = onProgress;
  }

  isOpen(mutant: number): boolean {
    return this.#open.has(mutant);
  }

  get openCount(): number {
    return this.#open.size;
  }

  plan(mutant: number): void {
    this.isAnyReached = true;
    if (this.isOpen(mutant)) this.#open.set(mutant, this.#open.get(mutant)! + 1);
  }

  /** Call it once all tries are planned. */
  closeUnreached(): void {
    for (const [mutant, tries] of this.#open) if (tries === 0) this.#close(mutant, "uncovered");
  }

  record({ mutant, result }: Attempt): void {
    const tries = this.#open.get(mutant);
    if (tries === undefined) return;
    if (result === "killed" || result === "timeout") this.#close(mutant, result);
    else if (tries > 1) this.#open.set(mutant, tries - 1);
    else this.#close(mutant, "survived");
    this.#onProgress(this.#total - this.#open.size, this.#total, mutant);
  }

  #close(mutant: number, status: MutantStatus): void {
    this.fates[mutant] = status;
    this.#open.delete(mutant);
  }
}
