import * as engine from "bun:jsc";
import { do_not_optimize, measure as sample } from "mitata";
import type { Round } from "../../../model/protocol.ts";
import { isThenable } from "../../../run/worker/spec/predicates.ts";
import { Snapshot } from "../../../run/worker/value/snapshot.ts";
import type { LiveTest } from "../../../run/worker/load/describe.ts";
import { bytesPerCall } from "./allocation.ts";
import { BenchmarkCall, type ChainState, TrialPlaceholders } from "../../../run/worker/trial/placeholders.ts";
import type { TestRunner } from "../../../run/worker/trial/runner.ts";
import type { Trial } from "../../../run/worker/trial/trial.ts";

/** A round is taken in about this many parts, so that it fills its time though the code speeds up. */
const PARTS = 4;
const MOST_CALLS = 2048;
/** A batch is long enough for the clock at this many nanoseconds. */
const BATCH_NS = 100_000;
/** Building a batch's inputs stops at about this many nanoseconds or this many values, which bounds their memory. */
const BUILD_NS = 1_000_000;
const BUILD_VALUES = 2_000_000;

const REPEATS = 1024;

const IDLE = Array.from({ length: 1000 }, () => new BenchmarkCall(nothing, undefined, [0], false));

const now = Bun.nanoseconds;

// Inlined into the timing loop, the same code can come out twice as slow in one thread as in another.
(engine as unknown as { noInline(callee: Function): void }).noInline(BenchmarkCall.prototype.make);

/** Measures one benchmark of one implementation, a round at a time. Inputs are built afresh for every call. */
export class Meter {
  readonly #runner: TestRunner;
  readonly #test: LiveTest;
  readonly #state: ChainState;
  readonly #trial: Trial;
  readonly #tick: () => void;
  /** Set if calls change inputs that the test does not build itself. They are then put back before each call. */
  #shared: Snapshot | undefined;
  #largest = MOST_CALLS;
  #size = 1;
  #awaited = false;
  /** The time that one batch takes, with the building of its inputs. */
  #batchNs = 0;

  constructor(runner: TestRunner, test: LiveTest, state: ChainState, trial: Trial, tick: () => void) {
    this.#runner = runner;
    this.#test = test;
    this.#state = state;
    this.#trial = trial;
    this.#tick = tick;
  }

