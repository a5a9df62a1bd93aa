import type { ExampleModule } from "../../../model/example.ts";
import type { Job } from "../../../model/plan.ts";
import type { TrialResult } from "../../../model/results.ts";
import { ManagerError } from "../../../base/error.ts";
import { LIMITS } from "../../../base/limits.ts";
import { relativePath } from "../../../base/paths.ts";
import type { SetupItem } from "../spec/items.ts";
import { DEFAULTS } from "../../../model/options.ts";
import { isThenable } from "../spec/predicates.ts";
import { optionsGiven } from "../spec/session.ts";
import { isInstance } from "../value/privates.ts";
import { Snapshot } from "../value/snapshot.ts";
import { overrun, Phase } from "../../verdict.ts";
import type { Patches } from "../isolate/built-ins.ts";
import { gate } from "../isolate/gate.ts";
import type { LiveSpec, LiveTest } from "../load/describe.ts";
import { importFailure, thrownText } from "../load/failure.ts";
import type { Runtime } from "../runtime.ts";
import { accessTo } from "./access.ts";
import { type TestEnding, misuseOf, observeEnding } from "./ending.ts";
import type { ExampleRunner } from "./example-runner.ts";
import { Fixtures } from "./fixtures.ts";
import { BenchmarkCall, type ChainState, type Exercise, TrialPlaceholders } from "./placeholders.ts";
import { checkProperty } from "./property.ts";
import { Trial } from "./trial.ts";

export interface RunnerOptions {
  timeout: number;
  debug: boolean;
  /** The files that have run to their end already. */
  imported?: Iterable<string>;
  /** It is needed only if a job is an example. */
  examples?: ExampleRunner;
  /** Called before each piece of the user's code. */
  tick(trial: number, phase: Phase): void;
  /** A result of undefined is a quiet success. A later result for the same trial replaces a success. */
  report(trial: number, result: TrialResult | undefined): void;
}

const CLOCK_HINT = " A clock is running, so timers fire only when the test advances it.";

// Taken now, as a test may replace the globals.
const { setTimeout, clearTimeout, setImmediate, Promise } = globalThis;

/** Runs chains of tests, one at a time, and decides their outcomes. */
export class TestRunner {
  /** Set once a test has changed the runtime in a way that cannot be put back. */
  needsNewWorker = false;
  readonly #runtime: Runtime;
  readonly #live: LiveSpec;
  readonly #options: RunnerOptions;
  readonly #imports = new Map<string, TrialResult | undefined>();
  #patches: Patches;
  /** The rows that a test has changed for good. */
  readonly #damagedRows = new Set<unknown>();
  /** Stops waiting for the user's promise. */
  #abandon: (() => void) | undefined;
  #skipped: number[] | undefined;
  #chain: number[] | undefined;

  constructor(runtime: Runtime, live: LiveSpec, options: RunnerOptions) {
    this.#runtime = runtime;
    this.#live = live;
    this.#options = options;
    this.#patches = runtime.patches;
    for (const file of options.imported ?? []) this.#imports.set(file, undefined);
  }

