import { resolve } from "node:path";
import { addRunTime, analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import { examplesOnDemand } from "../features/examples/worker/on-demand.ts";
import type { Job, Subject } from "../model/plan.ts";
import { FINDING_NAMES, hasFailed, type Location, placeText, topicName, topicsOf } from "../model/report.ts";
import type { TrialResult } from "../model/results.ts";
import { readBaseline } from "../features/baseline/file.ts";
import { settingsOf } from "../stages/settings.ts";
import { plan, type PlannedChain } from "../plan/plan.ts";
import type { Outline, OutlineTest } from "../outline/outline.ts";

import { type Accepted, acceptsExample, withBaseline } from "../features/baseline/accepted.ts";
import { asTest } from "../features/examples/results.ts";
import { explanationText, testTitle, uniqueNames } from "../output/explain.ts";
import { withOneFindingPerCause } from "../report/causes.ts";
import { offSignatureMessage, testResultOf } from "../report/outcomes.ts";
import { Cache } from "../base/cache.ts";
import { ManagerError } from "../base/error.ts";
import { LIMITS } from "../base/limits.ts";
import type { Settings } from "../model/settings.ts";
import { printable } from "../output/terminal/style.ts";
import { prepare, reportWithoutTests } from "../stages/prepare.ts";
import { describe, type LiveSpec } from "../run/worker/load/describe.ts";
import { reflectFile } from "../run/worker/load/reflect.ts";
import { TestRunner } from "../run/worker/trial/runner.ts";
import type { Runtime } from "../run/worker/runtime.ts";

// A static import would freeze the exports of bun:test for every importer, before `Mocks` can wrap them.
const { afterAll, describe: group, test } = require("bun:test") as typeof import("bun:test");

/** What all tests of one spec share. */
interface SpecContext {
  outline: Outline;
  live: LiveSpec;
  settings: Settings;
  baseline: Accepted[];
}

/** An error that points at the spec, and not at this file. */
function failure(name: string, message: string, location: Location | null | undefined): Error {
  const error = Object.assign(new Error(printable(message)), { name });
  error.stack = `${name}: ${error.message}${location ? `\n    at <anonymous> (${placeText(location)}:1)` : ""}`;
  return error;
}

/** Turns specs into tests of `bun test`. They run in its own thread, so nothing can end an endless loop. */
export class NativeTests {
  readonly #runtime: Runtime;
  readonly #done = new Set<string>();
  /** What went wrong in tests after they had ended. */
  readonly #late: Error[] = [];

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  register(file: string): void {
    const { session, loader } = this.#runtime;
    const calls = session.calls.splice(0);
    // As a part of `suite("bun")`, the specs are the outer run's.
    if (process.env.MANAGER_SUITE_OF?.split("\n").some((outer) => loader.specFiles.has(outer))) return;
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
            Promise.reject(failure("Spec error", `${error.message}\n${error.fix}`, error.location)));
        }
      });
    }
    this.#done.add(file);
  }

  async #awaitLate(file: string): Promise<void> {
    const { session, isolation } = this.#runtime;
    if (!isolation.mocks?.faked) await Bun.sleep(LIMITS.lateMs);
    const [call] = session.calls.splice(0);
    const { message = "This call came after the spec had loaded.", location = call?.location } = session.late ?? {};
    const [error] =
      session.late || call ? [failure("Spec error", message, location ?? { file, line: 1 })] : this.#late.splice(0);
    session.late = undefined;
    if (error) throw error;
  }

  async #addSpec(file: string, spec: Outline["spec"], live: LiveSpec): Promise<void> {
    const settings = settingsOf(
      spec.specFiles.includes(file) ? file : (spec.specFiles[0] ?? file),
      spec.configured,
      isDebugged() ? { timeout: NO_TIMEOUT } : {},
      process.cwd(),
    );
    const program = analyze(spec, new Resolver(new Cache("analyze", undefined)));
    for (const { path } of program.listed) {
      this.#runtime.loader.admit(path);
      this.#runtime.loader.listed.add(path);
    }
    await addRunTime(program, (files) => Promise.all(files.map(reflectFile)));
    const prepared = await prepare(spec, program, settings, file);
    // Bun runs the tests, so the report has only the other findings.
    const all = await reportWithoutTests(prepared, settings);
    const { outline } = prepared;
    const baseline = readBaseline(settings);
    const context: SpecContext = { outline, live, settings, baseline };
    const planned = plan(outline, { ...settings, bench: false, testShard: undefined });
    for (const [subject, chains] of Map.groupBy(planned.chains, (one) => one.subject))
      group(printable(subject.name), () => this.#addSubject(context, subject, chains));

    for (const { topic, unrun = [] } of outline.described)
      for (const { shown } of unrun.filter((one) => one.shown.outcome === "skipped"))
        group(printable(topicName(topic)), () => test.skip(printable(testTitle(shown)), () => {}));

    for (const { example, run } of planned.examples) {
      group(printable(topicName(example.entry.topic)), () =>
        run
          ? this.#addSubject(context, run.subject, [{ chain: run.chain, tests: [asTest(outline, example)] }])
          : test.skip(printable(`An example is not run. ${example.unrun}`), () => {}),
      );
    }

    const reported = withOneFindingPerCause(withBaseline(all, baseline, { ...settings, partial: true }));
    const topics = topicsOf(reported);
    for (const note of [...all.unchecked.map(({ reason }) => reason), ...all.notes])
      process.stderr.write(printable(`${note}\n`));
    for (const { code, anchor, message, location, fails } of reported.findings) {
      const place = location && { file: resolve(settings.bdir, location.file), line: location.line };
      if (fails)
        group(printable(topicName(topics.get(anchor)!)), () =>
          test(FINDING_NAMES[code], () => Promise.reject(failure(FINDING_NAMES[code], message, place))),
        );
    }
  }

  #addSubject(context: SpecContext, subject: Subject, chains: Pick<PlannedChain, "chain" | "tests">[]): void {
    const { live, settings } = context;
    const cases: [headers: string[], add: () => void][] = [];
    const unique = uniqueNames();
    chains.forEach(({ chain, tests }) => {
      const runs = subject.implementations.map((implementation) => {
        let results: Promise<Map<number, TrialResult>> | undefined;
        // Whichever test of a chain is asked for first runs all of it, so a follow-up can be selected alone.
        return () => {
          results ??= this.#run({ subject, implementation, tests: chain.tests, first: 0 }, live, settings);
          return results;
        };
      });
      tests.forEach((planned, step) => {
        const above = planned.shown.headers.join("\n");
        const title = unique(above + testTitle(planned.shown)).slice(above.length);
        for (let which = 0; which < Math.max(runs.length, 1); which++) {
          const name = title + (runs.length > 1 ? ` [${subject.implementations[which]!.name}]` : "");
          const body = async (): Promise<void> =>
            verify(
              context,
              { ...subject, implementations: subject.implementations.slice(which, which + 1) },
              planned,
              (await runs[which]?.())?.get(step),
            );
          cases.push([
            planned.shown.headers,
            () =>
              test(
                printable(name),
                body,
                Math.min(4 * tests.length * settings.timeout + 2 * LIMITS.importMs, NO_TIMEOUT),
              ),
          ]);
        }
      });
    });
    addGrouped(cases, 0);
  }

  async #run(job: Job, live: LiveSpec, { timeout, debug }: Settings): Promise<Map<number, TrialResult>> {
    const runtime = this.#runtime;
    const results = new Map<number, TrialResult>();
    const keep = (trial: number, result: TrialResult | undefined): void => {
      if (result) results.set(trial, result);
      if (result && over)
        this.#late.push(failure(FINDING_NAMES[result.outcome as "bug"], result.message!, result.backtrace?.[0]));
    };
    let over = false;
    // Other tests' replacements of built-ins are theirs to keep.
    const theirs = runtime.builtIns.restore();
    runtime.patches = theirs;
    runtime.capture.enter();
    runtime.isolation.adopt();
    runtime.session.closed = true;
    try {
      const runner = new TestRunner(runtime, live, {
        timeout,
        debug,
        report: keep,
        tick: () => undefined,
        examples: examplesOnDemand(runtime),
      });
      await runner.run(job);
      await runner.drain();
    } finally {
      runtime.session.closed = false;
      runtime.capture.leave();
      runtime.builtIns.apply(theirs);
    }
    over = true;
    return results;
  }
}

