import type { Coverage } from "../model/coverage.ts";
import type { Report } from "../model/report.ts";

/** Coverage as an LCOV trace file. */
export function* lcov({ files }: Report): Generator<string> {
  const oneLine = (text: string): string => text.replace(/[\n\r]/g, " ");
  for (const { file, coverage } of files) {
    if (!coverage) continue;
    const counts = new Map<string, number>();
    // The format knows a function by its name alone.
    const functions = coverage.functions.map(({ name, line, calls }) => {
      const count = counts.set(name, (counts.get(name) ?? 0) + 1).get(name)!;
      return { name: oneLine(count > 1 ? `${name}_${count}` : name).replaceAll(",", " "), line, calls };
    });
    yield `TN:\nSF:${oneLine(file)}\n`;
    for (const { name, line } of functions) yield `FN:${line},${name}\n`;
    for (const { name, calls } of functions) yield `FNDA:${calls},${name}\n`;
    yield `FNF:${functions.length}\nFNH:${functions.filter(({ calls }) => calls > 0).length}\n`;
    // Counts that lack what a suite has covered would show branches as missed that are not.
    if (!coverage.atLeast) yield* branchRecords(coverage);
    for (const [line, count] of coverage.lines) yield `DA:${line},${count}\n`;
    yield `LF:${coverage.total}\nLH:${coverage.covered}\nend_of_record\n`;
  }
}

function* branchRecords({ arms, branches }: Coverage): Generator<string> {
  for (const ways of Map.groupBy(arms, ([line, decision]) => `${line},${decision}`).values())
    for (const [at, [line, decision, count]] of ways.entries()) yield `BRDA:${line},${decision},${at},${count}\n`;
  if (branches.total > 0) yield `BRF:${branches.total}\nBRH:${branches.covered}\n`;
}
