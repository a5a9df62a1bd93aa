import type { LiveSpec, LiveTest } from "../load/describe.ts";
import { importFailure, thrownText } from "../load/failure.ts";
import { ManagerError } from "../source/error.ts";
import { LIMITS } from "../source/limits.ts";
import { relativePath } from "../source/paths.ts";
import type { SetupItem } from "../spec/items.ts";
import { isThenable } from "../spec/predicates.ts";
import { inspect } from "../value/inspect.ts";
import { isInstance } from "../value/privates.ts";
import { Snapshot } from "../value/snapshot.ts";
import type { Patches } from "./built-ins.ts";
import { liveDoctest } from "./doctest.ts";
import type { Host } from "./host.ts";
import { BenchmarkCall, Placeholders, type Stage } from "./placeholders.ts";
import { broken, type Job, overrun, Phase, SKIPPED, type TrialResult } from "./plan.ts";
import { targetOf } from "./target.ts";
import { Trial } from "./trial.ts";

export interface RunnerOptions {
  timeout: number;
  debug: boolean;
  /** The files that have run to their end already. */
  imported?: Iterable<string>;
  /** Told before each stretch of the user's code. */
  beat(trial: number, phase: Phase): void;
  /** A result of undefined is a quiet success. A later result for the same trial replaces a success. */
  report(trial: number, result: TrialResult | undefined): void;
}

type Ending = { value: unknown; promised: boolean } | { thrown: unknown } | undefined;

// Taken now, as a test may replace the globals.
const { setTimeout, clearTimeout, setImmediate, Promise } = globalThis;

/** Runs chains of tests, one at a time, and decides their outcomes. */
export class Runner {
  /** Set once a test has changed the runtime in a way that cannot be put back. */
  spoilt = false;
  readonly #host: Host;
  readonly #live: LiveSpec;
  readonly #options: RunnerOptions;
  readonly #imports = new Map<string, TrialResult | undefined>();
  #patches: Patches;
  /** The rows that a test has changed for good. */
  readonly #spoiltRows = new Set<unknown>();
  /** Stops waiting for the user's promise. */
  #abandon: (() => void) | undefined;
  #skipped: number[] | undefined;
  #chain: number[] | undefined;

  constructor(host: Host, live: LiveSpec, options: RunnerOptions) {
    this.#host = host;
    this.#live = live;
    this.#options = options;
    this.#patches = host.patches;
    for (const file of options.imported ?? []) this.#imports.set(file, undefined);
  }

