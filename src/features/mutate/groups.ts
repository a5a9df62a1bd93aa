import type { SuiteFile, ReachSurvey, TestGroup } from "../../model/mutation.ts";
import type { Plan, Subject } from "../../model/plan.ts";
import type { Results } from "../../model/results.ts";
import type { Suite, SuiteResult } from "../../model/suite.ts";
import type { Leftover } from "./own-runner.ts";
import { inLanes, type Surveyed, type Workers } from "./workers.ts";

/** The subjects of a plan that can kill mutants: those with tests, and the examples that are verified. */
export function killingSubjects({ subjects }: Plan, { trials }: Results): Record<"tests" | "examples", Subject[]> {
  const isVerified = ({ chains }: Subject): boolean => {
    const trial = trials[chains[0]!.first];
    return trial?.outcome === "success" && trial.example?.status === "verified";
  };
  return {
    tests: subjects.filter(({ example, implementations }) => !example && implementations.length > 0),
    examples: subjects.filter((subject) => subject.example && isVerified(subject)),
  };
}

export function groupOf(subjects: Subject[], { listed }: Plan): TestGroup {
  return { subjects: JSON.stringify(subjects), listed };
}

interface SuiteSurvey {
  /** The files with tests that pass in Manager's own threads, the cheapest first. */
  groups: Surveyed[];
  leftover: Leftover | undefined;
}

/**
 * Runs each file of a suite without its runner, which is far quicker. A test that passes there can kill mutants. But a
 * mutant survives a file only if all of that file's tests pass there, so any other file is left over for the runner.
 */
export async function surveySuite(
  suite: Suite,
  result: SuiteResult,
  {
    workers,
    jobs,
    onFile,
  }: { workers: Workers; jobs: number; onFile(file: string, done: number, total: number): void },
): Promise<SuiteSurvey> {
  const passed = result.cases.filter(({ state }) => state === "passed");
  const [runner, ...others] = new Set(result.runners);
  if (passed.some(({ file }) => !file) || !runner || others.length > 0)
    return { groups: [], leftover: { suite, result, files: undefined } };
  const counts = Map.groupBy(passed, ({ file }) => file!);
  const files = [...counts.keys()].toSorted();
  if (runner === "node") return { groups: [], leftover: { suite, result, files } };

  const surveyed = new Map<string, Surveyed>();
  const whole = new Set<string>();
  let done = 0;
  await inLanes(files, jobs, async (file, lane) => {
    onFile(file, done++, files.length);
    const libraries: SuiteFile["library"][] = runner === "vitest" ? ["bun", "vitest"] : ["bun"];
    for (const library of libraries) {
      const group = { file, runner, library };
      const survey = await workers.survey(group, lane);
      if (passes(survey) > passes(surveyed.get(file)?.survey)) surveyed.set(file, { group, survey: survey! });
      if (survey && isWhole(survey, counts.get(file)!.length)) return void whole.add(file);
    }
  });
  const left = files.filter((file) => !whole.has(file));
  const steps = ({ survey }: Surveyed): number => survey.costs.reduce((sum, cost) => sum + cost.steps, 0);
  return {
    groups: files.flatMap((file) => surveyed.get(file) ?? []).toSorted((a, b) => steps(a) - steps(b)),
    leftover: left.length > 0 ? { suite, result, files: left } : undefined,
  };
}

function passes(survey: ReachSurvey | undefined): number {
  return survey?.tests.filter(({ inOrder }) => inOrder.passed).length ?? 0;
}

/** A file that reaches no mutant may have imported other code than it does under its runner, as through an alias. */
function isWhole(survey: ReachSurvey, expected: number): boolean {
  const reaches = survey.atLoad.length > 0 || survey.tests.some(({ inOrder }) => inOrder.mutants.length > 0);
  return reaches && survey.tests.length === expected && passes(survey) === expected;
}
