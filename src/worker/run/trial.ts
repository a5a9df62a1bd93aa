import type { ExampleResult } from "../../model/example.ts";
import type { Location } from "../../model/report.ts";
import type { Sighted, TrialResult } from "../../model/results.ts";
import { cut, LIMITS } from "../../source/limits.ts";
import { isThenable } from "../../spec/predicates.ts";
import type { RunningTest } from "../../spec/session.ts";
import { inspect } from "../../value/inspect.ts";
import { isInstance } from "../../value/privates.ts";
import { isEnvironment, isWithheld } from "../../value/secrets.ts";
import { type Answered, type Observation, verdictOf } from "../../verdict/verdict.ts";
import type { Operand } from "../instrument/operands.ts";
import { backtraceOf } from "../load/failure.ts";
import type { TestWatcher } from "../load/loader.ts";
import { diffOf, needsDiff } from "./diff.ts";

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

interface Evidence {
  thrown?: unknown;
  diff?: string[] | undefined;
  /** Where it happened, if nothing was thrown. */
  at?: Location;
}

/** The record of one test running against one implementation. */
export class Trial implements RunningTest, TestWatcher {
  readonly number: number;
  readonly setups: Map<object, unknown>;
  output = "";
  offSignature: string | undefined;
  /** Set when its result has been reported; what goes wrong afterwards is reported apart. */
  over = false;
  refutations = 0;
  example: ExampleResult | undefined;
  /** Whether it must not reach beyond this machine, and what it was kept from. */
  offline = false;
  refusal: string | undefined;
  /** What its exercises gave, where that was a promise. */
  readonly promises: unknown[] = [];
  readonly snapshots: Sighted[] = [];
  readonly #debug: boolean;
  #verified = false;
  /** The step that is under way, or that came to a false answer. */
  #step: (Operand["step"] & { from: number }) | undefined;
  readonly #onLate: ((trial: Trial) => void) | undefined;
  /** The left sides of comparisons that were promises, by their ids. */
  #promisedLeft: Map<number, Operand> | undefined;
  #verdict: TrialResult | undefined;
  #explanation: { message: string; thrown?: unknown; diff?: string[] } | undefined;
  readonly #operands = new Map<number, { text: string; value: unknown; printed: string | undefined; side: boolean }>();
  #printed = 0;
  /** Answers of predicates that the test has not taken yet. */
  #unanswered = 0;
  #strings: [string, string] | undefined;

  constructor(number: number, setups: Map<object, unknown>, debug: boolean, onLate?: (trial: Trial) => void) {
    this.#onLate = onLate;
    this.number = number;
    this.setups = setups;
    this.#debug = debug;
  }

  get settled(): boolean {
    return this.#verdict !== undefined;
  }

