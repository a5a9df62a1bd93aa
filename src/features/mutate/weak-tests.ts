import type { MutantTask } from "../../model/mutation.ts";
import type { GroupPlan } from "./group-plan.ts";

/** The tests of a group that pass, and come to the code of a mutant. */
export function reachingTests({ surveyed }: GroupPlan): number[] {
  return surveyed.survey.tests.flatMap(({ inOrder }, test) =>
    inOrder.passed && inOrder.mutants.length > 0 ? [test] : [],
  );
}

/**
 * The first failure ends a mutant's try, so a test that has killed nothing may only have come too late. This gives each
 * such test the killed mutants that it could have failed for, a few more in each round, until it fails for one.
 */
export async function giveSecondChances(plan: GroupPlan): Promise<void> {
  const reaching = reachingTests(plan);
  const suspects = (): number[] => reaching.filter((test) => !plan.killing.has(test));
  const waiting = new Map(suspects().map((test): [number, number[]] => [test, []]));
  for (const [mutant, tests] of plan.warm)
    if (plan.killed.has(mutant)) for (const test of tests) waiting.get(test)?.push(mutant);

  for (let size = 1; ; size *= 2) {
    const tasks = new Map<number, MutantTask>();
    for (const test of suspects())
      for (const mutant of waiting.get(test)!.splice(0, size))
        tasks.getOrInsert(mutant, { mutant, tests: [], all: true }).tests.push(test);
    if (tasks.size === 0) break;
    await plan.try(
      "warm",
      [...tasks.values()],
      ({ mutant, result }) => void (result === "unsure" && plan.cold.add(mutant)),
    );
  }

  const cold = [...plan.cold].filter((mutant) => plan.killed.has(mutant));
  for (let size = 1; cold.length > 0 && suspects().length > 0; size *= 2)
    await plan.try("cold", plan.coldTasks(cold.splice(0, size), { all: true }));
}
