import type { Item } from "../../model/content.ts";
import type { Correction } from "../../model/example.ts";
import type { Plan, Subject } from "../../model/plan.ts";
import { type Example, hasFailed, newResult, placeText, type TestResult, type Topic } from "../../model/report.ts";
import type { Results, TrialResult } from "../../model/results.ts";
import { ELSEWHERE } from "../../model/shard.ts";
import type { Outline, OutlineExample, OutlineFinding, OutlineTest } from "../../outline/outline.ts";
import { testResultOf } from "../../report/outcomes.ts";

/** What running the examples adds to the report. */
export interface CheckedExamples {
  examples: Example[];
  findings: OutlineFinding[];
  /** Those that ran stand among their topic's tests too. */
  tests: Map<Topic, TestResult[]>;
  blocks: Map<Item, Example>;
}

function trialsOf(
  outline: Outline,
  plan: Plan,
  results: Results,
): [OutlineExample, Subject | undefined, TrialResult | undefined][] {
  const subjects = plan.subjects.filter(({ example }) => example).values();
  return (plan.doctests ? outline.examples : []).map((example) => {
    const subject = example.module && subjects.next().value;
    return [example, subject, subject && results.trials[subject.chains[0]!.first]];
  });
}

/** An example as a test of the spec would be. */
export function asTest(outline: Outline, { blocks, location }: OutlineExample): OutlineTest {
  const { text } = blocks[0]!;
  return {
    test: { type: "test", id: 0, role: "exercise", text, location },
    shown: newResult(text, outline.place(location)),
  };
}

export function checkedExamples(outline: Outline, plan: Plan, results: Results): CheckedExamples {
  const checked: CheckedExamples = { examples: [], findings: [], tests: new Map(), blocks: new Map() };
  for (const [example, subject, trial] of trialsOf(outline, plan, results)) {
    const { entry, location, blocks, page } = example;
    const unrun = subject?.chains[0]!.elsewhere ? ELSEWHERE : example.unrun;
    const { status: said = "not-run", reason = unrun, line = location.line, badDoc } = trial?.example ?? {};
    // An error may come after the example has ended.
    const status = trial && trial.outcome !== "success" ? "failed" : said;
    const shown = {
      feature: entry.entity && !page ? entry.topic.path : null,
      location: outline.place(location),
      status,
      reason: (status !== "failed" && reason) || null,
    };
    checked.examples.push(shown);
    for (const block of blocks) checked.blocks.set(block, shown);
    if (badDoc)
      checked.findings.push(
        outline.finding("bad-doc", entry, `An example is not run. ${reason}`, { ...location, line }),
      );
    if (!subject || status === "not-run") continue;
    const result = { ...testResultOf(outline, subject, asTest(outline, example), [trial]), status };
    const tests = checked.tests.set(entry.topic, checked.tests.get(entry.topic) ?? []).get(entry.topic)!;
    const index = entry.topic.tests.length + tests.push(result) - 1;
    if (hasFailed(result.outcome))
      checked.findings.push(
        outline.finding(
          result.outcome,
          entry,
          result.message!,
          { ...location, line },
          { result: { type: "test", index } },
        ),
      );
  }
  return checked;
}

/** The wrong results that `--update` does not rewrite, as a note. */
export function leftAloneNotes(outline: Outline, plan: Plan, results: Results): string[] {
  const places = trialsOf(outline, plan, results).flatMap(([{ location }, , trial]) =>
    (trial?.example?.leftAlone ?? []).map((line) => placeText(outline.place({ file: location.file, line }))),
  );
  if (places.length === 0) return [];
  return [`--update does not rewrite results that take several lines. Edit these by hand: ${places.join(", ")}.`];
}

/** What `--update` would write, by file. */
export function correctionsOf(outline: Outline, plan: Plan, results: Results): Map<string, Correction[]> {
  const all = new Map<string, Correction[]>();
  for (const [{ location }, , trial] of trialsOf(outline, plan, results)) {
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
