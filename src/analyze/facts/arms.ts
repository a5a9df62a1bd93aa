import type { Decision } from "../../syntax/branches.ts";
import type { Source } from "../../syntax/parse.ts";
import { type ArmFact, type Miss, NO_LINE } from "./facts.ts";

const MISSES: Partial<Record<Decision["form"], Miss[]>> = {
  condition: ["never true", "never false"],
  optional: ["always nullish", "never nullish"],
};

/** The arms of a file's decisions, in the order of their counters. An arm of several lines is marked on its first. */
export function armFacts(
  { text, lineAt }: Source,
  decisions: Decision[],
  isIgnored: (offset: number, arm: number) => boolean,
): ArmFact[] {
  const lineStarts = decisions.length > 0 ? [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)] : [];
  return decisions.flatMap(({ form, start, arms }, decision) =>
    arms.map((arm, at): ArmFact => {
      const line = lineAt(arm.start);
      const lineStart = lineStarts[line - 1] ?? 0;
      const end = Math.min(arm.end, (lineStarts[line] ?? Infinity) - 1);
      const counted = isIgnored(form === "condition" ? start : arm.start, at) ? NO_LINE : lineAt(start);
      return [counted, decision, MISSES[form]?.[at] ?? "never ran", line, arm.start - lineStart, end - lineStart];
    }),
  );
}
