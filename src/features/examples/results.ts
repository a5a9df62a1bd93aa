import { plural } from "../../base/text.ts";
import type { Correction } from "../../model/example.ts";
import type { Subject } from "../../model/plan.ts";
import { type Example, hasFailed, newResult, placeText, type Unchecked } from "../../model/report.ts";
import type { Results, TrialResult } from "../../model/results.ts";
import { ELSEWHERE } from "../../model/shard.ts";
import type { Outline, OutlineExample, OutlineTest } from "../../outline/outline.ts";
import type { OutlinePlan } from "../../plan/plan.ts";
import { testResultOf, withTime } from "../../report/outcomes.ts";
import { type CheckedExamples, noExamples } from "../../report/report.ts";

function trialsOf(
  plan: OutlinePlan,
  results: Results,
): [OutlineExample, Subject | undefined, TrialResult | undefined][] {
  return plan.examples.map(({ example, run }) => [example, run?.subject, run && results.trials[run.chain.first]]);
}

/** An example as a test of the spec would be. */
export function asTest(outline: Outline, { blocks, location }: OutlineExample): OutlineTest {
  const { text } = blocks[0]!;
  return {
    test: { type: "test", id: 0, role: "exercise", text, location },
    shown: newResult(text, outline.place(location)),
  };
}

/** Joins each example with what running it showed. */
export function checkedExamples(outline: Outline, plan: OutlinePlan, results: Results): CheckedExamples {
  const checked = noExamples();
  const unproved = { "not-run": 0, ran: 0 };
  for (const [example, subject, trial] of trialsOf(plan, results)) {
    const { entry, blocks } = example;
    const shown = shownExample(outline, example, subject, trial);
    checked.examples.push(shown);
    const isAsked = !example.isOptedOut && !subject?.chains[0]!.elsewhere;
    if (isAsked && shown.reason && (shown.status === "not-run" || shown.status === "ran")) unproved[shown.status]++;
    for (const block of blocks) checked.blocks.set(block, shown);

    const { about, badDoc, shared, line = example.location.line } = trial?.example ?? {};
    const location = { file: example.location.file, line };
    if (badDoc) {
      const message = `An example is not run. ${shown.reason}`;
      checked.findings.push(outline.finding(entry, { rule: "example-fragment", about, message, location }));
    }
    if (!subject || shown.status === "not-run") continue;

    const result = { ...testResultOf(outline, subject, asTest(outline, example), [trial]), status: shown.status };
    const tests = checked.tests.getOrInsert(entry.topic, []);
    const index = entry.topic.tests.length + tests.length;
    tests.push(withTime(result, results.times, [subject.chains[0]!.first]));
    if (!hasFailed(result.outcome)) continue;
    const message = result.message!;
    const cause = shared ? message : undefined;
    const fault = { rule: "failing-example", about, cause, code: result.outcome, message } as const;
    checked.findings.push(outline.finding(entry, { ...fault, location, result: { type: "test", index } }));
  }
  const unchecked = (count: number, what: string): Unchecked[] =>
    count > 0 ? [{ reason: `${plural(count, "example")} ${what}. --verbose gives the reasons.`, count }] : [];
  checked.unchecked = [
    ...unchecked(unproved["not-run"], "could not be run"),
    ...unchecked(unproved.ran, "ran with a result that could not be compared"),
  ];
  return checked;
}

function shownExample(
  outline: Outline,
  { entry, location, page, unrun }: OutlineExample,
  subject: Subject | undefined,
  trial: TrialResult | undefined,
): Example {
  // An example without a result of its own has blocked or ended its worker, which says nothing about the library.
  const unfinished = subject?.chains[0]!.elsewhere ? ELSEWHERE : (trial?.message ?? unrun);
  const { status: said, reason } = trial?.example ?? { status: "not-run", reason: unfinished };
  // An error may come after the example has ended.
  const status = trial?.example && trial.outcome !== "success" ? "failed" : said;
  return {
    feature: entry.entity && !page ? entry.topic.path : null,
    location: outline.place(location),
    status,
    reason: (status !== "failed" && reason) || null,
  };
}

/** The wrong results that `--update` does not rewrite, as a note. */
export function leftAloneNotes(outline: Outline, plan: OutlinePlan, results: Results): string[] {
  const places = trialsOf(plan, results).flatMap(([{ location }, , trial]) =>
    (trial?.example?.leftAlone ?? []).map((line) => placeText(outline.place({ file: location.file, line }))),
  );
  if (places.length === 0) return [];
  return [`--update does not rewrite results that take several lines. Edit these by hand: ${places.join(", ")}.`];
}

/** What `--update` would write, by file. */
export function correctionsOf(plan: OutlinePlan, results: Results): Map<string, Correction[]> {
  const all = new Map<string, Correction[]>();
  for (const [{ location }, , trial] of trialsOf(plan, results)) {
    const corrections = trial?.example?.corrections ?? [];
    if (corrections.length > 0) all.set(location.file, [...(all.get(location.file) ?? []), ...corrections]);
  }
  // A snapshot is written only if all implementations and rows print alike.
  const sighted = Object.values(results.trials).flatMap(({ snapshots = [] }) => snapshots);
  for (const [first, ...others] of Map.groupBy(sighted, placeText).values()) {
    const { file, line, printed, stale } = first!;
    if (stale && others.every((other) => other.printed === printed))
      all.set(file, [...(all.get(file) ?? []), { snapshot: true, line, was: "", now: printed }]);
  }
  return all;
}
