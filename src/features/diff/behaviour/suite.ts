// Runs the base's suites in both copies, and compares their tests one by one.
import { cut } from "../../../base/limits.ts";
import { relativePath } from "../../../base/paths.ts";
import { oneLine, plural } from "../../../base/text.ts";
import type { ReleaseChange } from "../../../model/diff.ts";
import type { ScriptStep, Suite, SuiteCase, SuiteResult } from "../../../model/suite.ts";
import type { TestRun } from "../../../report/test-run.ts";
import { launchEnvironment } from "../../../run/supervise/test-environment.ts";
import type { ProjectCopy } from "../../copy/project-copy.ts";
import { type NotRun, runSuite } from "../../suite/run.ts";
import { missingSuite, notRunReason } from "../../suite/suites.ts";
import type { Sides } from "./behaviour.ts";
import type { Exposure, Library } from "./library.ts";
import { bringOldTests, filesIn, isTestFile } from "./old-tests.ts";
import type { Compared } from "./spec.ts";

const CAUSE_CHARACTERS = 400;
const OTHER_PACKAGES = "The base gets today's packages, and may need others.";
const DOUBTS: Partial<Record<Exposure, string>> = {
  mixed: " Its file imports private code too, so it may test no promise.",
  none: " Its file imports nothing from the library, so it may test no promise.",
};

export async function compareSuites(
  { outline, settings }: TestRun,
  sides: Sides,
  library: Library,
  onStep: (step: string) => void,
): Promise<Compared> {
  const { suites, specFiles } = outline.spec;
  const all: Compared = { changes: [], compared: 0, notRun: missingSuite(outline, settings.specFile) };
  if (suites.length === 0) return all;
  const runIn = (copy: ProjectCopy, suite: Suite): Promise<SuiteResult | NotRun> => {
    const moved = (file: string): string => copy.pathOf(sides.base.originalOf(file));
    const env = copy.environment(sides.base.originalEnvironment(launchEnvironment()));
    return runSuite(
      { ...suite, location: { ...suite.location, file: moved(suite.location.file) } },
      {
        specFiles: specFiles.map(moved),
        coverage: false,
        steps: true,
        env: { ...env, MANAGER_SUITE_OF: moved(settings.specFile) },
      },
    );
  };

  onStep("Running the base's suite");
  const baseFiles = filesIn(sides.base.pathOf(sides.folder));
  const baseRuns: [Suite, SuiteResult][] = [];
  for (const suite of suites) {
    const result = await runIn(sides.base, suite);
    if ("reason" in result) all.notRun.push({ reason: `${notRunReason(result.reason)} ${OTHER_PACKAGES}`, count: 1 });
    else baseRuns.push([suite, result]);
  }

  onStep("Running the base's suite on today's code");
  bringOldTests(sides, library, baseFiles, specFiles);
  for (const [suite, before] of baseRuns) {
    const comparison = new SuiteComparison(before, sides, library);
    if (comparison.promised.length > 0) comparison.compareWith(await runIn(sides.today, suite));
    all.changes.push(...comparison.changes);
    all.notRun.push(...comparison.notRun);
    all.compared += comparison.compared;
  }
  return all;
}

class SuiteComparison implements Compared {
  readonly changes: ReleaseChange[] = [];
  readonly notRun: Compared["notRun"] = [];
  compared = 0;
  /** The tests that pass on the base, and are not of private code. */
  readonly promised: SuiteCase[];
  readonly #before: SuiteResult;
  readonly #cases: SuiteCase[];
  readonly #sides: Sides;
  readonly #library: Library;
  readonly #exposures = new Map<string | undefined, Exposure>();