  /** Ends the running test, and passes over it for the other implementations. */
  skip(): void {
    if (!this.#abandon) return;
    this.#skipped = this.#chain;
    this.#host.current?.settle(SKIPPED);
    this.#abandon();
  }

  /** Blames an error that nothing caught on the test that it comes from. Gives false if there is none. */
  stray(lead: string, thrown: unknown): boolean {
    const trial = this.#host.responsible ?? this.#host.current;
    trial?.threw("bug", lead, thrown);
    if (trial && !trial.over && trial === this.#host.current) this.#abandon?.();
    return !!trial;
  }

  /** Goes back to the built-ins as the imports have left them, and as Manager's own code needs them. */
  forgetPatches(): void {
    this.#host.builtIns.restore();
    this.#patches = this.#host.patches;
  }

  /** Puts in place what the imports and the setups have replaced, for code that is called from elsewhere. */
  applyPatches(): void {
    this.#host.builtIns.apply(this.#patches);
  }

  /** `lost` holds the trials that have ended a worker, which are not tried again. */
  async run(job: Job, lost?: ReadonlySet<number>): Promise<void> {
    const { chain, first, subject } = job;
    const values = new Map<object, unknown>();
    let stage: Stage | undefined;
    let trial: Trial | undefined;
    this.#chain = chain;
    this.#patches = this.#host.patches;
    for (let step = 0; step < chain.length; step++) {
      if (lost?.has(first + step)) continue;
      const test = subject.doctest ? liveDoctest(subject.doctest, this.#host.loader) : this.#live.tests[chain[step]!]!;
      if (trial) this.#finish(trial);
      trial = this.begin(first + step, values);
      if (this.#skipped === chain) trial.settle(SKIPPED);
      else if (test.source.role === "follow-up" && !stage?.last)
        trial.settle({ outcome: "untestable", message: "No completed exercise comes before this follow-up." });
      else {
        if (!stage && (stage = await this.stage(job, trial))) this.#host.isolation.begin();
        if (stage && (test.setups.length === 0 || (await this.setUp(test, trial))))
          await this.#test(test, stage, trial, step < chain.length - 1);
      }
    }
    if (!trial) return;
    if (values.size > 0) await this.cleanUp(trial);
    if (!this.#host.isolation.restore()) this.spoilt = true;
    this.#finish(trial);
  }

  /** An unhandled rejection is only told of after a turn of the event loop. Call this after the last job. */
  drain(): Promise<void> {
    return new Promise((resolve) => setImmediate(resolve));
  }

  begin(number: number, values = new Map<object, unknown>()): Trial {
    const { debug, report } = this.#options;
    return (this.#host.current = new Trial(number, values, debug, (late) => report(number, late.result())));
  }

  #finish(trial: Trial): void {
    trial.over = true;
    this.#options.report(trial.number, trial.result());
  }

  /** Imports what the implementation needs. Gives undefined, with the trial settled, if that fails. */
  async stage({ subject, implementation }: Job, trial: Trial): Promise<Stage | undefined> {
    const { loader } = this.#host;
    for (const file of implementation.files) {
      if (!this.#imports.has(file)) this.#imports.set(file, await this.#import(file, trial.number));
      const failure = this.#imports.get(file);
      if (failure) return void trial.settle(failure);
    }
    const promised = subject.blocks.flatMap((block) => this.#live.blocks[block]!.promised);
    try {
      return { subject, target: targetOf(implementation, loader, this.#live), promised, last: undefined };
    } catch (thrown) {
      return void trial.threw("untestable", `${subject.name} cannot be reached:`, thrown);
    }
  }

  async #import(file: string, number: number): Promise<TrialResult | undefined> {
    const trial = this.#host.current!;
    const importing = this.begin(number);
    const ending = await this.#attempt(importing, Phase.import, () => import(file));
    this.#host.patches = this.#patches;
    this.#host.current = trial;
    if (ending && "thrown" in ending) {
      if (isInstance(ending.thrown, ManagerError)) throw ending.thrown;
      const { root, loader } = this.#host;
      const cause = importFailure(ending.thrown, [file, ...loader.requested], (path) => relativePath(root, path));
      importing.settle(broken(Phase.import, cause), ending.thrown);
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
        trial.settle(broken(Phase.setup, `threw ${thrownText(ending.thrown)}`), ending.thrown);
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
      if (ending && "thrown" in ending) trial.threw("bad-test", "A setup's clean-up threw", ending.thrown);
    }
    trial.setups.clear();
  }

  async #test(
    { test, source, row, setups, example }: LiveTest,
    stage: Stage,
    trial: Trial,
    followed: boolean,
  ): Promise<void> {
    const watch = new Placeholders(stage, trial, source);
    const fresh = typeof row[0] === "object" ? new Snapshot(row) : undefined;
    const opaque = stage.subject.implementations.length > 1 && fresh?.opaque;
    if (opaque || this.#spoiltRows.has(row[0])) {
      const why = opaque
        ? `holds an instance of ${opaque}, whose state is out of reach`
        : "was frozen or detached by a test";
      const mend = "Make the row a function that builds it, and call that in the test.";
      return trial.settle({
        outcome: "bad-test",
        message: `Its row ${why}, so it cannot be fresh for each implementation. ${mend}`,
      });
    }
    const refresh = (): unknown => fresh?.restore() && !fresh.intact && this.#spoiltRows.add(row[0]);
    // After a `teardown` in the middle of a chain, the values are kept only for their clean-up.
    const ended =
      trial.setups.size > setups.length
        ? [...trial.setups].filter(([setup]) => !setups.includes(setup as SetupItem))
        : [];
    for (const [setup] of ended) trial.setups.delete(setup);

    const ending = await this.#attempt(trial, Phase.test, () => test(Placeholders.for(watch), ...row));
    const { own } = watch;
    if (ending && "thrown" in ending) {
      const begun = own || watch.followed || stage.subject.kind === "section";
      trial.threw(begun ? "bug" : "bad-test", begun ? "It threw" : "Before the exercise, it threw", ending.thrown);
    } else if (ending && isInstance(ending.value, BenchmarkCall)) await this.#callOnce(ending.value, trial);
    else if (ending) {
      const fault =
        stage.subject.kind === "section" && example ? undefined : faultOf(watch, source, stage, ending.promised);
      const { value } = ending;
      if (fault) trial.settle({ outcome: "bad-test", message: fault });
      else if (trial.unanswered > 0)
        trial.settle({ outcome: "bad-test", message: "It does not await the answer of raises, throws or succeeds." });
      else if (!value) trial.refute(value);
      else if (value !== true)
        trial.settle({
          outcome: "bad-test",
          message: `It answered ${inspect(value)}, which is not true or false. Compare the result with something.`,
        });
    }

    if (followed && ending && own && !trial.settled) {
      // A library's own kind of promise is awaited for RETURN too.
      if (!own.threw && "value" in ending && ending.promised && isThenable(own.result))
        own.result = Promise.resolve(own.result);
      if (isInstance(own.result, Promise)) await this.#attempt(trial, Phase.test, () => own.result);
    }
    // What a test leaves behind has to be known before its follow-ups and clean-ups run. Otherwise it can wait.
    if (followed || setups.length > 0 || watch.gavePromise) await this.drain();
    watch.collect();
    if (own?.threw && trial.settled) trial.misfit = undefined;
    if (own || source.role !== "follow-up")
      stage.last = ending && own && !(own.threw && trial.settled) && !isInstance(own.result, Promise) ? own : undefined;
    for (const [setup, value] of ended) trial.setups.set(setup, value);
    if (!followed) refresh();
    else if (fresh) trial.setups.set({ cleanUp: refresh }, undefined);
  }

  async #callOnce(call: BenchmarkCall, trial: Trial): Promise<void> {
    const inputs = new Snapshot([call.receiver, ...call.args]);
    const ending = await this.#attempt(trial, Phase.test, () => call.make());
    if (ending && "thrown" in ending) trial.threw("bug", "It threw", ending.thrown);
    inputs.restore();
  }

  /** Runs a stretch of the user's code. Gives undefined, with the trial settled, if it did not end by itself in time. */
  async #attempt(trial: Trial, phase: Phase, action: () => unknown): Promise<Ending> {
    const { builtIns, isolation } = this.#host;
    const limit = phase === Phase.import ? Math.max(this.#options.timeout, LIMITS.importMs) : this.#options.timeout;
    const start = isolation.realTime();
    let ending: Ending;
    let timer: Timer | undefined;
    this.#options.beat(trial.number, phase);
    builtIns.apply(this.#patches);
    try {
      const value = this.#host.within(trial, action);
      if (!isThenable(value)) ending = { value, promised: false };
      else {
        ending = await new Promise<Ending>((resolve, reject) => {
          this.#abandon = (): void => resolve(undefined);
          // The test could run a fake timer out. Without one, it is the supervisor that ends it.
          if (!isolation.mocks?.faked) timer = setTimeout(this.#abandon, limit);
          void settle(value, resolve, reject);
        });
      }
    } catch (thrown) {
      ending = { thrown };
    }
    this.#patches = builtIns.restore();
    this.#abandon = undefined;
    if (timer) clearTimeout(timer);
    if (!ending || isolation.realTime() - start > limit) trial.settle(broken(phase, overrun(limit)));
    return ending;
  }
}

async function settle(
  promise: PromiseLike<unknown>,
  resolve: (ending: Ending) => void,
  reject: (thrown: unknown) => void,
): Promise<void> {
  try {
    resolve({ value: await promise, promised: true });
  } catch (thrown) {
    reject(thrown);
  }
}

/** What is wrong with the way a test is written, whatever it answered. */
function faultOf(
  watch: Placeholders,
  source: LiveTest["source"],
  { subject }: Stage,
  promised: boolean,
): string | undefined {
  if (subject.kind === "section") return "A section has no feature to exercise. Wrap the test in example(…).";
  if (source.role === "benchmark") return "A benchmark has to return BM(…).";
  if (source.idle || (!watch.own && !(watch.followed && source.role === "follow-up")))
    return `It never exercises ${subject.name}.`;
  return watch.gavePromise && !promised
    ? "The exercise gave a promise and the test did not. Make the test async, and await it."
    : undefined;
}
