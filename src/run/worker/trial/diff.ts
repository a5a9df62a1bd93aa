import { CUT, cut, LIMITS } from "../../../base/limits.ts";
import { inspect } from "../value/inspect.ts";
import { isEnvironment, withoutEnvironment } from "../value/secrets.ts";

const CONTEXT = 3;
const WINDOW = 40;

/** Whether two strings are too long to be compared by eye. */
export function needsDiff(a: string, b: string): boolean {
  return Math.max(a.length, b.length) > WINDOW || a.includes("\n") || b.includes("\n");
}

/** Lines that start with `-` for what was expected, `+` for what came, a space for both, and `@` for a gap. */
export function diffOf(actual: unknown, expected: unknown): string[] {
  if ([actual, expected].some((side) => typeof side === "string" && isEnvironment(withoutEnvironment(side)))) return [];
  if (typeof actual !== "string" || typeof expected !== "string")
    return diffTexts(inspect(actual, { whole: true }), inspect(expected, { whole: true }));
  let at = 0;
  while (at < actual.length && actual[at] === expected[at]) at++;
  if (!actual.includes("\n") && !expected.includes("\n")) {
    const from = Math.max(0, at - WINDOW);
    const around = (text: string): string =>
      (from > 0 ? "…" : "") + JSON.stringify(text.slice(from, at + WINDOW)) + (text.length > at + WINDOW ? "…" : "");
    return [`@ first difference at index ${at}`, `-${around(expected)}`, `+${around(actual)}`];
  }
  const from = at < LIMITS.diffCharacters / 2 ? 0 : actual.lastIndexOf("\n", at - 200) + 1;
  const visible = (text: string): string => cut(text.slice(from), LIMITS.diffCharacters).replaceAll("\r", "\\r");
  return diffTexts(visible(actual), visible(expected));
}

function diffTexts(actual: string, expected: string): string[] {
  if (actual === expected) return [];
  // Loaded on demand: only failures need it.
  const { diffArrays } = require("diff") as typeof import("diff");
  const [before, after] = [expected.split("\n"), actual.split("\n")];
  const changes = diffArrays(before, after, { maxEditLength: 1000 }) ?? [
    { value: before.slice(0, LIMITS.diffLines / 2), removed: true, added: false },
    { value: after, removed: false, added: true },
  ];
  const lines = changes.flatMap(({ value, added, removed }, index) => {
    const changeMark = added ? "+" : "-";
    const marked = value.map((line) => (added || removed ? changeMark : " ") + cut(line, 400));
    const head = index === 0 ? 0 : CONTEXT;
    const tail = index === changes.length - 1 ? 0 : CONTEXT;
    if (added || removed || marked.length <= head + tail + CONTEXT) return marked;
    return [
      ...marked.slice(0, head),
      `@ ${marked.length - head - tail} equal lines`,
      ...marked.slice(marked.length - tail),
    ];
  });
  return lines.length > LIMITS.diffLines ? [...lines.slice(0, LIMITS.diffLines), `@ ${CUT}`] : lines;
}