  async round(milliseconds: number): Promise<Round> {
    if (this.#batchNs === 0) await this.#study();
    const start = now();
    const count = Math.max(1, Math.min(2000, Math.round((milliseconds * 1e6) / this.#batchNs / PARTS) - 1));
    const size = this.#size;
    let built = 0;
    let building = 0;
    const build = async (): Promise<BenchmarkCall[]> => {
      const from = now();
      const batch = await this.#batch(size);
      building += now() - from;
      built += size;
      return batch;
    };
    const parts: number[] = [];
    do parts.push(await median(build, this.#awaited ? awaitAll : callAll, count));
    while ((now() - start) * (1 + 0.5 / parts.length) < milliseconds * 1e6);
    const ns = parts.toSorted((a, b) => a - b)[parts.length >> 1]! / size;
    await this.#putBack();
    const wall = (now() - start) / built;

    const floor = (await median(() => IDLE, callIdle, 30)) / IDLE.length;
    this.#size = Math.max(1, Math.floor(Math.min(this.#largest, BATCH_NS / ns, (BUILD_NS * built) / building)));
    this.#batchNs = wall * this.#size;
    return { ns, floor };
  }

  /** The bytes that a call allocates, if about this much time can tell. Call it after the rounds. */
  async weigh(milliseconds: number): Promise<number | undefined> {
    const run = this.#awaited ? awaitAll : callAll;
    const start = now();
    const budget = milliseconds * 1e6;
    const [first, second] = [(await this.#batch(1))[0]!, (await this.#batch(1))[0]!];
    // Building inputs allocates too, so they are built ahead; or once, if they are the same for every call anyway.
    const alike = inputsOf(first).every((input, at) => Object.is(input, inputsOf(second)[at]));
    const changes = !alike || !!this.#shared || this.#test.setups.length > 0;
    const most = Math.min(this.#largest, (budget * this.#size) / this.#batchNs);
    const ahead = changes && most >= 3 ? await this.#batch(Math.floor(most)) : [];
    const same = Array.from({ length: changes ? 0 : REPEATS }, () => second);
    const bytes = await bytesPerCall(async (calls) => {
      this.#tick();
      if ((changes && ahead.length < calls) || now() - start > budget * 4) return false;
      if (changes || calls < REPEATS) await run(changes ? ahead.splice(0, calls) : same.slice(0, calls));
      else for (let done = 0; done < calls; done += REPEATS) await run(same);
      return true;
    });
    await this.#putBack();
    return bytes;
  }

  async #putBack(): Promise<void> {
    this.#shared?.restore();
    await this.#runner.cleanUp(this.#trial);
    this.#runner.forgetPatches();
  }

  /** Finds out whether calls give promises, and whether they change inputs that outlive them. */
  async #study(): Promise<void> {
    const first = new Snapshot(inputsOf((await this.#batch(1))[0]!), () => false);
    const start = now();
    const call = (await this.#batch(1))[0]!;
    const shared = new Snapshot(inputsOf(call), (object) => first.objects.has(object));
    const result = call.make();
    this.#awaited = isThenable(result);
    await result;
    if (shared.restore()) this.#shared = shared;
    const alone = this.#shared || this.#test.setups.some(({ cleanUp }) => cleanUp);
    this.#largest = alone ? 1 : Math.min(MOST_CALLS, BUILD_VALUES / shared.size);
    this.#batchNs = now() - start;
  }

  async #batch(size: number): Promise<BenchmarkCall[]> {
    const { test, source, row, setups } = this.#test;
    const trial = this.#trial;
    const batch: BenchmarkCall[] = [];
    this.#tick();
    this.#shared?.restore();
    while (batch.length < size) {
      if (setups.length > 0) {
        await this.#runner.cleanUp(trial);
        this.#runner.forgetPatches();
        if (!(await this.#runner.setUp(this.#test, trial))) trial.reject("A setup failed.");
      }
      if (setups.length > 0 || batch.length === 0) this.#runner.applyPatches();
      let call = test(TrialPlaceholders.for(new TrialPlaceholders(this.#state, trial, source)), ...row);
      if (!(call instanceof BenchmarkCall)) call = await call;
      batch.push(call instanceof BenchmarkCall ? call : trial.reject("A benchmark has to return BM(…) every time."));
    }
    this.#tick();
    return batch;
  }
}

function inputsOf({ receiver, args }: BenchmarkCall): unknown[] {
  return [receiver, ...args];
}

async function median(
  build: () => unknown,
  bench: (batch: BenchmarkCall[]) => unknown,
  samples: number,
): Promise<number> {
  const options = { min_samples: samples, max_samples: samples, min_cpu_time: 0, warmup_samples: 0, gc: false };
  // mitata's own batches would build 4,096 inputs ahead, however large they are.
  const stats = await sample(function* () {
    yield { 0: build, bench };
  }, options as never);
  return stats.p50;
}

function callAll(batch: BenchmarkCall[]): void {
  for (const call of batch) do_not_optimize(call.make());
}

async function awaitAll(batch: BenchmarkCall[]): Promise<void> {
  for (const call of batch) do_not_optimize(await call.make());
}

/** Apart from `callAll`, so that the engine's knowledge of that loop is about the user's function alone. */
function callIdle(batch: BenchmarkCall[]): void {
  for (const { callee, receiver, args } of batch) do_not_optimize(Reflect.apply(callee, receiver, args));
}

function nothing(value: unknown): unknown {
  return value;
}
