import type { ExampleResult } from "../../../model/example.ts";
import type { Location } from "../../../model/report.ts";
import type { SnapshotCall, TrialResult } from "../../../model/results.ts";
import { cut, LIMITS } from "../../../base/limits.ts";
import type { RunningTest } from "../spec/session.ts";
import { inspect } from "../value/inspect.ts";
import { isInstance } from "../value/privates.ts";
import { type Answered, type Observation, verdictOf } from "../../verdict.ts";
import { AssertionLog } from "../assertions/watcher.ts";
import type { Operand } from "../instrument/tests/operands.ts";
import { withoutEdits } from "../instrument/undo.ts";
import { backtraceOf, thrownText } from "../load/failure.ts";
import type { DropMark, TestWatcher } from "../load/test-hooks.ts";
import { diffOf } from "./diff.ts";
import { OperandLog } from "./operand-log.ts";
import { WatchedPromise } from "./taken.ts";

/** Thrown to end a test whose outcome is settled. */
class Settled extends Error {}

interface Evidence {
  thrown?: unknown;
  diff?: string[] | undefined;
  /** Where it happened, if nothing was thrown. */
  at?: Location;
}

/** How a test has used its placeholders by its end, and what its source says of it. */
export interface Usage extends Pick<Answered, "feature" | "role" | "byName" | "exercised" | "missedPromise"> {
  checksTypes: boolean;
  onlyAnswers: boolean;
}

/** Code that is written for the compiler alone may run into any of these. */
const OF_NO_MATTER_TO_TYPES = new Set<Observation["event"]>([
  "threw",
  "left an error",
  "used a promise",
  "has the wrong receiver",
  "is no function",
  "cannot reach",
  "misplaced a placeholder",
]);

const { queueMicrotask, setImmediate } = globalThis;

/** The record of one test running against one implementation. */
export class Trial implements RunningTest, TestWatcher {
  readonly number: number;
  readonly setups: Map<object, unknown>;
  readonly assertions = new AssertionLog();
  /** The promises that its exercises have returned. */
  readonly promises: unknown[] = [];
  readonly snapshots: SnapshotCall[] = [];
  output = "";
  offSignature: string | undefined;
  /** Says which limit has cut a check short, if one has. */
  limit: string | undefined;
  /** Set when its result has been reported. What goes wrong afterwards is reported apart. */
  over = false;
  answers = 0;
  example: ExampleResult | undefined;
  /** Whether it must not reach beyond this machine, and what it was kept from. */
  offline = false;
  refusal: string | undefined;
  /** For an example: returns true for an observation that shows a limit of Manager, and no fault of the code. */
  excuses: ((seen: Observation, thrown: unknown) => boolean) | undefined;
  /** Set for a test that consists of declarations and checks of types. */
  forCompiler = false;
  /** Set if its fault is only that it has checked nothing. One input of a property test may do that. */
  checkedNothing = false;
  /** Whether a fake clock is running. */
  hasClock = false;

