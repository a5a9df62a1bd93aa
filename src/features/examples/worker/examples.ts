import type { ExampleModule, ExampleResult } from "../../../model/example.ts";
import { relativePath } from "../../../base/paths.ts";
import type { ExampleContext, ExampleRunner } from "../../../run/worker/trial/example-runner.ts";
import { dataOf, isInstance } from "../../../run/worker/value/privates.ts";
import { Phase } from "../../../run/verdict.ts";
import { importFailure, thrownText } from "../../../run/worker/load/failure.ts";
import type { Trial } from "../../../run/worker/trial/trial.ts";
import type { Runtime } from "../../../run/worker/runtime.ts";
import { Checks } from "./checks.ts";
import { conclude, type Finished } from "./conclude.ts";
import { FreshModules } from "./fresh.ts";
import { guardModules } from "../../../run/worker/isolate/network.ts";
import { type Conditions, World, WORLDS } from "./world.ts";

/** How long an example is waited for that has no timer running, and has not reached all its results. */
const QUIET_MS = 50;
const BROWSER = new Set(
  "window document location history localStorage sessionStorage alert confirm requestAnimationFrame HTMLElement Element Node XMLHttpRequest IntersectionObserver MutationObserver ResizeObserver FileReader Image Deno".split(
    " ",
  ),
);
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
    const runs: Finished[] = [];
    for (const world of WORLDS) {
      const { output } = trial;
      const run = await this.#once(example, context, world).finally(context.reset);
      if (runs.length > 0) trial.output = output;
      if (trial.refusal)
        return { status: "not-run", reason: `${trial.refusal} To allow that, write \`network\` after its language.` };
      if ("status" in run && runs.length === 0) return run;
      if ("status" in run) break;
      runs.push(run);
      if (!runs[0]!.checks.sightings.flat().some(({ unsteady }) => unsteady)) break;
    }
    const { failure, ...result } = conclude(example.claims, runs as [Finished]);
    if (failure) trial.observe({ event: "states otherwise", message: failure });
    return result;
  }

  async #once(
    example: ExampleModule,
    context: ExampleContext,
    conditions: Conditions,
  ): Promise<Finished | ExampleResult> {
    const { trial, attempt } = context;
    const { loader } = this.#runtime;
    const world = await this.#importLibrary(example, context, conditions);
    if (!world) return { status: "failed" };

    const checks = this.#checksFor(example, trial, world);
    Object.defineProperty(globalThis, "$m_example", { value: checks, configurable: true });
    const path = loader.offer(`${example.file}?example=${++this.#count}`, example.code, example.jsx);
    let ended = false;
    const ending = await attempt(trial, Phase.test, async () => {
      checks.scope = example.scope.map(([, reach]) => loader.reach(reach));
      ended = await this.#runModule(path, checks, world, context);
    });
    world.end();
    checks.finish();

    const thrown = checks.refuted ?? (ending && "thrown" in ending ? ending : undefined);
    if (thrown && conditions === WORLDS[0] && !trial.refusal) {
      const line = checks.refuted?.line ?? lineIn(thrown.thrown, path);
      if (line !== undefined && line < example.line)
        return { status: "not-run", reason: `It depends on an earlier block, which throws on line ${line}.` };
      const about = thrownText(thrown.thrown);
      trial.observe({ event: "threw", begun: true, thrown: about }, thrown);
      return { status: "failed", line, about };
    }
    if (thrown || !ending) return { status: "failed" };
    if (!ended) return { status: "not-run", reason: "It waits for longer than the timeout." };
    return { checks, waiting: world.timers.size > 0, usedClock: world.usedClock };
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
function judgeBeforeRunning({ fault, unknown: names }: ExampleModule, trial: Trial): ExampleResult | undefined {
  if (fault) {
    trial.observe({ event: fault.unparsed ? "misused" : "states otherwise", message: fault.message });
    return { status: "failed", line: fault.line, about: fault.about };
  }
  const unknown = names.filter(({ name }) => !(name in globalThis));
  const faulty = unknown.find((one) => one.fault && !BROWSER.has(one.name));
  if (faulty) {
    trial.observe({ event: "states otherwise", message: faulty.fault! });
    return { status: "failed", line: faulty.line, about: faulty.name };
  }
  const foreign = unknown.find(({ name }) => BROWSER.has(name));
  if (foreign)
    return { status: "not-run", reason: `It needs ${foreign.name}, which Bun does not have.`, line: foreign.line };
  if (!unknown[0]) return undefined;
  const about = unknown.map(({ name }) => name).join(", ");
  const reason = `It uses ${about}, which it does not define.`;
  return { status: "not-run", reason, line: unknown[0].line, about, badDoc: true };
}

/** The example's own line in a backtrace. The library's code may be in the same file. */
function lineIn(thrown: unknown, path: string): number | undefined {
  const stack = isInstance(thrown, Error) ? String(dataOf(thrown, "stack")) : "";
  return Number(new RegExp(`${RegExp.escape(path)}:(\\d+)`).exec(stack)?.[1]) || undefined;
}
