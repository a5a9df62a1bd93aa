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
    for (const [line, count] of coverage.lines) yield `DA:${line},${count}\n`;
    yield `LF:${coverage.total}\nLH:${coverage.covered}\nend_of_record\n`;
  }
}
