import type { Subject } from "../../../model/plan.ts";
import { allowsResult, allowsThrow, type Promised } from "../spec/signature.ts";
import { className, inspect } from "../value/inspect.ts";
import { isInstance, isObject } from "../value/privates.ts";
import { OWN } from "../value/secrets.ts";
import type { TestSource } from "../instrument/tests/test-source.ts";
import type { Access } from "./access.ts";
import type { Fixtures } from "./fixtures.ts";
import type { Trial } from "./trial.ts";

export interface Exercise {
  receiver: unknown;
  /** What it gave, or threw if `threw`. */
  result: unknown;
  threw: boolean;
  output: string;
}

/** What `BM(…)` gives: a call that is yet to be made. */
export class BenchmarkCall {
  readonly managerItem = "benchmark";
  readonly callee: Function;
  readonly receiver: unknown;
  readonly args: unknown[];
  readonly construct: boolean;

  constructor(callee: Function, receiver: unknown, args: unknown[], construct: boolean) {
    this.callee = callee;
    this.receiver = receiver;
    this.args = args;
    this.construct = construct;
  }

  make(): unknown {
    return this.construct ? construct(this.callee, this.args) : apply(this.callee, this.receiver, this.args);
  }
}

export interface ChainState {
  subject: Subject;
  access: Access;
  promised: Promised[];
  /** The last completed exercise of the chain. */
  last: Exercise | undefined;
  /** Set if the feature has alternatives. */
  fixtures?: Fixtures | undefined;
}

const { apply, construct } = Reflect;
const CALLABLE = new Set(["function", "method", "constructor", "class"]);

/** Makes the placeholders of one trial, and watches how the test uses them. */
export class TrialPlaceholders {
  /** The trial's own last exercise. */
  own: Exercise | undefined;
  gavePromise = false;
  /** Whether the test has read what belongs to an earlier test's exercise. */
  followed = false;
  readonly #state: ChainState;
  readonly #trial: Trial;
  readonly #source: TestSource;
  readonly #early = new Set<string>();
  #outputFrom = 0;

  constructor(state: ChainState, trial: Trial, source: TestSource) {
    this.#state = state;
    this.#trial = trial;
    this.#source = source;
  }

  /** What the test is called with. */
  static for(watch: TrialPlaceholders): object {
    return new Given(watch);
  }

  direct(name: "UT" | "BM"): unknown {
    const { subject, access } = this.#state;
    if (subject.kind === "section") this.#misplaced(`A section has no feature for ${name} to stand for.`);
    if (subject.side === "instance") this.#misplaced(`${subject.name} needs a receiver: write on(receiver).${name}.`);
    return name === "UT" ? this.#feature(access.owner) : this.#benchmark(access.owner);
  }

