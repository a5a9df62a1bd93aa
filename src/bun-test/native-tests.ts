import { resolve } from "node:path";
import { analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/resolver.ts";
import { describe, type LiveSpec } from "../load/describe.ts";
import { startDraft } from "../pipeline/drafting.ts";
import { type Settings, settingsOf } from "../pipeline/settings.ts";
import type { Draft, PlannedTest } from "../reconcile/draft.ts";
import { reportOf } from "../reconcile/reconcile.ts";
import { explanationText, testTitle, uniqueNames } from "../report/explain.ts";
import { FINDING_NAMES, type Location, placeText, topicName, topicsOf } from "../report/report.ts";
import { planDoctests } from "../run/doctest-plan.ts";
import type { Host } from "../run/host.ts";
import { judge, misfitMessage } from "../run/outcomes.ts";
import type { Job, TrialResult } from "../run/plan.ts";
import { Runner } from "../run/runner.ts";
import { type Planned, planTests } from "../run/subjects.ts";
import { Cache } from "../source/cache.ts";
import { ManagerError } from "../source/error.ts";
import { LIMITS } from "../source/limits.ts";
import { printable } from "../terminal/style.ts";

// An import would fix what every other import of it gets, before `Mocks` has had its say.
const { afterAll, describe: group, test } = require("bun:test") as typeof import("bun:test");

/** An error that points at the spec, and not at this file. */
function failure(name: string, message: string, location: Location | null | undefined): Error {
  const error = Object.assign(new Error(printable(message)), { name });
  error.stack = `${name}: ${error.message}${location ? `\n    at <anonymous> (${placeText(location)}:1)` : ""}`;
  return error;
}

/** Turns specs into tests of `bun test`. They run in its own thread, so nothing can end an endless loop. */
export class NativeTests {
  readonly #host: Host;
  readonly #done = new Set<string>();
  /** What went wrong in tests after they had ended. */
  readonly #late: Error[] = [];

  constructor(host: Host) {
    this.#host = host;
  }

  register(file: string): void {
    const { session, loader } = this.#host;
    const calls = session.calls.splice(0);
    // What an earlier test file said is its own; what a shared module said holds for all.
    const applies = (from: string): boolean => !this.#done.has(from);
    if (calls.length > 0 || session.listings.some(({ location }) => location.file === file)) {
      const said = {
        ...session,
        listings: session.listings.filter(({ location }) => applies(location.file)),
        configured: session.configured.filter((one) => applies(one.file)),
      };
      const specFiles = [...loader.specFiles.keys()].filter(applies);
      group("", async () => {
        afterAll(() => this.#awaitLate(file));
        try {
          const { spec, live } = describe(said, loader, calls);
          await this.#addSpec(file, { ...spec, specFiles }, live);
        } catch (error) {
          if (!(error instanceof ManagerError)) throw error;
          test("the spec is valid", () =>
            Promise.reject(failure("Spec error", `${error.message}\n${error.mend}`, error.location)));
        }
      });
    }
    this.#done.add(file);
  }

  async #awaitLate(file: string): Promise<void> {
    const { session, isolation } = this.#host;
    if (!isolation.mocks?.faked) await Bun.sleep(LIMITS.lateMs);
    const [call] = session.calls.splice(0);
    const { message = "This call came after the spec had loaded.", location = call?.location } = session.late ?? {};
    const [error] =
      session.late || call ? [failure("Spec error", message, location ?? { file, line: 1 })] : this.#late.splice(0);
    session.late = undefined;
    if (error) throw error;
  }

  async #addSpec(file: string, spec: Draft["spec"], live: LiveSpec): Promise<void> {
    const settings = settingsOf(
      spec.specFiles.includes(file) ? file : (spec.specFiles[0] ?? file),
      spec.configured,
      {},
      process.cwd(),
    );
    const program = analyze(spec, new Resolver(new Cache("analyze", undefined)));
    for (const { path } of program.listed) this.#host.loader.admit(path);
    const { draft, project, complete } = startDraft(spec, program, settings);
    await complete();
    const doctests = settings.doctests ? planDoctests(draft, project.info?.name).map(([plan]) => plan) : [];
    for (const plan of [...planTests(draft), ...doctests])
      group(printable(plan.subject.name), () => this.#addPlan(draft, plan, live, settings));

    const report = reportOf(draft, project, [], settings.failing);
    const topics = topicsOf(report);
    for (const { code, anchor, message, location, fails } of report.findings) {
      const place = location && { file: resolve(settings.bdir, location.file), line: location.line };
      if (fails)
        group(printable(topicName(topics.get(anchor)!)), () =>
          test(FINDING_NAMES[code], () => Promise.reject(failure(FINDING_NAMES[code], message, place))),
        );
    }
  }

  #addPlan(draft: Draft, { subject, chains, entities }: Planned, live: LiveSpec, settings: Settings): void {
    const cases: [headers: string[], add: () => void][] = [];
    const unique = uniqueNames();
    chains.forEach((chain, number) => {
      const runs = subject.implementations.map((implementation) => {
        let results: Promise<Map<number, TrialResult>> | undefined;
        // Whichever test of a chain is asked for first runs all of it, so a follow-up can be selected alone.
        return () =>
          (results ??= this.#run(
            { subject, implementation, chain: subject.chains[number]!, first: 0 },
            live,
            settings,
          ));
      });
      chain.forEach((planned, step) => {
        const above = planned.result.headers.join("\n");
        const title = unique(above + testTitle(planned.result)).slice(above.length);
        for (let which = 0; which < Math.max(runs.length, 1); which++) {
          const name = title + (runs.length > 1 ? ` [${subject.implementations[which]!.name}]` : "");
          const body = async (): Promise<void> =>
            verify(draft, planned, entities.slice(which, which + 1), (await runs[which]?.())?.get(step), settings);
          cases.push([
            planned.result.headers,
            () => test(printable(name), body, 4 * chain.length * settings.timeout + 2 * LIMITS.importMs),
          ]);
        }
      });
    });
    addGrouped(cases, 0);
  }

  async #run(job: Job, live: LiveSpec, { timeout, debug }: Settings): Promise<Map<number, TrialResult>> {
    const host = this.#host;
    const results = new Map<number, TrialResult>();
    const report = (trial: number, result: TrialResult | undefined): void => {
      if (result) results.set(trial, result);
      if (result && over)
        this.#late.push(failure(FINDING_NAMES[result.outcome as "bug"], result.message!, result.backtrace?.[0]));
    };
    let over = false;
    // Other tests' replacements of built-ins are theirs to keep.
    const theirs = (host.patches = host.builtIns.restore());
    host.surroundings.enter();
    host.isolation.adopt();
    host.session.closed = true;
    try {
      const runner = new Runner(host, live, { timeout, debug, report, beat: () => undefined });
      await runner.run(job);
      await runner.drain();
    } finally {
      host.session.closed = false;
      host.surroundings.leave();
      host.builtIns.apply(theirs);
    }
    over = true;
    return results;
  }
}

function addGrouped(cases: [headers: string[], add: () => void][], depth: number): void {
  for (const [header, members] of Map.groupBy(cases, ([headers]) => headers[depth])) {
    if (header === undefined) for (const [, add] of members) add();
    else group(printable(header), () => addGrouped(members, depth + 1));
  }
}

function verify(
  draft: Draft,
  planned: PlannedTest,
  entities: Planned["entities"],
  trial: TrialResult | undefined,
  { failing }: Settings,
): void {
  const result = { ...planned.result };
  judge(draft, entities, { ...planned, result }, entities.length > 0 ? [trial] : []);
  const { location } = planned.test;
  if (result.outcome !== "success" && failing.has(result.outcome))
    throw failure(FINDING_NAMES[result.outcome], `\n${explanationText(result, false)}`, location);
  if (trial?.misfit && failing.has("bad-doc"))
    throw failure(FINDING_NAMES["bad-doc"], misfitMessage(trial.misfit), location);
}
