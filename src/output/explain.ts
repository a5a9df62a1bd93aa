import { type Failure, placeText, type TestResult } from "../model/report.ts";
import { oneLine } from "../base/text.ts";

/** The role of a line in an explanation. An output that has colours chooses one by it. */
export type Tone = "plain" | "code" | "faint" | "expected" | "actual";

/** A test that could not be started has no failure of an implementation, so its own message stands for one. */
export function failuresOf({ failures, message, expression }: TestResult): Failure[] {
  if (failures.length > 0) return failures;
  return [
    { implementation: "", message: message ?? "", expression, operands: [], diff: [], output: "", backtrace: [] },
  ];
}

/** The lines of a test, each with whether it is of the step that has failed. */
export function markedLines({ text, first, last }: NonNullable<Failure["whole"]>): [isStep: boolean, line: string][] {
  return text.split("\n").map((line, at) => [first <= at && at <= last, line]);
}

/** The tone of a line of a diff, or undefined for a line that both sides have. */
export function toneOfChange(line: string): "expected" | "actual" | undefined {
  if (line.startsWith("-")) return "expected";
  return line.startsWith("+") ? "actual" : undefined;
}

/**
 * Why a test did not pass, as lines of text. The terminal, JUnit and `bun test` all say the same. With `named`, each
 * failure starts with the name of its implementation.
 */
export function explain(result: TestResult, { named }: { named: boolean }): [Tone, string][] {
  const lines: [Tone, string][] = [];
  const add = (tone: Tone, text: string, indent = ""): void => {
    for (const line of text.split("\n")) lines.push([tone, indent + line]);
  };
  if (result.row !== null) add("faint", `for the row ${result.row}`);
  failuresOf(result).forEach(
    ({ implementation, message, expression, whole, operands, diff, output, backtrace }, index) => {
      if (index > 0) add("plain", "");
      // An example's message has the line that matters.
      if (whole)
        for (const [isStep, line] of markedLines(whole)) add(isStep ? "code" : "faint", line, isStep ? "> " : "  ");
      else if (!result.status) add("code", expression);
      add("plain", named && implementation && result.outcome === "bug" ? `${implementation}: ${message}` : message);
      for (const { text, value } of operands) add("plain", `${oneLine(text)} → ${value}`, "  ");
      if (diff.length > 0) add("faint", "- expected  + actual", "  ");
      for (const line of diff) add(toneOfChange(line) ?? "faint", line, "  ");
      if (output) {
        add("faint", "It printed:", "  ");
        add("plain", output.replace(/\n$/, ""), "  │ ");
      }
      for (const frame of backtrace)
        add("faint", `at ${frame.name ? `${frame.name} (${placeText(frame)})` : placeText(frame)}`, "  ");
    },
  );
  return lines;
}

export function explanationText(result: TestResult, options: { named: boolean }): string {
  return explain(result, options)
    .map(([, line]) => line)
    .join("\n");
}

/** A test's name in a list of tests. It is shorter under a header, which already says what the test is about. */
export function testTitle({ expression, row, message, headers }: TestResult): string {
  const room = headers.length > 0 ? 40 : 80;
  const short = (text: string): string => (text.length > room ? `${text.slice(0, room).toWellFormed()}…` : text);
  return short(oneLine(expression || (message ?? ""))) + (row === null ? "" : ` for ${short(oneLine(row))}`);
}

/** Gives a function that numbers a name from its second use on, as some CI services keep only the first of a name. */
export function uniqueNames(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const count = counts.set(name, (counts.get(name) ?? 0) + 1).get(name)!;
    return count > 1 ? `${name} (${count})` : name;
  };
}
