import {
  type Attempt,
  type Cost,
  type MutantTask,
  type MutationRequest,
  type ReachedMutants,
  stepLimit,
  type ReachSurvey,
  type TestGroup,
} from "../../../model/mutation.ts";
import type { Reply } from "../../../model/protocol.ts";
import { Phase } from "../../../run/verdict.ts";
import { gate } from "../../../run/worker/isolate/gate.ts";
import { SpecTests } from "./spec-tests.ts";
import { SuiteTests } from "./suite-tests.ts";
import { NO_MUTANT, type Stretch, Switchboard } from "./switchboard.ts";
import type { Host, MutantTests } from "./tests.ts";

/** Modules that are loaded again are not all freed, so a worker is replaced after this many loads. */
const MOST_LOADS = 200;

type Trying = MutationRequest & { step: "warm" | "cold" };

interface Ran {
  passed: boolean;
  timedOut: boolean;
  stretch: Stretch;
  milliseconds: number;
}

/** The worker's side of `manager mutate`. It loads groups of tests, and runs them with and without mutants. */
export class MutantRunner {
  readonly #host: Host;
  readonly #switchboard = new Switchboard();
  #tests: MutantTests | undefined;
  /** The group that is loaded, if it was loaded without a mutant and is still sound. */
  #sound: string | undefined;
  #loads = 0;
  #spent = false;
  #failedToLoad = false;
  /** The mutant that takes the blame if the worker is lost. */
  #blamed = NO_MUTANT;

  constructor(host: Host) {
    this.#host = host;
  }

  async answer(request: MutationRequest): Promise<Reply> {
    this.#blamed = NO_MUTANT;
    if (request.step === "survey") {
      const survey = await this.#inTurn(() => this.#survey(request.group, request.timeout));
      return { type: "mutated", survey, spent: this.#isSpent || !survey?.reloads };
    }
    const key = JSON.stringify(request.group);
    for (const task of request.tasks) {
      const attempt = await this.#inTurn(() =>
        request.step === "cold" ? this.#cold(task, request) : this.#warm(task, request, key),
      );
      this.#host.post({ type: "attempt", ...attempt });
      if (this.#isSpent) break;
    }
    return { type: "mutated", spent: this.#isSpent };
  }

  stray(how: "rejection" | "exception", thrown: unknown): true {
    if (this.#tests) this.#tests.stray(how, thrown);
    else this.#failedToLoad = true;
    return true;
  }

  get #isSpent(): boolean {
    return this.#spent || !!this.#tests?.spent || this.#loads >= MOST_LOADS;
  }

  async #inTurn<T>(work: () => Promise<T>): Promise<T> {
    gate.enter();
    try {
      return await work();
    } finally {
      gate.leave();
    }
  }

  /** Runs the tests three times: in order, each alone, and in order again after a second load. */
  async #survey(group: TestGroup, timeout: number): Promise<ReachSurvey | undefined> {
    const loading = await this.#load(group, NO_MUTANT, Infinity);
    const tests = this.#tests;
    if (!tests) return undefined;
    const numbers = Array.from({ length: tests.count }, (_, test) => test);
    const runEach = async (run: (test: number) => Promise<boolean>): Promise<Ran[]> => {
      const all: Ran[] = [];
      for (const test of numbers) all.push(await this.#watch(Infinity, timeout, () => run(test)));
      await this.#tests?.end();
      return all;
    };
    const inOrder = await runEach((test) => tests.next(test, timeout));
    const alone = await runEach(async (test) => inOrder[test]!.passed && tests.alone(test, timeout));
    await this.#load(group, NO_MUTANT, Infinity);
    const reloaded = this.#tests?.count === tests.count ? this.#tests : undefined;
    const again = reloaded && (await runEach((test) => reloaded.next(test, timeout)));
    const reachOf = ({ passed, stretch }: Ran): ReachedMutants => ({ passed, mutants: [...stretch.mutants] });
    const costOf = (...runs: Ran[]): Cost => ({
      steps: Math.max(...runs.map(({ stretch }) => stretch.steps)),
      milliseconds: Math.max(...runs.map(({ milliseconds }) => milliseconds)),
    });
    return {
      atLoad: [...loading.stretch.mutants],
      tests: numbers.map((test) => ({ inOrder: reachOf(inOrder[test]!), alone: reachOf(alone[test]!) })),
      reloads: !!again && inOrder.every(({ passed }, test) => passed === again[test]!.passed),
      costs: [costOf(loading), ...numbers.map((test) => costOf(inOrder[test]!, alone[test]!))],
    };
  }

  /** Tries a mutant on code that is loaded already. A test that fails has to pass again without the mutant. */
  async #warm({ mutant, tests, all }: MutantTask, request: Trying, key: string): Promise<Attempt> {
    const unsure: Attempt = { mutant, result: "unsure", failed: [] };
    this.#blamed = mutant;
    if (this.#sound !== key) await this.#load(request.group, NO_MUTANT, Infinity);
    const loaded = this.#tests;
    if (!loaded) return unsure;
    this.#sound = key;
    const attempt: Attempt = { mutant, result: "survived", failed: [] };
    for (const test of tests) {
      const run = (active: number): Promise<Ran> => {
        this.#switchboard.active = active;
        return this.#limited(request, test, (timeout) => loaded.alone(test, timeout));
      };
      const ran = await run(mutant);
      if (!ran.stretch.reached || (!ran.passed && !(await run(NO_MUTANT)).passed)) {
        this.#sound = undefined;
        return unsure;
      }
      if (!ran.passed) noteFailure(attempt, test, ran);
      if (!ran.passed && !all) break;
    }
    return attempt;
  }

  /** Loads everything with the mutant on, and runs the group in order, as if the mutant were in the source. */
  async #cold({ mutant, tests, all }: MutantTask, request: Trying): Promise<Attempt> {
    this.#blamed = mutant;
    const loading = await this.#load(request.group, mutant, stepLimit(request.costs[0]!.steps));
    const loaded = this.#tests;
    if (!loaded) return { mutant, result: loading.stretch.overran ? "timeout" : "killed", failed: [] };
    const attempt: Attempt = { mutant, result: "survived", failed: [] };
    // `tests` are those that fail without any mutant. A mutant may change how many tests there are.
    const excused = new Set(tests);
    for (let test = 0; test < loaded.count; test++) {
      const ran = await this.#limited(request, test, (timeout) => loaded.next(test, timeout));
      if (ran.passed || excused.has(test)) continue;
      noteFailure(attempt, test, ran);
      if (!all) break;
    }
    await loaded.end();
    return attempt;
  }

