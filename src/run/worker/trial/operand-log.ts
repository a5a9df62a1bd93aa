import type { TrialResult } from "../../../model/results.ts";
import { inspect } from "../value/inspect.ts";
import { isInstance } from "../value/privates.ts";
import { isEnvironment, isWithheld } from "../value/secrets.ts";
import type { Operand } from "../instrument/tests/operands.ts";
import { diffOf, needsDiff } from "./diff.ts";

/** An object is printed when it is seen, as it may change later. In a long loop, only this many are worth that. */
const PRINTED_OBJECTS = 200;

interface Seen {
  text: string;
  value: unknown;
  printed: string | undefined;
  side: boolean;
}

type Step = NonNullable<Operand["step"]> & { from: number };

/** The values of a test's operands, and the step that it is at, to explain a failure with. */
export class OperandLog {
  /** The step that is under way, or that has come to a false answer. */
  step: Step | undefined;
  readonly #seen = new Map<number, Seen>();
  /** The left sides of comparisons that were promises, by their ids. The text is empty where that may be meant. */
  readonly #promisedLeft = new Map<number, string>();
  #printed = 0;
  /** The sides of the last comparison of two long strings that differed. */
  #strings: [string, string] | undefined;

  beginStep(id: number, step: NonNullable<Operand["step"]>): void {
    this.step = { ...step, from: id };
    this.#strings = undefined;
  }

  /** A step that has failed stays the current one. */
  endStep(value: unknown): void {
    const hasPassed = this.step?.answers ? !!value : value !== false;
    if (hasPassed) this.step = undefined;
  }

  /** Counts one more printed object, and says whether it is still worth printing. */
  mayPrint(): boolean {
    return this.#printed++ < PRINTED_OBJECTS;
  }

  add(id: number, { text, against, side = false }: Operand, value: unknown): void {
    if (typeof value === "string" && against !== undefined) {
      const left = this.#seen.get(against)?.value;
      if (typeof left === "string" && left !== value && needsDiff(left, value)) this.#strings = [left, value];
    }
    const mutable = typeof value === "object" && value !== null;
    const isLeftOut = typeof value === "function" || (mutable && (!text || !this.mayPrint() || isWithheld(value)));
    if (isLeftOut) this.#seen.delete(id);
    else this.#seen.set(id, { text, value, side, printed: mutable ? inspect(value) : undefined });
  }

  /** Returns an operand's text if a promise stands where a value is needed. `given` are the exercises' promises. */
  misusedPromise(id: number, operand: Operand, value: unknown, given: unknown[]): string | undefined {
    const { use, key, partner, text } = operand;
    const isPromise = isInstance(value, Promise);
    const isMistake =
      isPromise &&
      !(key !== undefined && key in value) &&
      (use === "call" || (use === "variable" && given.includes(value)));
    if (operand.awaitsPartner) {
      if (isPromise) this.#promisedLeft.set(id, isMistake ? text : "");
      else this.#promisedLeft.delete(id);
      return undefined;
    }
    const left = partner === undefined ? undefined : this.#promisedLeft.get(partner);
    // Two promises may be compared with each other.
    if (left !== undefined) return isPromise ? undefined : left || undefined;
    return isMistake ? text : undefined;
  }

  get stringDiff(): string[] | undefined {
    return this.#strings && diffOf(...this.#strings);
  }

  /** The operands as they are now: of the current step, or of the whole test. */
  told(scope: "step" | "test"): Pick<TrialResult, "operands" | "expression" | "line"> {
    const step = scope === "step" ? this.step : undefined;
    const seen = [...this.#seen]
      .flatMap(([id, operand]) => (!step || (id > step.from && id < step.to) ? operand : []))
      .toSorted((a, b) => Number(b.side) - Number(a.side));
    const operands = new Map<string, { text: string; value: string }>();
    for (const { text, value, printed = inspect(value) } of seen)
      if (text && text !== printed && !isEnvironment(printed))
        operands.set(`${text}\n${printed}`, { text, value: printed });
    return { operands: [...operands.values()], expression: step?.text, line: step?.line };
  }
}
