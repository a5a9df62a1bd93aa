import type { ExampleModule, ExampleResult } from "../../../model/example.ts";
import { relativePath } from "../../../base/paths.ts";
import { dataOf, isInstance } from "../../../run/worker/value/privates.ts";
import { Phase } from "../../../run/verdict.ts";
import { importFailure, thrownText } from "../../../run/worker/load/failure.ts";
import type { Ending } from "../../../run/worker/trial/ending.ts";
import type { Trial } from "../../../run/worker/trial/trial.ts";
import type { Runtime } from "../../../run/worker/runtime.ts";
import { Checks } from "./checks.ts";
import { conclude, type Finished } from "./conclude.ts";
import { FreshModules } from "./fresh.ts";
import { guardModules } from "../../../run/worker/isolate/network.ts";
import { World, WORLDS } from "./world.ts";

/** How long an example is waited for that has no timer running, and has not reached all its results. */
const QUIET_MS = 50;
const BROWSER = new Set(
  "window document location history localStorage sessionStorage alert confirm requestAnimationFrame HTMLElement Element Node XMLHttpRequest IntersectionObserver MutationObserver ResizeObserver FileReader Image Deno".split(
    " ",
  ),
);
const { setTimeout } = globalThis;

/** Runs a stretch of the user's code, as the runner does. */
type Attempt = (trial: Trial, phase: Phase, action: () => unknown) => Promise<Ending>;

/** Runs the examples of comments and pages, each as a module of its own. */
export class Examples {
  readonly #runtime: Runtime;
  readonly #fresh: FreshModules;
  /** Whether the last one may have changed a module that keeps no state by itself. */
  #mutated = true;
  #count = 0;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#fresh = new FreshModules(runtime.loader);
    guardModules(runtime.refuseNetwork);
    runtime.capture.captureStreams();
    runtime.isolation.willRun(undefined);
  }

  /** `reset` puts the runtime back, and gives it as the imports have left it. */
  async run(
    example: ExampleModule,
    trial: Trial,
    attempt: Attempt,
    timeout: number,
    reset: () => void,
  ): Promise<ExampleResult> {
    const fail = (message: string, line: number, unparsed = false): ExampleResult => {
      trial.observe(unparsed ? { event: "misused", message } : { event: "states otherwise", message });
      return { status: "failed", line };
    };
    if (example.fault) return fail(example.fault.message, example.fault.line, example.fault.unparsed);
    const unknown = example.unknown.filter(({ name }) => !(name in globalThis));
    const elsewhere = unknown.find(({ name }) => BROWSER.has(name));
    const faulty = unknown.find(({ name, fault }) => fault && !BROWSER.has(name));
    if (faulty) return fail(faulty.fault!, faulty.line);
    if (elsewhere)
      return {
        status: "not-run",
        reason: `It needs ${elsewhere.name}, which Bun does not have.`,
        line: elsewhere.line,
      };
    if (unknown.length > 0) {
      const reason = `It uses ${unknown.map(({ name }) => name).join(", ")}, which it does not define.`;
      return { status: "not-run", reason, line: unknown[0]!.line, badDoc: true };
    }

    trial.offline = !example.network;
    const runs: Finished[] = [];
    for (const world of WORLDS) {
      const { output } = trial;
      const run = await this.#once(example, trial, attempt, timeout, world).finally(reset);
      if (runs.length > 0) trial.output = output;
      if (trial.refusal)
        return { status: "not-run", reason: `${trial.refusal} To allow that, write \`network\` after its language.` };
      if ("status" in run && runs.length === 0) return run;
      if ("status" in run) break;
      runs.push(run);
      if (!runs[0]!.checks.sightings.flat().some(({ unsteady }) => unsteady)) break;
    }
    const { failure, ...result } = conclude(example.claims, runs as [Finished]);
    if (failure) fail(failure, result.line!);
    return result;
  }

  async #once(
    example: ExampleModule,
    trial: Trial,
    attempt: Attempt,
    timeout: number,
    given: (typeof WORLDS)[number],
  ): Promise<Finished | ExampleResult> {
    const { loader, isolation, root } = this.#runtime;
    const first = given === WORLDS[0];
    this.#fresh.forget(this.#mutated);
    this.#mutated = example.mutates;
    const files = [...new Set([...example.imports, ...example.scope.map(([, { file }]) => file)])];
    let world!: World;
    isolation.begin();
    const importing = async (): Promise<void> => {
      // A module may keep `Date.now` or `Math.random` as it loads.
      world = new World(given);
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
    if (!imported || "thrown" in imported) return (world.end(), { status: "failed" });

    const from = trial.output.length;
    const checks = new Checks(example.claims, {
      output: () => trial.output.slice(from),
      unsteady: () => world.usedClock || world.usedChance,
      // From here on the module's own code runs, and what it does to the runtime is undone.
      enter: (): void => {
        isolation.hasRun(true);
        this.#runtime.enter(trial);
        world.usedClock = world.usedChance = false;
        world.timers.clear();
      },
    });
    Object.defineProperty(globalThis, "$m_example", { value: checks, configurable: true });
    const path = loader.offer(`${example.file}?example=${++this.#count}`, example.code, example.jsx);
    let ended = false;
    const ending = await attempt(trial, Phase.test, async () => {
      checks.scope = example.scope.map(([, reach]) => loader.reach(reach));
      const deadline = isolation.realTime() + timeout * 0.8;
      const loading = import(path).then(() => (ended = true));
      const lacks = (): boolean =>
        !ended ||
        checks.pending > 0 ||
        checks.awaited.size > 0 ||
        checks.sightings.some((all, at) => all.length === 0 && example.claims[at]!.subject);
      for (
        let quiet = 0;
        lacks() && quiet < QUIET_MS && isolation.realTime() < deadline && !trial.settled && !trial.refusal;
      ) {
        const pause = new Promise((resolve) => setTimeout(resolve, 2));
        await (ended ? pause : Promise.race([loading, pause]));
        quiet = ended && checks.pending === 0 && !world.timers.size ? quiet + 2 : 0;
      }
      // What waits for nothing that can be seen runs into the timeout.
      if (!ended && !world.timers.size && !trial.refusal) await loading;
      loading.catch(() => undefined);
    });
    world.end();
    checks.finish();
    const thrown = checks.refuted ?? (ending && "thrown" in ending ? ending : undefined);
    if (thrown && first && !trial.refusal) {
      const line = checks.refuted?.line ?? lineIn(thrown.thrown, path);
      if (line !== undefined && line < example.line)
        return { status: "not-run", reason: `It rests on an earlier block, which throws on line ${line}.` };
      trial.observe({ event: "threw", begun: true, thrown: thrownText(thrown.thrown) }, thrown);
      return { status: "failed", line };
    }
    if (thrown || !ending) return { status: "failed" };
    if (!ended) return { status: "not-run", reason: "It waits for longer than the timeout." };
    return { checks, waiting: !!world.timers.size, usedClock: world.usedClock };
  }
}

/** The example's own line in a backtrace. The library's code may be in the same file. */
function lineIn(thrown: unknown, path: string): number | undefined {
  const stack = isInstance(thrown, Error) ? String(dataOf(thrown, "stack")) : "";
  return Number(new RegExp(`${RegExp.escape(path)}:(\\d+)`).exec(stack)?.[1]) || undefined;
}
