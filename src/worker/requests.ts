import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { examplesOnDemand } from "../features/examples/worker/on-demand.ts";
import { jobsOf, type Subject } from "../model/plan.ts";
import { Cell, type Load, type Notice, type Reply, type WorkerRequest } from "../model/protocol.ts";
import type { Reflected } from "../model/spec.ts";
import { Cache } from "../base/cache.ts";
import { LIMITS } from "../base/limits.ts";
import { importSpec } from "../run/worker/load/import-spec.ts";
import { optionsGiven } from "../run/worker/spec/session.ts";
import { Phase } from "../run/verdict.ts";
import { beBunForChildren, passEnvironmentToWorkers, passOn } from "../run/worker/isolate/children.ts";
import { gate } from "../run/worker/isolate/gate.ts";
import { setTimeZone } from "../run/worker/isolate/isolation.ts";
import { reportReads } from "../run/worker/isolate/reads.ts";
import { describe, type LiveSpec } from "../run/worker/load/describe.ts";
import { loadFailure, thrownText } from "../run/worker/load/failure.ts";
import { reflectFile } from "../run/worker/load/reflect.ts";
import { lendImportMeta } from "../run/worker/load/test-libraries.ts";
import { compileWhile } from "../run/worker/trial/compile.ts";
import type { Meter } from "../features/benchmark/worker/meter.ts";
import type { MutantRunner } from "../features/mutate/worker/mutant-runner.ts";
import { TestRunner, type RunnerOptions } from "../run/worker/trial/runner.ts";
import { Runtime } from "../run/worker/runtime.ts";

/** Quick tests run back to back, with a turn of the event loop this often. */
const DRAIN_NS = 5e6;
const MANY_TESTS = 100;

type Post = (message: Reply | Notice) => void;
type Idle = (milliseconds: number) => Promise<void>;

/** The worker's side: it loads one spec, and then tests and measures as it is asked to. */
class LoadedSpec {
  runner: TestRunner | undefined;
  mutants: MutantRunner | undefined;
  readonly runtime: Runtime;
  readonly #load: Load;
  readonly #post: Post;
  readonly #cache: Cache;
  readonly #meters = new Map<number, Meter>();
  #live: LiveSpec = { blocks: [], tests: [] };