  /** Ends the running test, and passes over it for the other implementations. */
  skip(): void {
    if (!this.#abandon) return;
    this.#skipped = this.#chain;
    this.#runtime.current?.observe({ event: "was skipped" });
    this.#abandon();
  }

  /** Blames an error that nothing caught on the test that it comes from. Gives false if there is none. */
  stray(how: "rejection" | "exception", thrown: unknown): boolean {
    const trial = this.#runtime.responsible ?? this.#runtime.current;
    trial?.observe({ event: "left an error", how, thrown: thrownText(thrown) }, { thrown });
    if (trial && !trial.over && trial === this.#runtime.current) this.#abandon?.();
    return !!trial;
  }

  /** Goes back to the built-ins as the imports have left them, and as Manager's own code needs them. */
  forgetPatches(): void {
    this.#runtime.builtIns.restore();
    this.#patches = this.#runtime.patches;
  }

  /** Puts in place what the imports and the setups have replaced, for code that is called from elsewhere. */
  applyPatches(): void {
    this.#runtime.builtIns.apply(this.#patches);
  }

  /** `lost` holds the trials that have ended a worker, which are not tried again. */
  async run(job: Job, lost?: ReadonlySet<number>): Promise<void> {
    const { tests: chain, first, subject } = job;
    const values = new Map<object, unknown>();
    let state: ChainState | undefined;
    let trial: Trial | undefined;
    this.#chain = chain;
    this.#patches = this.#runtime.patches;
    if (subject.example) return lost?.has(first) ? undefined : this.#example(subject.example, this.begin(first));
    for (let step = 0; step < chain.length; step++) {
      if (lost?.has(first + step)) continue;
      const test = this.#live.tests[chain[step]!]!;
      if (trial) this.#finish(trial);
      trial = Object.assign(this.begin(first + step, values), { hasClock: !!trial?.hasClock });
      trial.forCompiler = test.source.types === "only";
      if (this.#skipped === chain) trial.observe({ event: "was skipped" });
      else if (test.source.role === "follow-up" && !state?.last) trial.observe({ event: "follows nothing" });
      else {
        state ??= await this.#startChain(job, test, trial);
        if (state && test.property) await this.#property(test, job, state, trial);
        else if (state) await this.#test(test, state, trial, { followed: step < chain.length - 1 });
      }
    }
    if (trial) await this.#endChain(state, trial);
  }

  async #startChain(job: Job, test: LiveTest, trial: Trial): Promise<ChainState | undefined> {
    const state = await this.prepare(job, trial);
    if (!state) return undefined;
    if (job.subject.implementations.length > 1 && !test.property) state.fixtures = new Fixtures();
    this.#runtime.isolation.begin();
    return state;
  }

  /** `trial` is the last of its chain, and takes the blame for a clean-up that fails. */
  async #endChain(state: ChainState | undefined, trial: Trial): Promise<void> {
    if (trial.setups.size > 0) await this.cleanUp(trial);
    state?.fixtures?.restore();
    if (state?.fixtures?.isFull)
      trial.limit = `Only ${LIMITS.restoredObjects} objects of a test's arguments were put back for the next implementation.`;
    if (!this.#runtime.isolation.restore()) this.needsNewWorker = true;
    this.#finish(trial);
  }

  async #example(example: ExampleModule, trial: Trial): Promise<void> {
    const runtime = this.#runtime;
    this.#options.tick(trial.number, Phase.import);
    const reset = (): void => {
      this.#patches = runtime.patches;
      if (!runtime.isolation.restore()) this.needsNewWorker = true;
    };
    const { examples, timeout } = this.#options;
    trial.example = await examples!.run(example, { trial, timeout, reset, attempt: this.#attempt.bind(this) });
    await this.drain();
    this.#finish(trial);
  }

  async #property(test: LiveTest, job: Job, state: ChainState, trial: Trial): Promise<void> {
    const attempt = async (one: LiveTest): Promise<Trial> => {
      const own = this.begin(trial.number);
      const isShared = job.subject.implementations.length > 1 && !test.property!.agrees;
      state.fixtures = isShared ? new Fixtures() : undefined;
      await this.#test(one, state, own, { followed: false });
      await this.cleanUp(own);
      state.fixtures?.restore();
      trial.limit ??= own.limit;
      own.over = true;
      this.#runtime.current = trial;
      return own;
    };
    const [main] = job.subject.implementations;
    const reference = test.property!.agrees ? await this.prepare({ ...job, implementation: main! }, trial) : state;
    const seed = optionsGiven(this.#runtime.session).seed ?? DEFAULTS.seed;
    this.#options.tick(trial.number, Phase.import);
    if (reference) await checkProperty({ test, job, reference, trial, seed, timeout: this.#options.timeout, attempt });
  }

  /** An unhandled rejection is only told of after a turn of the event loop. Call this after the last job. */
  drain(): Promise<void> {
    return new Promise((resolve) => setImmediate(resolve));
  }

  begin(number: number, values = new Map<object, unknown>()): Trial {
    const { debug, report } = this.#options;
    this.#runtime.current = new Trial(number, values, debug, (late) => report(number, late.result()));
    return this.#runtime.current;
  }

  #finish(trial: Trial): void {
    trial.over = true;
    this.#options.report(trial.number, trial.result());
  }

  /** Imports what the implementation needs. Gives undefined, with the trial settled, if that fails. */
  async prepare({ subject, implementation }: Job, trial: Trial): Promise<ChainState | undefined> {
    const { loader } = this.#runtime;
    for (const file of implementation.files) {
      if (!this.#imports.has(file)) this.#imports.set(file, await this.#import(file, trial.number));
      const failure = this.#imports.get(file);
      if (failure) return void trial.adopt({ ...failure, backtrace: [] });
    }
    const promised = subject.blocks.flatMap((block) => this.#live.blocks[block]!.promised);
    try {
      return { subject, access: accessTo(implementation, loader, this.#live), promised, last: undefined };
    } catch (thrown) {
      return void trial.observe(
        { event: "cannot reach", feature: subject.name, thrown: thrownText(thrown) },
        { thrown },
      );
    }
  }

  async #import(file: string, number: number): Promise<TrialResult | undefined> {
    const trial = this.#runtime.current!;
    const importing = this.begin(number);
    const ending = await this.#runtime.loader.counters.late(() =>
      this.#attempt(importing, Phase.import, () => import(file)),
    );
    this.#runtime.patches = this.#patches;
    this.#runtime.current = trial;
    if (ending && "thrown" in ending) {
      if (isInstance(ending.thrown, ManagerError)) throw ending.thrown;
      const { root, loader } = this.#runtime;
      const cause = importFailure(ending.thrown, [file, ...loader.requested], (path) => relativePath(root, path));
      importing.observe({ event: "broke off", phase: Phase.import, cause }, ending);
    }
    importing.over = true;
    return importing.settled ? importing.result() : undefined;
  }

  /** Makes the values of those of a test's setups that the chain does not have yet. */
  async setUp({ setups }: LiveTest, trial: Trial): Promise<boolean> {
    for (const setup of setups) {
      if (trial.setups.has(setup)) continue;
      const ending = await this.#attempt(trial, Phase.setup, () => setup.make());
      if (!ending) return false;
      if ("thrown" in ending) {
        trial.observe({ event: "broke off", phase: Phase.setup, cause: `threw ${thrownText(ending.thrown)}` }, ending);
        return false;
      }
      trial.setups.set(setup, ending.value);
    }
    return true;
  }

  async cleanUp(trial: Trial): Promise<void> {
    for (const [setup, value] of [...trial.setups].toReversed()) {
      const { cleanUp } = setup as SetupItem;
      const ending = cleanUp && (await this.#attempt(trial, Phase.setup, () => cleanUp(value)));
      if (ending && "thrown" in ending)
        trial.observe({ event: "clean-up threw", thrown: thrownText(ending.thrown) }, ending);
    }
    trial.setups.clear();
  }

  /** Runs a test with a fresh row, and with no setups but its own. `followed` says that a follow-up comes next. */
  async #test(test: LiveTest, state: ChainState, trial: Trial, { followed }: { followed: boolean }): Promise<void> {
    const { row, setups } = test;
    if (setups.length > 0 && !(await this.setUp(test, trial))) return;
    const misuse = misuseOf(test);
    if (misuse) return trial.observe({ event: "misused", message: misuse });
    const fresh = typeof row[0] === "object" ? new Snapshot(row) : undefined;
    const opaque = state.subject.implementations.length > 1 ? fresh?.opaque : undefined;
    if (opaque || this.#damagedRows.has(row[0])) return trial.observe({ event: "has a stale row", opaque });
    // After a `teardown` in the middle of a chain, the values are kept only for their clean-up.
    const ended = [...trial.setups].filter(
      ([setup]) => trial.setups.size > setups.length && !setups.includes(setup as SetupItem),
    );
    for (const [setup] of ended) trial.setups.delete(setup);

    const watch = new TrialPlaceholders(state, trial, test.source);
    const ending = await this.#attempt(trial, Phase.test, () => test.test(TrialPlaceholders.for(watch), ...row));
    if (ending) await this.#observeEnding(ending, test, trial, watch, state);
    if (followed && ending && !trial.settled) await this.#awaitExercise(watch.own, ending, trial);
    // What a test leaves behind has to be known before its follow-ups and clean-ups run. Otherwise it can wait.
    if (followed || setups.length > 0 || watch.gavePromise) await this.drain();
    watch.handOn(!!ending);

    for (const [setup, value] of ended) trial.setups.set(setup, value);
    if (!fresh) return;
    const restoreRow = (): void => {
      if (fresh.restore() && !fresh.intact) this.#damagedRows.add(row[0]);
    };
    if (followed) trial.defer(restoreRow);
    else restoreRow();
  }

  async #observeEnding(
    ending: NonNullable<TestEnding>,
    test: LiveTest,
    trial: Trial,
    watch: TrialPlaceholders,
    state: ChainState,
  ): Promise<void> {
    if ("value" in ending) {
      // An assertion on a promise counts even if the test does not await it.
      const { pending } = trial.assertions;
      if (pending.size > 0) await this.#attempt(trial, Phase.test, () => Promise.allSettled(pending));
      if (isInstance(ending.value, BenchmarkCall)) return this.#callOnce(ending.value, trial);
    }
    observeEnding(trial, ending, test, watch, state.subject);
  }

  /** Follow-ups get what the exercise's promise comes to, also for a library's own kind of promise. */
  async #awaitExercise(exercise: Exercise | undefined, ending: NonNullable<TestEnding>, trial: Trial): Promise<void> {
    if (!exercise) return;
    if (!exercise.threw && "value" in ending && ending.promised && isThenable(exercise.result))
      exercise.result = Promise.resolve(exercise.result);
    if (isInstance(exercise.result, Promise)) await this.#attempt(trial, Phase.test, () => exercise.result);
  }

  async #callOnce(call: BenchmarkCall, trial: Trial): Promise<void> {
    const inputs = new Snapshot([call.receiver, ...call.args]);
    const ending = await this.#attempt(trial, Phase.test, () => call.make());
    if (ending && "thrown" in ending)
      trial.observe({ event: "threw", begun: true, thrown: thrownText(ending.thrown) }, ending);
    inputs.restore();
  }

  /** Runs a stretch of the user's code. Gives undefined, with the trial settled, if it did not end by itself in time. */
  async #attempt(trial: Trial, phase: Phase, action: () => unknown): Promise<TestEnding> {
    const { builtIns, isolation } = this.#runtime;
    const limit = phase === Phase.import ? Math.max(this.#options.timeout, LIMITS.importMs) : this.#options.timeout;
    const start = isolation.realTime();
    let ending: TestEnding;
    let timer: Timer | undefined;
    this.#options.tick(trial.number, phase);
    builtIns.apply(this.#patches);
    try {
      const value = this.#runtime.within(trial, action);
      if (!isThenable(value)) ending = { value, promised: false };
      else {
        ending = await new Promise<TestEnding>((resolve, reject) => {
          this.#abandon = (): void => resolve(undefined);
          // The test could run a fake timer out. Without one, it is the supervisor that ends it.
          const { waited } = gate;
          const expire = (): void => {
            timer = setTimeout(resolve, gate.waited - waited, undefined);
          };
          if (!isolation.mocks?.faked) timer = setTimeout(expire, limit);
          void settle(value, resolve, reject);
        });
      }
    } catch (thrown) {
      ending = { thrown };
    }
    this.#patches = builtIns.restore();
    this.#abandon = undefined;
    if (timer) clearTimeout(timer);
    if (!ending || isolation.realTime() - start > limit)
      trial.observe({
        event: "broke off",
        phase,
        cause: overrun(limit) + (trial.hasClock && !ending ? CLOCK_HINT : ""),
      });
    return ending;
  }
}

async function settle(
  promise: PromiseLike<unknown>,
  resolve: (ending: TestEnding) => void,
  reject: (thrown: unknown) => void,
): Promise<void> {
  try {
    resolve({ value: await promise, promised: true });
  } catch (thrown) {
    reject(thrown);
  }
}