  on(receiver: unknown): object {
    const { subject, access } = this.#state;
    if (subject.side !== "instance")
      this.#misplaced(`${subject.name} is no instance member, so it takes no receiver: write UT alone.`);
    const { owner } = access;
    if (receiver == null || (typeof owner === "function" && !(Object(receiver) instanceof owner))) {
      const actual = isObject(receiver) ? `an instance of ${className(receiver)}` : inspect(receiver);
      this.#trial.stop({ event: "has the wrong receiver", feature: subject.name, receiver: actual });
    }
    this.#state.fixtures?.keep([receiver]);
    return Object.defineProperties(
      { [OWN]: true },
      {
        UT: {
          get: () => this.#feature(receiver),
          set: (value) => {
            const assign = (): unknown => {
              access.set(receiver, value);
              return value;
            };
            this.#exercise(receiver, assign, { checkSignature: false });
          },
        },
        BM: { get: () => this.#benchmark(receiver) },
      },
    );
  }

  earlier(name: "RETURN" | "RECEIVER" | "OUTPUT"): unknown {
    const exercise = this.own ?? this.#state.last;
    if (!this.own) {
      this.#early.add(name);
      this.followed = true;
    }
    if (!exercise) {
      if (this.#source.role !== "follow-up") this.#tooEarly(name);
      this.#trial.stop({ event: "follows nothing" });
    }
    if (name === "RECEIVER") return exercise.receiver;
    if (name === "OUTPUT") return exercise.output;
    if (exercise === this.own) this.collect();
    if (exercise.threw) this.#trial.stop({ event: "follows a throw" });
    return exercise.result;
  }

  /** Records the result of the last exercise's promise. It only peeks, so a rejection stays unhandled. */
  collect(): void {
    const { own } = this;
    if (!own || own.threw || !isInstance(own.result, Promise) || Bun.peek.status(own.result) === "pending") return;
    const promise = own.result;
    own.threw = Bun.peek.status(promise) === "rejected";
    own.result = Bun.peek(promise);
    own.output = this.#trial.output.slice(this.#outputFrom);
    if (!this.#state.promised.some((promised) => typeof promised === "function" && promise instanceof promised))
      this.#check(own);
  }

  /** Leaves the test's exercise to its follow-ups, if that is complete. `ended` is false if the test was cut off. */
  handOn(ended: boolean): void {
    this.collect();
    const { own } = this;
    const failed = !!own?.threw && this.#trial.settled;
    if (failed) this.#trial.offSignature = undefined;
    if (own || this.#source.role !== "follow-up")
      this.#state.last = ended && own && !failed && !isInstance(own.result, Promise) ? own : undefined;
  }

  #misplaced(message: string): never {
    this.#trial.stop({ event: "misplaced a placeholder", message });
  }

  #tooEarly(name: string): never {
    this.#trial.reject(`It reads ${name} before its own exercise. Read ${name} in a test of its own, after this one.`);
  }

  #feature(receiver: unknown): unknown {
    const { subject, access } = this.#state;
    const declared = CALLABLE.has(subject.kind);
    const read = (): unknown => access.get(receiver);
    const value = declared ? read() : this.#exercise(receiver, read, { checkSignature: !this.#source.calls });
    if (typeof value !== "function") return declared ? this.#absent() : value;
    if (!declared && !this.#source.calls) return value;
    return new Proxy(value, {
      apply: (_, self, args) => {
        // `UT.call(other)` chooses its own `this`; `on(receiver).UT()` passes the object that `on` gave.
        const chosen =
          self === undefined || self instanceof Given || (isObject(self) && Object.hasOwn(self, "BM"))
            ? receiver
            : self;
        this.#state.fixtures?.keep(args);
        return this.#exercise(chosen, () => apply(value, chosen, args));
      },
      construct: (_, args, as) => {
        this.#state.fixtures?.keep(args);
        const make = (): unknown => construct(value, args, as.prototype === value.prototype ? value : as);
        return this.#exercise(receiver, make) as object;
      },
      get: (_, key, self) => {
        const property: unknown = Reflect.get(value, key);
        return key === Symbol.hasInstance && self !== value
          ? (instance: unknown): boolean => instance instanceof value
          : property;
      },
    });
  }

  #absent(): never {
    this.#trial.stop({ event: "is no function", feature: this.#state.subject.name });
  }

  #benchmark(receiver: unknown): (...args: unknown[]) => BenchmarkCall {
    const { subject, access } = this.#state;
    const callee = subject.kind === "accessor" ? undefined : access.get(receiver);
    if (typeof callee === "function") {
      return (...args) =>
        new BenchmarkCall(callee, receiver, args, subject.kind === "class" || subject.kind === "constructor");
    }
    if (CALLABLE.has(subject.kind)) this.#absent();
    return this.#trial.reject(`${subject.name} is not a function, so it cannot be benchmarked.`);
  }

  #exercise(receiver: unknown, action: () => unknown, { checkSignature = true } = {}): unknown {
    for (const name of this.#early)
      if (name !== "RECEIVER" || receiver !== this.#state.last?.receiver) this.#tooEarly(name);
    this.#early.clear();
    this.collect();
    const from = this.#trial.output.length;
    const exercise: Exercise = { receiver, result: undefined, threw: true, output: "" };
    this.own = exercise;
    try {
      exercise.result = action();
      exercise.threw = false;
      return exercise.result;
    } catch (thrown) {
      exercise.result = thrown;
      throw thrown;
    } finally {
      this.own = exercise;
      this.#outputFrom = from;
      exercise.output = this.#trial.output.slice(from);
      if (!exercise.threw && isInstance(exercise.result, Promise)) {
        this.gavePromise = true;
        this.#trial.promises.push(exercise.result);
      } else if (checkSignature) this.#check(exercise);
    }
  }

  #check({ result, threw }: Exercise): void {
    const { promised } = this.#state;
    if (promised.length === 0 || promised.some((one) => (threw ? allowsThrow : allowsResult)(one, result))) return;
    this.#trial.offSignature ??= `${threw ? "threw" : "gave"} ${inspect(result)}`;
  }
}

class Given {
  readonly #watch: TrialPlaceholders;

  constructor(watch: TrialPlaceholders) {
    this.#watch = watch;
  }

  get [OWN](): boolean {
    return true;
  }

  get UT(): unknown {
    return this.#watch.direct("UT");
  }

  get BM(): unknown {
    return this.#watch.direct("BM");
  }

  get on(): (receiver: unknown) => object {
    return (receiver) => this.#watch.on(receiver);
  }

  get RETURN(): unknown {
    return this.#watch.earlier("RETURN");
  }

  get RECEIVER(): unknown {
    return this.#watch.earlier("RECEIVER");
  }

  get OUTPUT(): unknown {
    return this.#watch.earlier("OUTPUT");
  }
}