  constructor(before: SuiteResult, sides: Sides, library: Library) {
    this.#before = before;
    this.#sides = sides;
    this.#library = library;
    this.#cases = casesOf(before, sides.base);
    for (const file of new Set(this.#cases.flatMap((one) => one.file ?? [])))
      this.#exposures.set(file, library.exposureOf(sides.base.pathOf(file)));
    this.promised = this.#cases.filter(({ state, file }) => state === "passed" && !this.#isPrivate(file));
    for (const { name, state, text } of this.#cases) {
      const cause = name ? "" : ` ${shortened(text)}`;
      if (state === "failed") this.#skip(`${name || before.name}: It fails on the base.${cause}`);
    }
    if (before.fault) this.#skip(`${before.name}: ${before.fault.split("\n", 1)[0]}`);
  }

  compareWith(after: SuiteResult | NotRun): void {
    if ("reason" in after) return this.#skip(notRunReason(after.reason), this.promised.length);
    const crash = after.fault ?? after.cases.find(({ name, state }) => !name && state === "failed")?.text;
    if (!this.#didTestsRun(after)) {
      const cause = `A step of it that runs no test fails on today's code. ${shortened(crash ?? "")}`;
      return this.#skip(`${this.#before.name}: ${cause}`.trim(), this.promised.length);
    }
    const { missing, unmatched } = this.#match(casesOf(after, this.#sides.today));

    // A file that cannot be loaded, a hook that throws and a crash all fail under a name that the base's run did not have.
    const isOfOldTests = ({ file }: SuiteCase): boolean =>
      !file || (this.#exposures.has(file) && !this.#isPrivate(file));
    const newFailures = unmatched.filter((one) => one.state === "failed" && !!one.name && isOfOldTests(one));
    for (const failure of newFailures) this.#fail(failure, failure.file);
    const isCrash = crash !== undefined && missing.length > 0 && this.changes.length === 0;
    if (isCrash) this.#fail({ name: "", state: "failed", file: undefined, line: undefined, text: crash }, undefined);
    else if (this.changes.length === 0) this.#reportOtherFailure(crash);

    const lost = missing.filter(({ file }) => !isCrash && !newFailures.some((failure) => failure.file === file));
    this.compared = this.promised.length - lost.length;
    for (const [file, cases] of Map.groupBy(lost, (one) => one.file)) {
      const where = file ? relativePath(this.#sides.folder, file) : this.#before.name;
      this.#skip(`${plural(cases.length, "test")} of ${where}: They did not run on today's code.`, cases.length);
    }
  }

  /** The script may fail today although every counted test passes, as for a later step or a coverage threshold. */
  #reportOtherFailure(crash: string | undefined): void {
    if (crash === undefined || (this.#before.script?.status ?? 0) !== 0) return;
    this.#skip(`${this.#before.name} fails on today's code, outside the tests that are counted. ${shortened(crash)}`);
  }

  /** Records the promised tests that fail today. It returns those that did not run, and today's tests that the base lacks. */
  #match(today: SuiteCase[]): { missing: SuiteCase[]; unmatched: SuiteCase[] } {
    const unmatched = new Set(today);
    const byKey = Map.groupBy(today, keyOf);
    const promised = new Set(this.promised);
    const missing: SuiteCase[] = [];
    for (const old of this.#cases) {
      const current = byKey.get(keyOf(old))?.shift() ?? failureNamed(old.name, unmatched);
      if (current) unmatched.delete(current);
      if (!promised.has(old)) continue;
      if (!current || current.state === "skipped") missing.push(old);
      else if (current.state === "failed") this.#fail(current, old.file);
    }
    return { missing, unmatched: [...unmatched] };
  }

  /**
   * Whether today's run says anything of the tests. It does not if the script has failed in another step, such as a
   * linter. A step runs tests if it has executed a test or the library in the base's run.
   */
  #didTestsRun({ script, runners = [], tap, steps = [] }: SuiteResult): boolean {
    if (!script || script.status === 0 || runners.length > 0 || tap) return true;
    const folder = this.#sides.base.pathOf(this.#sides.folder);
    const isTested = (file: string): boolean =>
      this.#library.isBaseCode(file) || isTestFile(relativePath(folder, file));
    const testing = (this.#before.steps ?? []).filter(({ executed }) => executed.some(isTested));
    // The probe cannot look into every program. Where it has seen no test run, the script's failure stands.
    if (testing.length === 0) return !this.#before.runners?.length && !this.#before.tap;
    const { tests = [], others = [] } = Object.groupBy(steps, ({ command }) =>
      testing.some((step) => step.command === command) ? "tests" : "others",
    );
    const hasFailed = ({ status }: ScriptStep): boolean => status !== 0;
    return tests.some(hasFailed) || (tests.length > 0 && !others.some(hasFailed));
  }

  #isPrivate(file: string | undefined): boolean {
    return this.#exposures.get(file) === "private";
  }

  #skip(reason: string, count = 1): void {
    this.notRun.push({ reason, count });
  }

  #fail({ name, file, line = 1, text }: SuiteCase, testFile: string | undefined): void {
    const doubt = DOUBTS[this.#exposures.get(testFile) ?? "public"] ?? "";
    const what = name ? `A test of the base fails now: ${name}.` : `The base's ${this.#before.name} fails now.`;
    this.changes.push({
      from: this.#sides.name,
      path: "",
      kind: "behaviour",
      level: doubt ? "unknown" : "major",
      message: `${what}${doubt}\n${text}`.trim(),
      location: file ? { file, line } : null,
    });
  }
}

/** The tests of a run, with the paths that their files have in the project. */
function casesOf({ tap, cases }: SuiteResult, copy: ProjectCopy): SuiteCase[] {
  return (tap ?? cases).map((one) => ({ ...one, file: one.file && copy.originalOf(one.file) }));
}

/** The message of a script that has failed, on one line and without the package manager's echo of each command. */
function shortened(text: string): string {
  return cut(oneLine(text.replace(/^[>$] .*/gm, "")), CAUSE_CHARACTERS);
}

function keyOf({ file, name }: SuiteCase): string {
  return `${file}\n${name}`;
}

/** A failure has the place where it was thrown, which may be another file than the test's. */
function failureNamed(name: string, cases: Set<SuiteCase>): SuiteCase | undefined {
  return cases.values().find((one) => one.name === name && one.state === "failed");
}