  /** The first verdict that is no success stands, also if the test catches what is thrown. */
  observe(seen: Observation, { thrown, diff, at }: Evidence = {}): void {
    // What follows from a refusal is no fault of the code.
    if (this.#verdict || this.refusal) return;
    const verdict = verdictOf(seen);
    if (verdict.outcome === "success") return;
    const frames = backtraceOf(thrown, this.#debug);
    this.adopt({ ...verdict, diff, backtrace: frames.length === 0 && at ? [{ ...at, name: "" }] : frames });
  }

  /** Takes over the result of what the test depends on. */
  adopt(result: TrialResult): void {
    this.#verdict ??= result;
    if (this.over) this.#onLate?.(this);
  }

  /** Ends the test. */
  stop(seen: Observation): never {
    const settled = new Settled(verdictOf(seen).message);
    this.observe(seen, { thrown: seen.event === "tried to exit" ? settled : undefined });
    throw settled;
  }

  reject(message: string): never {
    this.stop({ event: "misused", message });
  }

  verify(condition: unknown): void {
    this.#verified = true;
    if (condition === true) return;
    const { message, thrown, diff } = this.#explanation ?? {};
    const settled = new Settled("A verification failed.");
    this.observe(
      { event: "is refuted", printed: inspect(condition), explanation: message },
      {
        thrown: thrown ?? (this.#step ? undefined : settled),
        diff: diff ?? (this.#strings && diffOf(...this.#strings)),
      },
    );
    throw settled;
  }

  checked(whole: boolean, value: unknown): unknown {
    if (!whole) this.reject("An assertion is not complete, so it checks nothing. Call its matcher.");
    if (!isThenable(value)) return void (this.#verified = true);
    return Promise.resolve(value).then(() => void (this.#verified = true));
  }

  defer(cleanUp: () => void): void {
    this.setups.set({ cleanUp }, undefined);
  }

  answered(given: unknown, how: Pick<Answered, "feature" | "role" | "byName" | "exercised" | "hasty">): void {
    // An answer that is written and comes to `undefined` is still a false one.
    const value = given === undefined && this.#verified && !this.#step?.answers ? true : given;
    const { message, thrown, diff } = this.#explanation ?? {};
    const seen: Answered = {
      event: "answered",
      ...how,
      unawaited: this.#unanswered > 0,
      answer: value === true ? "true" : value ? "truthy" : "falsy",
      printed: value === true ? "true" : inspect(value),
      explanation: message,
    };
    const refuted = !value && verdictOf(seen).outcome === "bug";
    this.observe(seen, refuted ? { thrown, diff: diff ?? (this.#strings && diffOf(...this.#strings)) } : undefined);
  }

  explain(message: string, evidence?: { thrown: unknown } | { actual: unknown; expected: unknown }): void {
    this.refutations++;
    if (!evidence || "thrown" in evidence) this.#explanation = { message, ...evidence };
    else
      this.#explanation = {
        message,
        diff: this.#printed++ < PRINTED_OBJECTS ? diffOf(evidence.actual, evidence.expected) : [],
      };
  }

  expect(answer: Promise<boolean>): Promise<boolean> {
    this.#unanswered++;
    return Object.assign(new Answer((resolve) => resolve(answer)), { onTaken: () => this.#unanswered-- });
  }

  print(text: string): void {
    if (this.listening)
      this.output = cut(this.output + text.slice(0, LIMITS.outputCharacters + 1), LIMITS.outputCharacters);
  }

  get listening(): boolean {
    return this.output.length <= LIMITS.outputCharacters;
  }

  drop(value: unknown, mark: number, location: Location): void {
    if (isInstance(value, Promise) && !(value instanceof Answer))
      return void value.then((later) => this.drop(later, mark, location));
    if (mark === -2 && value === true) this.#verified = true;
    if (this.refutations <= mark || !(value === false || (Array.isArray(value) && value.includes(false)))) return;
    const { message, thrown, diff } = this.#explanation ?? {};
    if (mark === -2 && this.#step?.line === location.line)
      this.observe({ event: "is refuted", printed: "false", explanation: message }, { thrown, diff });
    else
      this.observe(
        { event: "dropped an answer", line: location.line, explanation: message },
        { thrown, diff, at: location },
      );
  }

  asked(answer: unknown): void {
    if (isInstance(answer, Promise)) this.stop({ event: "used a promise", operand: undefined });
  }

  #checkUse(id: number, operand: Operand, value: unknown): void {
    const { use, key, partner } = operand;
    const promise = isInstance(value, Promise);
    const mistaken =
      promise &&
      !(key !== undefined && key in value) &&
      (use === "call" || (use === "variable" && this.promises.includes(value)));
    if (partner === -1)
      return void (promise
        ? (this.#promisedLeft ??= new Map()).set(id, mistaken ? operand : { text: "" })
        : this.#promisedLeft?.delete(id));
    const left = partner === undefined ? undefined : this.#promisedLeft?.get(partner);
    const text = left ? !promise && left.text : mistaken && operand.text;
    if (text) this.observe({ event: "used a promise", operand: text });
  }

  see(id: number, operand: Operand, value: unknown): void {
    // The operands stay as they were when it went wrong.
    if (this.settled) return;
    const { text, against, step, ends, side = false } = operand;
    if (step) {
      this.#step = { ...step, from: id };
      this.#explanation = this.#strings = undefined;
      return;
    }
    if (ends) return void ((this.#step?.answers ? value : value !== false) && (this.#step = undefined));
    if (operand.use || operand.partner !== undefined) this.#checkUse(id, operand, value);
    if (typeof value === "string" && against !== undefined) {
      const left = this.#operands.get(against)?.value;
      if (typeof left === "string" && left !== value && needsDiff(left, value)) this.#strings = [left, value];
    }
    const mutable = typeof value === "object" && value !== null;
    if (typeof value === "function" || (mutable && (!text || this.#printed++ >= PRINTED_OBJECTS || isWithheld(value))))
      this.#operands.delete(id);
    else this.#operands.set(id, { text, value, side, printed: mutable ? inspect(value) : undefined });
  }

  /** Undefined for a success with nothing to tell. */
  result(): TrialResult | undefined {
    const { output, offSignature, example } = this;
    const snapshots = this.snapshots.length > 0 ? this.snapshots : undefined;
    if (!this.#verdict)
      return output || offSignature || example || snapshots
        ? { outcome: "success", output, offSignature, example, snapshots }
        : undefined;
    const step = this.#verdict.outcome === "bug" ? this.#step : undefined;
    const seen = [...this.#operands]
      .flatMap(([id, operand]) => (!step || (id > step.from && id < step.to) ? operand : []))
      .toSorted((a, b) => Number(b.side) - Number(a.side));
    const operands = new Map<string, { text: string; value: string }>();
    for (const { text, value, printed = inspect(value) } of seen) {
      if (text && text !== printed && !isEnvironment(printed))
        operands.set(`${text}\n${printed}`, { text, value: printed });
    }
    const told = { operands: [...operands.values()], expression: step?.text, line: step?.line };
    return { ...told, output, offSignature, example, snapshots, ...this.#verdict };
  }
}
