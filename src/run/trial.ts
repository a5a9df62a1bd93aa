import { backtraceOf, thrownText } from "../load/failure.ts";
import type { Outcome } from "../report/report.ts";
import { cut, LIMITS } from "../source/limits.ts";
import type { Witness } from "../spec/session.ts";
import { inspect } from "../value/inspect.ts";
import { diffOf, needsDiff } from "./diff.ts";
import type { TrialResult } from "./plan.ts";

/** Objects are printed when they are seen, as they may change. In a long loop this many are worth it. */
const PRINTED_OBJECTS = 200;

/** Thrown to end a test whose outcome is settled. */
class Settled extends Error {}

/** A predicate's promise. `await` calls `then` on a subclass, which tells an awaited answer from a merely truthy one. */
class Answer extends Promise<boolean> {
  static override readonly [Symbol.species] = Promise;
  onTaken: (() => void) | undefined;

  // oxlint-disable-next-line unicorn/no-thenable -- It is a promise.
  override then<A, B>(
    fulfilled?: ((answer: boolean) => A | PromiseLike<A>) | null,
    rejected?: ((thrown: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    if (this.onTaken) void super.then(this.onTaken, this.onTaken);
    this.onTaken = undefined;
    return super.then(fulfilled, rejected);
  }
}

/** The record of one test running against one implementation. */
export class Trial implements Witness {
  readonly number: number;
  readonly setups: Map<object, unknown>;
  output = "";
  misfit: string | undefined;
  /** Answers of predicates that the test has not taken yet. */
  unanswered = 0;
  /** Set when its result has been reported; what goes wrong afterwards is reported apart. */
  over = false;
  readonly #debug: boolean;
  #verdict: TrialResult | undefined;
  #explanation: { message: string; thrown?: unknown; diff?: string[] } | undefined;
  readonly #operands = new Map<number, { text: string; value: unknown; printed: string | undefined }>();
  #printed = 0;
  #strings: [string, string] | undefined;

  constructor(number: number, setups: Map<object, unknown>, debug: boolean) {
    this.number = number;
    this.setups = setups;
    this.#debug = debug;
  }

  get settled(): boolean {
    return this.#verdict !== undefined;
  }

  get failed(): boolean {
    return this.settled || this.#explanation !== undefined;
  }

  /** The first outcome that is settled stands, also if the test catches what is thrown. */
  settle(result: TrialResult, thrown?: unknown): void {
    this.#verdict ??= { ...result, backtrace: backtraceOf(thrown, this.#debug) };
  }

  stop(outcome: Outcome, message: string): never {
    const settled = new Settled(message);
    this.settle({ outcome, message }, outcome === "bug" ? settled : undefined);
    throw settled;
  }

  reject(message: string): never {
    this.stop("bad-test", message);
  }

  threw(outcome: Outcome, lead: string, thrown: unknown): void {
    if (!this.settled) this.settle({ outcome, message: `${lead} ${thrownText(thrown)}` }, thrown);
  }

  /** The answer was falsy. */
  refute(answer: unknown): void {
    const { message, thrown, diff } = this.#explanation ?? {};
    const plain =
      answer === undefined
        ? "The test answered undefined. Does it lack a return?"
        : `The test answered ${inspect(answer)}.`;
    this.settle(
      { outcome: "bug", message: message ?? plain, diff: diff ?? (this.#strings && diffOf(...this.#strings)) },
      thrown,
    );
  }

  explain(message: string, evidence?: { thrown: unknown } | { actual: unknown; expected: unknown }): void {
    if (!evidence || "thrown" in evidence) this.#explanation = { message, ...evidence };
    else
      this.#explanation = {
        message,
        diff: this.#printed++ < PRINTED_OBJECTS ? diffOf(evidence.actual, evidence.expected) : [],
      };
  }

  expect(answer: Promise<boolean>): Promise<boolean> {
    this.unanswered++;
    return Object.assign(new Answer((resolve) => resolve(answer)), { onTaken: () => this.unanswered-- });
  }

  print(text: string): void {
    if (this.listening)
      this.output = cut(this.output + text.slice(0, LIMITS.outputCharacters + 1), LIMITS.outputCharacters);
  }

  get listening(): boolean {
    return this.output.length <= LIMITS.outputCharacters;
  }

  see(text: string, value: unknown, id: number, against: number | undefined): void {
    if (typeof value === "string" && against !== undefined) {
      const left = this.#operands.get(against)?.value;
      if (typeof left === "string" && left !== value && needsDiff(left, value)) this.#strings = [left, value];
    }
    const mutable = typeof value === "object" && value !== null;
    if (typeof value === "function" || (mutable && (!text || this.#printed++ >= PRINTED_OBJECTS)))
      this.#operands.delete(id);
    else this.#operands.set(id, { text, value, printed: mutable ? inspect(value) : undefined });
  }

  /** Undefined for a success with nothing to tell. */
  result(): TrialResult | undefined {
    const { output, misfit } = this;
    if (!this.#verdict) return output || misfit ? { outcome: "success", output, misfit } : undefined;
    const operands = new Map<string, { text: string; value: string }>();
    for (const { text, value, printed = inspect(value) } of this.#operands.values()) {
      if (text && text !== printed) operands.set(`${text}\n${printed}`, { text, value: printed });
    }
    return { ...this.#verdict, operands: [...operands.values()], output, misfit };
  }
}
