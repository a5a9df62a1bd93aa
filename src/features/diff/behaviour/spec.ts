// Compares two runs of the base's spec and examples: one on its own code, and one on today's.
import { resolve } from "node:path";
import type { ReleaseChange } from "../../../model/diff.ts";
import { type Subject, trialNumber } from "../../../model/plan.ts";
import { hasFailed, type Location, placeText, type Unchecked } from "../../../model/report.ts";
import type { TrialResult } from "../../../model/results.ts";
import type { Entry, OutlineTest } from "../../../outline/outline.ts";
import { explanationText } from "../../../output/explain.ts";
import type { TestRun } from "../../../report/test-run.ts";
import { testResultOf } from "../../../report/outcomes.ts";
import { asTest } from "../../examples/results.ts";

/** What the runs of one kind of test have shown. */
export interface Compared {
  changes: ReleaseChange[];
  compared: number;
  /** The tests that could not be run on both sides, each with the reason. */
  notRun: Unchecked[];
}

/** A test or an example of the base, with the trial of its feature's main implementation. */
interface Promised {
  entry: Entry;
  subject: Subject;
  test: OutlineTest;
  trial: number;
}

/** The tests of what is public and stable. An example counts only if it was verified. */
export function promisedTests({ outline, plan, results }: TestRun): Promised[] {
  const tests = plan.chains
    .filter(({ subject }) => subject.implementations.length > 0)
    .flatMap(({ entry, subject, chain, tests: own }) =>
      own.map((test, step) => ({ entry, subject, test, trial: trialNumber(chain, 0, step) })),
    );
  const examples = plan.examples.flatMap(({ example, run }) =>
    run && results.trials[run.chain.first]?.example?.status === "verified"
      ? { entry: example.entry, subject: run.subject, test: asTest(outline, example), trial: run.chain.first }
      : [],
  );
  return [...tests, ...examples].filter(({ entry }) => isPromised(entry));
}

export function isPromised({ entity, topic, mark }: Entry): boolean {
  for (let owner = entity; owner; owner = owner.parent) if (owner.doc?.stage) return false;
  return mark !== "hidden" && (!entity || topic.visibility !== "private");
}

/** `name` is the package's, for a test that is of no export. */
export function compareSpecRuns(before: TestRun, after: TestRun["results"] | string, name: string): Compared {
  const { outline } = before;
  const found: Compared = { changes: [], compared: 0, notRun: [] };
  for (const { entry, subject, test, trial } of promisedTests(before)) {
    const { location } = test.shown;
    const now = typeof after === "string" ? undefined : after.trials[trial];
    const reason = typeof after === "string" ? after : whyNotCompared(before.results.trials[trial], now);
    if (reason) found.notRun.push({ reason: `${subject.name} at ${placeText(location)}: ${reason}`, count: 1 });
    else found.compared++;
    if (reason || !now || !hasFailed(now.outcome)) continue;
    const result = testResultOf(outline, subject, test, [now]);
    const failures = result.failures.map((failure) => ({ ...failure, backtrace: [] }));
    const what = subject.example ? "An example" : "A test";
    found.changes.push({
      from: importPathOf(entry, outline) ?? name,
      path: entry.entity ? entry.topic.path : "",
      kind: "behaviour",
      level: "major",
      message: `${what} of the base fails now: ${result.expression.split("\n", 1)[0]}\n${explanationText({ ...result, failures }, { named: false })}`,
      location: absolute(outline.base, location),
    });
  }
  return found;
}

function whyNotCompared(before: TrialResult | undefined, after: TrialResult | undefined): string | undefined {
  if (before && hasFailed(before.outcome)) return "It fails on the base.";
  if (after?.outcome === "untestable") return after.message;
  return after?.example?.status === "not-run" ? after.example.reason : undefined;
}

/** A member is imported with its owner. */
export function importPathOf({ entity }: Entry, { features }: TestRun["outline"]): string | undefined {
  let top = entity;
  while (top?.parent) top = top.parent;
  const from = top && features.get(top)?.topic.exports[0]?.from;
  return from?.startsWith(".") ? undefined : from;
}

function absolute(base: string, { file, line }: Location): Location {
  return { file: resolve(base, file), line };
}