  async #load(group: TestGroup, mutant: number, limit: number): Promise<Ran> {
    const { runtime } = this.#host;
    const tick = (phase: Phase): void => this.#host.tick(this.#blamed, phase);
    this.#spent ||= !!this.#tests?.spent;
    this.#tests = undefined;
    this.#sound = undefined;
    this.#failedToLoad = false;
    this.#loads++;
    this.#switchboard.active = mutant;
    runtime.current = undefined;
    runtime.loader.forget();
    tick(Phase.import);
    return this.#watch(limit, Infinity, async () => {
      const loading = "file" in group ? SuiteTests.load(runtime, group, tick) : SpecTests.load(this.#host, group, tick);
      const tests = await loading.catch(() => undefined);
      await new Promise(setImmediate); // For a rejection that the imports left unhandled.
      this.#tests = this.#failedToLoad ? undefined : tests;
      return !!this.#tests;
    });
  }

  /** A loop is ended by its steps. Only a promise that never settles needs the clock, which leaves a wide margin. */
  #limited({ costs, timeout }: Trying, test: number, run: (timeout: number) => Promise<boolean>): Promise<Ran> {
    const { steps, milliseconds } = costs[test + 1] ?? costs.at(-1)!;
    const limit = Math.min(timeout, 1000 + 20 * milliseconds);
    return this.#watch(stepLimit(steps), limit, () => run(limit));
  }

  async #watch(limit: number, timeout: number, run: () => Promise<boolean>): Promise<Ran> {
    const { isolation } = this.#host.runtime;
    const stretch = this.#switchboard.begin(limit);
    const start = isolation.realTime();
    const passed = (await run()) && !stretch.overran;
    const milliseconds = isolation.realTime() - start;
    // The clock may be off by a little from the timer's.
    return { passed, timedOut: stretch.overran || milliseconds > 0.95 * timeout, stretch, milliseconds };
  }
}

function noteFailure(attempt: Attempt, test: number, { timedOut }: Ran): void {
  if (attempt.failed.length === 0) attempt.result = timedOut ? "timeout" : "killed";
  attempt.failed.push(test);
}
