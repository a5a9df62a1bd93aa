import type { ExampleModule, ExampleResult } from "../../../model/example.ts";
import { relativePath } from "../../../base/paths.ts";
import type { ExampleContext, ExampleRunner } from "../../../run/worker/trial/example-runner.ts";
import { Phase } from "../../../run/verdict.ts";
import { importFailure, thrownText } from "../../../run/worker/load/failure.ts";
import type { Trial } from "../../../run/worker/trial/trial.ts";
import type { Runtime } from "../../../run/worker/runtime.ts";
import { Checks } from "./checks.ts";
import { conclude, type ExampleConclusion, type Finished } from "./conclude.ts";
import { FreshModules } from "./fresh.ts";
import { guardModules } from "../../../run/worker/isolate/network.ts";
import { isOfOtherHost, lackingNames, limitOf, lineIn, type Running } from "./limits.ts";
import { type Conditions, World, WORLDS, ZONES } from "./world.ts";

/** How long an example is waited for that has no timer running, and has not reached all its results. */
const QUIET_MS = 50;
const { setTimeout } = globalThis;

const POLL_MS = 2;
/** The part of the timeout after which an example that still waits for its own timers is given up. */
const PATIENCE = 0.8;

/** Runs the examples of comments and pages, each as a module of its own. */
export class Examples implements ExampleRunner {
  readonly #runtime: Runtime;
  readonly #fresh: FreshModules;
  /** Whether the last example may have changed a module that keeps no state by itself. */
  #mutated = true;
  #count = 0;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#fresh = new FreshModules(runtime.loader);
    guardModules(runtime.refuseNetwork);
    runtime.capture.captureStreams();
    runtime.isolation.willRun(undefined);
  }

  async run(example: ExampleModule, context: ExampleContext): Promise<ExampleResult> {
    const { trial } = context;
    const early = judgeBeforeRunning(example, trial);
    if (early) return early;

    trial.offline = !example.network;
    const first = await this.#once(example, context, WORLDS[0]!).finally(context.reset);
    if (trial.refusal)
      return { status: "not-run", reason: `${trial.refusal} To allow that, write \`network\` after its language.` };
    if ("status" in first) return first;

    const { excuses } = trial;
    const { failure, ...result } = await this.#judge(example, context, first);
    trial.excuses = excuses;
    if (failure) trial.observe({ event: "states otherwise", message: failure });
    return result;
  }

  /** Runs the example again under other conditions, as far as that can explain its results. */
  async #judge(example: ExampleModule, context: ExampleContext, first: Finished): Promise<ExampleConclusion> {
    const runs: [Finished, ...Finished[]] = [first];
    const isUnsteady = first.checks.sightings.flat().some(({ unsteady }) => unsteady);
    // A mismatch has to repeat itself, as Manager does not see every source of chance.
    const isRepeated = isUnsteady || conclude(example.claims, runs).failure;
    for (const conditions of isRepeated ? WORLDS.slice(1) : []) {
      const run = await this.#again(example, context, conditions);
      if (run) runs.push(run);
    }
    const conclusion = conclude(example.claims, runs);
    const { failure, line } = conclusion;
    if (!failure) return conclusion;
    if (example.lacksBlock)
      return {
        status: "ran",
        line,
        reason: `Line ${line} may depend on the block at line ${example.lacksBlock}, which is not run.`,
      };
    const mayUseZone = first.usedDates || /\b(?:Temporal|Intl)\b/.test(example.code);
    const zone = mayUseZone && (await this.#zoneThatFits(example, context, failure));
    return zone
      ? { status: "ran", line, reason: `The result on line ${line} holds in another time zone, such as ${zone}.` }
      : conclusion;
  }

  async #zoneThatFits(example: ExampleModule, context: ExampleContext, inUtc: string): Promise<string | undefined> {
    let varies = false;
    for (const [tried, zone] of ZONES.entries()) {
      if (tried >= 2 && !varies) break;
      const run = await this.#again(example, context, { ...WORLDS[0]!, zone });
      if (!run || run.stopped) continue;
      const { failure } = conclude(example.claims, [run]);
      if (!failure) return zone;
      varies ||= failure !== inUtc;
    }
    return undefined;
  }

  /** A further run prints nothing, and cannot fail the example. */
  async #again(example: ExampleModule, context: ExampleContext, conditions: Conditions): Promise<Finished | undefined> {
    const { output } = context.trial;
    const run = await this.#once(example, context, conditions).finally(context.reset);
    context.trial.output = output;
    return "status" in run ? undefined : run;
  }

  async #once(
    example: ExampleModule,
    context: ExampleContext,
    conditions: Conditions,
  ): Promise<Finished | ExampleResult> {
    const { trial, attempt } = context;
    const { loader } = this.#runtime;
    let running: Running | undefined;
    let stopped: ExampleResult | undefined;
    trial.excuses = (seen, thrown): boolean => {
      if (seen.event === "states otherwise") return false;
      stopped ??= limitOf(seen, thrown, example, running);
      return !!stopped || conditions !== WORLDS[0];
    };
    const world = await this.#importLibrary(example, context, conditions);
    if (!world) return stopped ?? { status: "failed", shared: true };

    const checks = this.#checksFor(example, trial, world);
    Object.defineProperty(globalThis, "$m_example", { value: checks, configurable: true });
    const path = loader.offer(`${example.file}?example=${++this.#count}`, example.code, example.jsx);
    running = { path, checks };
    let ended = false;
    const ending = await attempt(trial, Phase.test, async () => {
      checks.scope = example.scope.map(([, reach]) => loader.reach(reach));
      ended = await this.#runModule(path, checks, world, context);
    });
    world.end();
    checks.finish();

    const error = checks.refuted ?? (ending && "thrown" in ending ? ending : undefined);
    const about = error && thrownText(error.thrown);
    if (error) trial.observe({ event: "threw", begun: true, thrown: about! }, error);
    if (!stopped && (error || !ending))
      return { status: "failed", line: checks.refuted?.line ?? lineIn(error?.thrown, path), about };
    if (!ended) stopped ??= { status: "not-run", reason: "It waits for longer than the timeout." };
    const { usedClock, usedDates } = world;
    return { checks, waiting: world.timers.size > 0, usedClock, usedDates, stopped };
  }

  /** Imports fresh copies of the listed files that the example uses. It returns undefined if that fails. */
  async #importLibrary(
    example: ExampleModule,
    { trial, attempt }: ExampleContext,
    conditions: Conditions,
  ): Promise<World | undefined> {
    const { loader, isolation, root } = this.#runtime;
    this.#fresh.forget(this.#mutated);
    this.#mutated = example.mutates;
    const files = [...new Set([...example.imports, ...example.scope.map(([, { file }]) => file)])];
    let world!: World;
    isolation.begin();
    const importing = async (): Promise<void> => {
      // A module may keep `Date.now` or `Math.random` as it loads.
      world = new World(conditions);
      for (const file of files) await import(file);
    };
    const imported = await loader.counters.late(() =>
      isolation.duringImports(() => attempt(trial, Phase.import, importing)),
    );
    if (imported && "thrown" in imported && !trial.refusal) {
      const cause = importFailure(imported.thrown, files, (path) => relativePath(root, path));
      trial.observe({ event: "broke off", phase: Phase.import, cause }, imported);
      this.#mutated = true;
    }
    if (imported && !("thrown" in imported)) return world;
    world.end();
    return undefined;
  }

  #checksFor(example: ExampleModule, trial: Trial, world: World): Checks {
    const { isolation } = this.#runtime;
    const from = trial.output.length;
    return new Checks(example.claims, {
      output: () => trial.output.slice(from),
      unsteady: () => world.usedClock || world.usedChance,
      // From here on the module's own code runs, and what it does to the runtime is undone.
      enter: (): void => {
        isolation.hasRun("import");
        this.#runtime.enter(trial);
        world.usedClock = false;
        world.usedChance = false;
        // A deep backtrace must still reach the example's own line.
        Error.stackTraceLimit = 100;
        world.timers.clear();
      },
    });
  }

  /** Runs the example's module, and waits for its late results. It returns whether the module came to its end. */
  async #runModule(path: string, checks: Checks, world: World, { trial, timeout }: ExampleContext): Promise<boolean> {
    const { isolation } = this.#runtime;
    const deadline = isolation.realTime() + timeout * PATIENCE;
    let ended = false;
    const loading = import(path).then(() => {
      ended = true;
    });
    const isStopped = (): boolean => isolation.realTime() >= deadline || trial.settled || !!trial.refusal;
    const isComplete = (): boolean => ended && checks.isComplete;
    let quiet = 0;
    while (!isComplete() && quiet < QUIET_MS && !isStopped()) {
      const pause = new Promise((resolve) => setTimeout(resolve, POLL_MS));
      await (ended ? pause : Promise.race([loading, pause]));
      const isIdle = ended && checks.pending === 0 && world.timers.size === 0;
      quiet = isIdle ? quiet + POLL_MS : 0;
    }
    // A module that waits for something other than a timer runs into the timeout.
    if (!ended && world.timers.size === 0 && !trial.refusal) await loading;
    loading.catch(() => undefined);
    return ended;
  }
}

/** The result of an example that cannot run: it has a known fault, or uses a name that is not defined. */
function judgeBeforeRunning(example: ExampleModule, trial: Trial): ExampleResult | undefined {
  const { fault } = example;
  if (fault) {
    trial.observe({ event: "states otherwise", message: fault.message });
    return { status: "failed", line: fault.line, about: fault.about, shared: true };
  }
  const unknown = example.unknown.filter(({ name }) => !(name in globalThis));
  const faulty = unknown.find((one) => one.fault && !isOfOtherHost(one.name));
  if (!faulty) return unknown.length > 0 ? lackingNames(example, unknown) : undefined;
  trial.observe({ event: "states otherwise", message: faulty.fault! });
  return { status: "failed", line: faulty.line, about: faulty.name };
}