/** The longest time that a timer can be set for, which is 24 days. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** Whether a debugger may stop a test. `bun test` does not tell its flags, so only these variables can show it. */
function isDebugged(): boolean {
  const { BUN_INSPECT, BUN_OPTIONS = "" } = process.env;
  return !!BUN_INSPECT || BUN_OPTIONS.includes("--inspect");
}

function addGrouped(cases: [headers: string[], add: () => void][], depth: number): void {
  for (const [header, members] of Map.groupBy(cases, ([headers]) => headers[depth])) {
    if (header === undefined) for (const [, add] of members) add();
    else group(printable(header), () => addGrouped(members, depth + 1));
  }
}

/** Throws if a test's trial is a failure that fails the run. */
function verify(context: SpecContext, subject: Subject, planned: OutlineTest, trial: TrialResult | undefined): void {
  const { outline, settings, baseline } = context;
  const { failing } = settings;
  const result = testResultOf(
    outline,
    subject,
    planned,
    subject.implementations.map(() => trial),
  );
  const { location } = planned.test;
  const { status, reason, about, badDoc } = trial?.example ?? {};
  if (subject.example && hasFailed(result.outcome) && acceptsExample(baseline, subject.name, about, result.message!))
    return void process.stderr.write(
      printable(`The example at ${placeText(outline.place(location))} fails, which the baseline accepts.\n`),
    );
  if (hasFailed(result.outcome) && failing.has(result.outcome))
    throw failure(FINDING_NAMES[result.outcome], `\n${explanationText(result, { named: false })}`, location);

  if (badDoc && failing.has("bad-doc")) throw failure(FINDING_NAMES["bad-doc"], reason!, location);
  // It is too late to skip it, and it must not pass in silence.
  if (status === "not-run")
    process.stderr.write(printable(`The example at ${placeText(outline.place(location))} is not run. ${reason}\n`));
  if (trial?.offSignature && failing.has("bad-doc"))
    throw failure(FINDING_NAMES["bad-doc"], offSignatureMessage(trial.offSignature), location);
}