  constructor(load: Load, api: object, post: Post) {
    const { specFile, commandLine, operands, counters } = load;
    this.#load = load;
    gate.join(load.lane, this.#untimed);
    gate.enter();
    const { chdir } = process;
    process.chdir = (folder): void => {
      gate.alone();
      chdir(folder);
    };
    if (gate.shared && !isIn(load.cwd)) process.chdir(load.cwd);
    passOn({ ...process.env });
    beBunForChildren({ cached: load.project !== undefined });
    lendImportMeta();
    passEnvironmentToWorkers();
    if (process.env.TZ) setTimeZone(process.env.TZ);
    this.#post = post;
    this.#cache = new Cache((load.mutated ? "mutants-" : "") + (operands ? "load" : "bench"), load.project);
    const onCounters = (file: string, counts: Uint32Array): void => post({ type: "counters", file, counts });
    const onImport = load.watching
      ? reportReads(dirname(specFile), (seen) => post({ type: "look", ...seen }))
      : undefined;
    this.runtime = new Runtime(
      {
        specFile,
        commandLine,
        cache: this.#cache,
        operands,
        onCounters: counters ? onCounters : undefined,
        untimed: this.#untimed,
        texts: load.texts,
        onImport,
      },
      api,
    );
    for (const file of load.admitted) this.runtime.loader.admit(file);
    this.runtime.capture.enter();
  }

  async load(): Promise<Reply> {
    const { runtime } = this;
    if (this.#load.mutated) return this.#awaitMutants();
    this.#tick(-1, Phase.import);
    await importSpec(runtime, this.#load);
    gate.leave();
    runtime.loader.counters.specHasLoaded();
    runtime.session.closed = true;
    this.#tick(-1, Phase.import);
    const { spec, live } = describe(runtime.session, runtime.loader);
    this.#live = live;
    await new Promise(setImmediate); // For a rejection that the imports left unhandled.
    this.#saveCache();
    if (this.#load.operands && live.tests.length > MANY_TESTS)
      setImmediate(compileWhile, live.tests, () => !this.runner);
    return { type: "loaded", spec: JSON.stringify(spec), output: runtime.outside.output, files: this.files() };
  }

  async #awaitMutants(): Promise<Reply> {
    // Loaded on demand: only `manager mutate` needs it.
    const { MutantRunner } = await import("../features/mutate/worker/mutant-runner.ts");
    this.mutants = new MutantRunner({ runtime: this.runtime, load: this.#load, tick: this.#tick, post: this.#post });
    gate.leave();
    return { type: "mutated", spent: false };
  }

  async mutate(request: WorkerRequest & { type: "mutate" }): Promise<Reply> {
    const reply = await this.mutants!.answer(request);
    if (request.step === "survey") this.#saveCache();
    return reply;
  }

  async test(
    { subjects, from, lost, passed, times, listed, admitted, timeout, debug }: WorkerRequest & { type: "test" },
    idle: Idle,
  ): Promise<Reply> {
    for (const file of admitted) this.runtime.loader.admit(file);
    for (const file of listed) this.runtime.loader.listed.add(file);
    let lastEnd = Bun.nanoseconds();
    const report: RunnerOptions["report"] = (trial, result) => {
      if (times && !times[trial]) {
        times[trial] = (Bun.nanoseconds() - lastEnd) / 1e6;
        lastEnd = Bun.nanoseconds();
      }
      if (result) this.#post({ type: "result", trial, result });
      else passed[trial] = 1;
    };
    this.runner = new TestRunner(this.runtime, this.#live, {
      timeout,
      debug,
      report,
      tick: this.#tick,
      imported: this.runtime.loader.scopes.keys(),
      examples: examplesOnDemand(this.runtime),
    });
    const untried = new Set(lost);
    let drained = Bun.nanoseconds();
    let resume: number | undefined;
    const chains = jobsOf(JSON.parse(subjects) as Subject[]);
    let jobs = chains.find((all) => all.some(({ first }) => first === from))?.filter(({ first }) => first >= from!);
    for (; resume === undefined; jobs = undefined) {
      gate.enter();
      jobs ??= chains[gate.claim()];
      if (!jobs) break;
      for (const job of jobs) {
        if (this.runner.needsNewWorker) resume ??= job.first;
        else await this.runner.run(job, untried);
      }
      gate.leave();
      if (Bun.nanoseconds() - drained < DRAIN_NS) continue;
      await this.runner.drain();
      drained = Bun.nanoseconds();
    }
    gate.leave();
    this.#load.progress[Cell.tick]!++;
    this.runtime.isolation.mocks?.end();
    await this.runner.drain();
    await idle(LIMITS.lateMs);
    gate.close();
    if (this.runtime.session.late) throw this.runtime.session.late;
    this.#saveCache();
    return { type: "tested", plainFiles: [...this.runtime.loader.plainFiles], files: this.files(), resume };
  }

  async reflect({ files, admitted }: WorkerRequest & { type: "reflect" }): Promise<Reply> {
    const { runtime } = this;
    for (const file of admitted) runtime.loader.admit(file);
    const modules: Reflected[] = [];
    runtime.builtIns.apply(runtime.patches);
    try {
      for (const file of files) {
        this.#tick(-1, Phase.import);
        modules.push(await runtime.loader.counters.late(() => reflectFile(file)));
      }
    } finally {
      runtime.patches = runtime.builtIns.restore();
    }
    return { type: "reflected", modules };
  }

  async measure({
    subject,
    implementation,
    test,
    milliseconds,
    weigh,
    timeout,
    debug,
  }: WorkerRequest & { type: "measure" }): Promise<Reply> {
    const { runtime } = this;
    this.runner ??= new TestRunner(runtime, this.#live, { timeout, debug, report: () => undefined, tick: this.#tick });
    const { runner } = this;
    let meter = this.#meters.get(test);
    const trial = meter ? runtime.current! : runner.begin(test);
    try {
      if (!meter) {
        runtime.isolation.restore();
        const state = await runner.prepare(
          { subject, implementation: subject.implementations[implementation]!, tests: [test], first: test },
          trial,
        );
        if (!state) return { type: "failed", result: trial.result()! };
        // Loaded on demand: only a worker that measures needs mitata.
        const { Meter } = await import("../features/benchmark/worker/meter.ts");
        runtime.isolation.begin();
        this.#meters.clear();
        meter = new Meter(runner, this.#live.tests[test]!, state, trial, () => this.#tick(test, Phase.test));
        this.#meters.set(test, meter);
      }
      const reply: Reply = weigh
        ? { type: "weighed", bytes: await meter.weigh(milliseconds) }
        : { type: "round", ...(await meter.round(milliseconds)) };
      if (!trial.settled) return reply;
    } catch (thrown) {
      runtime.builtIns.restore();
      trial.observe({ event: "threw", begun: true, thrown: thrownText(thrown) }, { thrown });
      await runner.cleanUp(trial);
    }
    return { type: "failed", result: trial.result()! };
  }

  #saveCache(): void {
    if (optionsGiven(this.runtime.session).cache !== false) this.#untimed(() => this.#cache.save());
  }

  files(): string[] {
    return [this.#load.specFile, ...this.runtime.loader.requested];
  }

  /** Manager's own work does not count against the user's timeout. */
  readonly #untimed = <T>(work: () => T): T => {
    const { progress } = this.#load;
    progress[Cell.busy]!++;
    try {
      return work();
    } finally {
      progress[Cell.busy]!--;
    }
  };

  readonly #tick = (trial: number, phase: Phase): void => {
    const { progress } = this.#load;
    progress[Cell.trial] = trial;
    progress[Cell.phase] = phase;
    progress[Cell.tick]!++;
  };
}

function isIn(folder: string): boolean {
  try {
    return realpathSync(".") === folder;
  } catch {
    return false; // A test has removed the folder that it went to.
  }
}

/** Gives the handler of a worker's messages. `api` is what specs import as "manager". */
export function answerRequests(api: object, post: Post, idle: Idle): (request: WorkerRequest) => Promise<void> {
  let loaded: LoadedSpec;
  const refuse = (thrown: unknown): void => {
    const files = loaded.files();
    const { message, fix, location } = loadFailure(thrown, files);
    post({
      type: "refused",
      cause: message,
      fix,
      location,
      stack: thrown instanceof Error ? thrown.stack : undefined,
      files,
    });
  };
  const stray = (how: "rejection" | "exception") => (thrown: unknown) =>
    (loaded.mutants ?? loaded.runner)?.stray(how, thrown) || refuse(thrown);
  process.on("unhandledRejection", stray("rejection"));
  process.on("uncaughtException", stray("exception"));

  return async (request) => {
    try {
      if (request.type === "load") {
        loaded = new LoadedSpec(request, api, post);
        post(await loaded.load());
      } else if (request.type === "test") post(await loaded.test(request, idle));
      else if (request.type === "reflect") post(await loaded.reflect(request));
      else if (request.type === "measure") post(await loaded.measure(request));
      else if (request.type === "mutate") post(await loaded.mutate(request));
      else loaded.runner?.skip();
    } catch (thrown) {
      refuse(thrown);
    }
  };
}
