import type { Subject } from "../model/plan.ts";
import type { Failure, Outcome, TestResult } from "../model/report.ts";
import type { TrialResult } from "../model/results.ts";
import { withName } from "../model/spec.ts";
import type { Outline, OutlineTest } from "../outline/outline.ts";
import { verdictOf } from "../run/verdict.ts";

/** Of a test's outcomes for its implementations, the first of these is the test's. */
const PRIORITY: Outcome[] = ["bad-test", "untestable", "bug"];

/** Joins a test's trials into its result. There is one trial for each implementation; a success without output is undefined. */
export function testResultOf(
  outline: Outline,
  subject: Subject,
  { test, shown, typeChecked }: OutlineTest,
  trials: (TrialResult | undefined)[],
): TestResult {
  // The compiler has refused it.
  if (shown.outcome !== "success") return shown;
  const onlyTypes = trials.length === 0 ? test.types === "only" : trials.every((trial) => trial?.onlyTypes);
  if (onlyTypes) return typeChecked ? shown : { ...shown, outcome: "skipped", message: "It checks only types." };
  if (trials.length === 0) return { ...shown, ...verdictOf({ event: "is unimplemented" }) };
  if (trials.every((trial) => !trial)) return shown;
  const outcome = PRIORITY.find((one) => trials.some((trial) => trial?.outcome === one)) ?? "success";
  const output = trials.find((trial) => trial?.outcome === "success")?.output ?? "";
  const made = test.role === "benchmark" && (subject.kind === "class" || subject.kind === "constructor");
  const failures = trials.flatMap((trial, number): Failure[] => {
    if (trial?.outcome !== outcome || outcome === "success") return [];
    const implementation = subject.implementations[number]!;
    const name = (made ? "new " : "") + (implementation.shown ?? "UT");
    return [
      {
        implementation: implementation.name,
        message: withName(trial.message ?? "", name),
        expression: withName(trial.expression ?? test.text, name),
        line: trial.line,
        whole: stepIn(
          withName(test.text, name),
          trial.expression && withName(trial.expression, name),
          (trial.line ?? 0) - test.location.line,
        ),
        operands: (trial.operands ?? []).map(({ text, value }) => ({ text: withName(text, name), value })),
        diff: trial.diff ?? [],
        output: trial.output ?? "",
        backtrace: (trial.backtrace ?? []).map((frame) => Object.assign(outline.place(frame), { name: frame.name })),
      },
    ];
  });
  // A test that is badly written, or cannot be run, is so for one reason.
  return {
    ...shown,
    outcome,
    holdsForMain: (outcome !== "success" && (trials[0]?.outcome ?? "success") === "success") || undefined,
    message: failures[0]?.message ?? null,
    failures: outcome === "bug" ? failures : failures.slice(0, 1),
    output,
  };
}

/** Finds a step in its test. If its text occurs twice, `below` tells which is meant: it is so many lines below the test's start. */
function stepIn(text: string, step: string | undefined, below: number): Failure["whole"] {
  const lines = text.split("\n");
  const own = step?.split("\n") ?? [];
  if (!step || lines.length <= own.length) return undefined;
  const starts = [...lines.keys()].filter((at) => lines[at]!.includes(own[0]!.trim()));
  const [first] = starts.toSorted((a, b) => Math.abs(a + 1 - below) - Math.abs(b + 1 - below));
  return first === undefined ? undefined : { text, first, last: first + own.length - 1 };
}

/** A result with the time of its trials, if that was measured. */
export function withTime<Result extends TestResult>(
  result: Result,
  times: number[] | undefined,
  trials: number[],
): Result {
  return times ? { ...result, milliseconds: trials.reduce((sum, trial) => sum + times[trial]!, 0) } : result;
}

export function offSignatureMessage(result: string): string {
  return `In a test, the feature ${result}, which fits none of its signatures.`;
}
