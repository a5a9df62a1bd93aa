import { oneLine, plural } from "../../base/text.ts";
import type { Mutant, MutationResults } from "../../model/mutation.ts";
import type { Found, Outline, OutlineFinding } from "../../outline/outline.ts";
import type { OutlinePlan } from "../../plan/plan.ts";
import { candidatesIn } from "./code/candidates.ts";
import { textsToMutate } from "./files.ts";
import { featuresByLine } from "./owners.ts";

/** The mutants that have a fate, as the report has them. */
export function reportedMutants(outline: Outline, { fates }: MutationResults): Mutant[] {
  const texts = textsToMutate(outline);
  const featureAt = featuresByLine(outline);
  return candidatesIn(texts).flatMap(({ id, file, start, end, line, endLine, mutator, replacement, reason }) => {
    const status = fates[id];
    if (!status) return [];
    const text = texts.get(file)!;
    const columnAt = (offset: number): number => offset - 1 - text.lastIndexOf("\n", offset - 1);
    return {
      feature: featureAt(file, line)?.path ?? null,
      location: outline.place({ file, line }),
      original: text.slice(start, end),
      replacement: replacement.trim(),
      status,
      mutator,
      span: { column: columnAt(start), endLine, endColumn: columnAt(end) },
      reason,
    };
  });
}

/** The weak tests, and what the run could not tell. Only a run of all mutants shows that a test kills none. */
export function foundByMutants(outline: Outline, plan: OutlinePlan, results: MutationResults, isShard: boolean): Found {
  const { incomplete, notes, unchecked = [], untried = 0 } = results;
  if (incomplete === "interrupted") {
    const reason = `The run was interrupted before ${plural(untried, "mutant")} had a fate. The score is of the others.`;
    return { findings: [], notes, unchecked: [...unchecked, { reason, count: untried }] };
  }
  if (incomplete)
    return { findings: [], notes: [...notes, "Only some mutants are tried, so no test is called weak."], unchecked };
  return { findings: isShard ? [] : weakTests(outline, plan, results), notes, unchecked };
}

/** How far an interrupted run had come. */
export function interruptionOf({ incomplete, fates, untried = 0 }: MutationResults): string | undefined {
  const tried = Object.values(fates).filter((fate) => fate !== "ignored").length;
  return incomplete === "interrupted" ? `${tried} of ${plural(tried + untried, "mutant")} tried` : undefined;
}

function weakTests(outline: Outline, plan: OutlinePlan, { reaching, killing }: MutationResults): OutlineFinding[] {
  const weak = new Set(reaching).difference(new Set(killing));
  return plan.chains.flatMap(({ entry, chain, tests: [first] }) => {
    const { test, shown } = first!;
    if (test.role === "benchmark" || !weak.has(chain.first)) return [];
    const message = `This test fails for none of the mutants in the code that it runs. Check what it returns or does: ${oneLine(shown.expression)}`;
    return outline.finding(entry, { rule: "weak-test", about: test.text, message, location: test.location });
  });
}