  readonly #debug: boolean;
  readonly #onLate: ((trial: Trial) => void) | undefined;
  readonly #operands = new OperandLog();
  #verdict: TrialResult | undefined;
  /** Why the last predicate was false. */
  #explanation: { message: string; thrown?: unknown; diff?: string[] } | undefined;
  /** How many verification statements and assertions have held. */
  #verifications = 0;
  /** The value of `answers` after the last predicate that was false. */
  #lastFalse = 0;
  /** The predicates' promises that the test has not awaited yet. */
  #unawaited = 0;
  /** For each call of `advanceAsync` that is not awaited: whether the test has checked anything before time moved. */
  readonly #advances = new Set<() => boolean>();
  /** A false answer of a callback of the feature. It matters only if the test checks nothing else. */
  #givenAway: TrialResult | undefined;
  readonly #droppedPromises = new Map<Promise<unknown>, { mark: DropMark; location: Location }>();
  #ended = false;
  #onlyTypes = false;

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
  observe(seen: Observation, evidence: Evidence = {}): void {
    // What follows from a refusal is no fault of the code.
    if (this.#verdict || this.refusal || this.excuses?.(seen, evidence.thrown)) return;
    if (this.forCompiler && OF_NO_MATTER_TO_TYPES.has(seen.event) && !isAssertionError(evidence.thrown)) return;
    const result = this.#resultOf(seen, evidence);
    if (result.outcome !== "success") this.adopt(result);
  }

  #resultOf(seen: Observation, { thrown, diff, at }: Evidence): TrialResult {
    const isPending = this.promises.some((promise) => Bun.peek.status(promise) === "pending");
    const verdict = verdictOf(seen, isPending);
    if (verdict.outcome === "success") return verdict;
    const frames = backtraceOf(thrown, this.#debug);
    return { ...verdict, diff, backtrace: frames.length === 0 && at ? [{ ...at, name: "" }] : frames };
  }

  /** Takes over the result of something that the test depends on. */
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
    this.#verifications++;
    if (condition === true) return;
    const { message, thrown, diff } = this.#explanation ?? {};
    const settled = new Settled("A verification failed.");
    this.observe(
      { event: "is refuted", printed: inspect(condition), explanation: message },
      { thrown: thrown ?? (this.#operands.step ? undefined : settled), diff: diff ?? this.#operands.stringDiff },
    );
    throw settled;
  }

  held(): void {
    this.assertions.count++;
    this.#verifications++;
  }

  failed(thrown: unknown): void {
    if (thrown instanceof Settled) return;
    const result = this.#resultOf({ event: "caught an assertion", thrown: thrownText(thrown) }, { thrown });
    this.assertions.add(thrown, { ...this.#operands.told("step"), ...result });
    // After the test's end, nothing else would look at the log.
    if (this.#ended) queueMicrotask(() => this.#adoptFailedAssertion());
  }

  #adoptFailedAssertion(): void {
    const failure = this.assertions.firstFailure;
    if (failure && !this.#verdict) this.adopt(failure);
  }

  expectedError(thrown: unknown): void {
    this.assertions.excuse(thrown);
  }

  gave(promise: unknown): boolean {
    return this.promises.includes(promise);
  }

  defer(cleanUp: () => void): void {
    this.setups.set({ cleanUp }, undefined);
  }

  /** The test has come to its end, with this value. */
  answered(given: unknown, usage: Usage): void {
    this.#ended = true;
    this.#adoptFailedAssertion();
    const { miscount, typeChecks } = this.assertions;
    if (miscount) this.observe({ event: "states otherwise", message: miscount });
    if ([...this.#advances].some((isEarly) => isEarly())) this.observe({ event: "did not wait for the clock" });
    const verified = this.#verifications > 0;
    if (this.#givenAway && !verified) this.adopt(this.#givenAway);

    // An answer that is written and comes to `undefined` is still a false one.
    const gaveNothing = given === undefined && !this.#operands.step?.answers;
    this.#onlyTypes = gaveNothing && !verified && (usage.checksTypes || typeChecks > 0);
    if (this.#onlyTypes) return;
    const value = gaveNothing && verified ? true : given;
    const isEmpty = usage.exercised ? gaveNothing && !verified && !usage.onlyAnswers : gaveNothing || value === true;
    this.checkedNothing = isEmpty && !this.settled;
    this.#judge(value, usage);
  }

  #judge(value: unknown, usage: Usage): void {
    const { message, thrown, diff } = this.#explanation ?? {};
    const otherAnswer = value ? "truthy" : "falsy";
    const seen: Answered = {
      event: "answered",
      ...usage,
      unawaited: this.#unawaited > 0,
      answer: value === true ? "true" : otherAnswer,
      printed: value === true ? "true" : inspect(value),
      explanation: message,
    };
    const refuted = !value && verdictOf(seen).outcome === "bug";
    this.observe(seen, refuted ? { thrown, diff: diff ?? this.#operands.stringDiff } : undefined);
  }

  confirm(): void {
    this.answers++;
  }

  explain(message: string, evidence?: { thrown: unknown } | { actual: unknown; expected: unknown }): void {
    this.#lastFalse = ++this.answers;
    this.#lookAtDroppedPromises();
    if (!evidence || "thrown" in evidence) this.#explanation = { message, ...evidence };
    else
      this.#explanation = {
        message,
        diff: this.#operands.mayPrint() ? diffOf(evidence.actual, evidence.expected) : [],
      };
  }

  expect(answer: Promise<boolean>): Promise<boolean> {
    this.#unawaited++;
    return WatchedPromise.of(answer, () => this.#unawaited--);
  }

  advancing(advance: Promise<void>, begun: Promise<void>): Promise<void> {
    const checks = (): number => this.answers + this.#verifications;
    const before = checks();
    let isEarly = true;
    void begun.then(() => {
      isEarly = checks() > before;
    });
    const entry = (): boolean => isEarly;
    this.#advances.add(entry);
    return WatchedPromise.of(advance, () => this.#advances.delete(entry));
  }

  print(text: string): void {
    if (this.listening)
      this.output = cut(this.output + text.slice(0, LIMITS.outputCharacters + 1), LIMITS.outputCharacters);
  }

  get listening(): boolean {
    return this.output.length <= LIMITS.outputCharacters;
  }

  drop(value: unknown, mark: DropMark, location: Location): void {
    if (isInstance(value, Promise)) {
      // A predicate's promise that is dropped is reported as not awaited.
      if (!(value instanceof WatchedPromise)) this.#droppedPromises.set(value, { mark, location });
      if (this.#lastFalse > 0) this.#lookAtDroppedPromises();
      return;
    }
    const isCall = typeof mark === "number";
    if (isCall && value === true && this.answers > mark) this.#verifications++;
    const isFalse = value === false || (Array.isArray(value) && value.includes(false));
    if (!isFalse || (isCall && this.#lastFalse <= mark)) return;

    const { message: explanation, thrown, diff } = this.#explanation ?? {};
    const dropped: Observation = { event: "dropped an answer", line: location.line, explanation };
    if (mark === "given") this.#givenAway ??= this.#resultOf(dropped, { thrown, diff, at: location });
    else if (isCall && this.#operands.step?.line === location.line)
      this.observe({ event: "is refuted", printed: "false", explanation }, { thrown, diff });
    else this.observe(dropped, { thrown, diff, at: location });
  }

  /** Calling `then` on a dropped promise would hide a rejection that nothing handles, so it is only looked at. */
  #lookAtDroppedPromises(): void {
    if (this.#droppedPromises.size === 0) return;
    setImmediate(() => {
      for (const [promise, { mark, location }] of this.#droppedPromises) {
        const status = Bun.peek.status(promise);
        if (status !== "pending") this.#droppedPromises.delete(promise);
        if (status === "fulfilled") this.drop(Bun.peek(promise), mark, location);
      }
    });
  }

  asked(answer: unknown): void {
    if (isInstance(answer, Promise)) this.stop({ event: "used a promise", operand: undefined });
  }

  see(id: number, operand: Operand, value: unknown): void {
    // The operands stay as they were when it went wrong.
    if (this.settled) return;
    if (operand.step) {
      this.#operands.beginStep(id, operand.step);
      this.#explanation = undefined;
    } else if (operand.ends) this.#operands.endStep(value);
    else {
      const isUsed = operand.use || operand.partner !== undefined || operand.awaitsPartner;
      const misused = isUsed && this.#operands.misusedPromise(id, operand, value, this.promises);
      if (misused) this.observe({ event: "used a promise", operand: misused });
      this.#operands.add(id, operand, value);
    }
  }

  /** Returns undefined for a success with nothing to tell. */
  result(): TrialResult | undefined {
    const { output, example, limit } = this;
    const onlyTypes = this.#onlyTypes || undefined;
    // A call that is meant for the compiler may well break the signature.
    const offSignature = onlyTypes ? undefined : this.offSignature;
    const snapshots = this.snapshots.length > 0 ? this.snapshots : undefined;
    const told = { output, offSignature, example, snapshots, limit };
    if (!this.#verdict)
      return output || offSignature || example || snapshots || onlyTypes || limit
        ? { outcome: "success", ...told, onlyTypes }
        : undefined;
    const result = {
      ...this.#operands.told(this.#verdict.outcome === "bug" ? "step" : "test"),
      ...told,
      ...this.#verdict,
    };
    result.message &&= withoutEdits(result.message);
    result.operands = result.operands?.map(({ text, value }) => ({ text, value: withoutEdits(value) }));
    return result;
  }
}

function isAssertionError(thrown: unknown): boolean {
  return isInstance(thrown, Error) && thrown.name === "AssertionError";
}
