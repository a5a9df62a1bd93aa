import {
  type Finding,
  FINDING_NAMES,
  hasAlternatives,
  type Location,
  placeText,
  type Report,
  resultOf,
  subjectOf,
  type SuiteFigures,
  topicsOf,
  type Unchecked,
} from "../../model/report.ts";
import { concludeReport } from "../conclusion.ts";
import { explain, explanationText, type Tone } from "../explain.ts";
import {
  branchFigure,
  coverageFigure,
  documented,
  duration,
  exampleCounts,
  type Figures,
  figuresOf,
  mutantFigure,
  suiteText,
} from "../figures.ts";
import { CUT } from "../../base/limits.ts";
import { plural } from "../../base/text.ts";
import { type TextStyle, type Paint, printable } from "./style.ts";

const LOOKS: Record<Tone, TextStyle[]> = {
  plain: [],
  code: ["cyan"],
  faint: ["faint"],
  expected: ["green"],
  actual: ["red"],
};
/** The chart has all of a long output, and every finding that does not fail. */
const EXPLANATION_LINES = 120;
const WARNINGS = 20;
const SUITE_OUTPUT_LINES = 4;
const UNCHECKED_ROWS = 8;

/** Turns a place in the report into one that the reader can open from where they are. */
export type Relocate = (location: Location) => Location;

function isToldInFull({ fails, result, code, accepted }: Finding): boolean {
  return fails || ((!!result || code === "weak-test") && code !== "agenda" && !accepted);
}

/** Each finding that fails the run or is about a test, in full. With `warnings`, a line for some of the rest. */
export function findingsText(
  report: Report,
  paint: Paint,
  relocate: Relocate,
  { warnings, columns = Infinity }: { warnings: boolean; columns?: number | undefined },
): string {
  const topics = topicsOf(report);
  const heading = (finding: Finding, headers: string[] = []): string => {
    const { code, location, fails } = finding;
    const name = [subjectOf(finding, topics), ...headers].join(" › ");
    return `${paint(FINDING_NAMES[code], "bold", fails ? "red" : "yellow")}  ${paint(name, "bold")}${location ? `  ${paint(placeText(relocate(location)), "faint")}` : ""}`;
  };
  // What makes the list of features incomplete comes first, and is never left to the chart.
  const lesser = report.findings
    .filter((finding) => !isToldInFull(finding) && ((warnings && !finding.accepted) || finding.gap))
    .toSorted((a, b) => Number(!a.gap) - Number(!b.gap));
  let text = "";
  if (lesser.length > 0) {
    for (const finding of lesser.slice(0, WARNINGS)) {
      const [head, message] = [heading(finding), paint(finding.message.replaceAll("\n", " "))];
      const fits = Bun.stringWidth(`${head}  ${message}`) <= columns;
      text += `${head}${fits ? "" : "\n"}  ${message}\n`;
    }
    text +=
      lesser.length > WARNINGS
        ? paint(`… and ${lesser.length - WARNINGS} more that do not fail. The chart has them all.\n\n`, "faint")
        : "\n";
  }
  for (const finding of report.findings) {
    if (!isToldInFull(finding)) continue;
    const topic = topics.get(finding.anchor)!;
    const result = finding.result && resultOf(topic, finding.result);
    const failures = result?.failures.map((failure) => ({
      ...failure,
      backtrace: failure.backtrace.map((frame) => Object.assign(relocate(frame), { name: frame.name })),
    }));
    const lines = result
      ? explain({ ...result, failures: failures! }, { named: hasAlternatives(topic) })
      : finding.message.split("\n").map((line): [Tone, string] => ["plain", line]);
    if (result && finding.count) lines.push(["faint", `${finding.count} examples fail in this way.`]);
    if (lines.length > EXPLANATION_LINES)
      lines.splice(EXPLANATION_LINES - 20, lines.length - EXPLANATION_LINES, ["faint", `  ${CUT}`]);
    text += `${heading(finding, result?.headers)}\n${lines.map(([tone, line]) => (line ? `  ${paint(line, ...LOOKS[tone])}\n` : "\n")).join("")}\n`;
  }
  return text;
}

/** The output of a script that fails is in its finding. */
function suiteRows(suite: SuiteFigures, paint: Paint): [label: string, value: string][] {
  const output = (suite.script?.status === 0 && suite.script.output) || "";
  const lastLines = output
    .split("\n")
    .filter((line) => line.trim())
    .slice(-SUITE_OUTPUT_LINES);
  return [
    ["Suite", paint(`${suite.name}: ${suiteText(suite)}`)],
    ...lastLines.map((line): [string, string] => ["", paint(`  ${line}`, "faint")]),
  ];
}

function testsText({ tests, passed, skipped, benchmarks, timed }: Figures, report: Report): string {
  const none = report.suites.length > 0 ? "none in the spec" : "none";
  const counts = `${passed} passed, ${tests - passed - skipped} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
  const timing = benchmarks > 0 ? `; ${plural(benchmarks, "benchmark")}${timed === 0 ? ", untimed" : ""}` : "";
  return (tests === 0 ? none : counts) + timing;
}

/** The rows of a summary that say what was not checked. The JSON has them all. */
export function uncheckedRows(unchecked: Unchecked[]): [label: string, value: string][] {
  const rest = unchecked.length - UNCHECKED_ROWS;
  const reasons = unchecked.slice(0, UNCHECKED_ROWS).map(({ reason }) => reason);
  return [...reasons, ...(rest > 0 ? [`… and ${rest} more. --json has them all.`] : [])].map((reason) => [
    "Unchecked",
    reason,
  ]);
}

/** The result of a watching run's first tests. It shows their failures, and gives no verdict. */
export function previewText(report: Report, paint: Paint, relocate: Relocate): string {
  const findings = report.findings.filter(({ fails, result, suite }) => fails && (result || suite));
  const { tests, passed, skipped } = figuresOf(report);
  const examples = (wanted: string): number => report.examples.filter(({ status }) => status === wanted).length;
  const ofSuites = (state: "passed" | "failed"): number => report.suites.reduce((sum, suite) => sum + suite[state], 0);
  const good = passed + examples("verified") + ofSuites("passed");
  const bad = tests - passed - skipped + examples("failed") + ofSuites("failed");
  const line = `Partial: ${good} passed, ${bad} failed of the tests that the change is likely to affect. Running all tests now.`;
  return `${findingsText({ ...report, findings }, paint, relocate, { warnings: false })}${paint(line, bad > 0 ? "red" : "faint")}\n\n`;
}

/** What a summary says of the run itself. */
interface Circumstances {
  written: string[];
  milliseconds: number;
}

export function summaryText(report: Report, paint: Paint, { written, milliseconds }: Circumstances): string {
  const figures = figuresOf(report);
  const { lines, findings } = figures;
  const withNote = (figure: [string, string] | undefined): string | undefined =>
    figure && `${figure[0]} (${figure[1]})`;
  const rows: [string, string | false | undefined][] = [
    ["Tests", testsText(figures, report)],
    ...report.suites.flatMap((suite) => suiteRows(suite, paint)),
    ["Examples", exampleCounts(report)],
    ["Coverage", lines && (lines.total === 0 ? "no executable lines" : withNote(coverageFigure(lines, report)))],
    ["Coverage", report.unmeasured && "not measured"],
    ["Branches", withNote(branchFigure(report))],
    ["Mutants", withNote(report.mutants && mutantFigure(report.mutants))],
    ["Documented", withNote(documented(report))],
    [
      "Findings",
      findings
        .map(([code, all]) =>
          paint(`${all.length} ${FINDING_NAMES[code]}`, all.some(({ fails }) => fails) ? "red" : "yellow"),
        )
        .join(", "),
    ],
    ...uncheckedRows(report.unchecked).map(([label, reason]): [string, string] => [label, paint(reason, "yellow")]),
    ...report.notes.map((note): [string, string] => ["Note", paint(note, "yellow")]),
    ["Wrote", paint(written.join(", "))],
    ["Time", duration(milliseconds * 1e6)],
  ];
  const { line, look } = concludeReport(report);
  const verdict = paint(line, "bold", look);
  return `${rows.map(([label, value]) => (value ? `${paint(label.padEnd(11), "faint")} ${value}\n` : "")).join("")}${verdict}\n`;
}

/** A workflow command of GitHub Actions. */
export function githubCommand(
  level: "error" | "warning",
  title: string,
  message: string,
  location: Location | null | undefined,
): string {
  const data = (text: string): string => printable(text).replaceAll("%", "%25").replaceAll("\n", "%0A");
  const property = (text: string): string => data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
  return `::${level} ${location ? `file=${property(location.file)},line=${location.line},` : ""}title=${property(title)}::${data(message)}\n`;
}

/** An error for each finding that fails, and warnings for some of the rest. */
export function githubAnnotations(report: Report, relocate: Relocate): string {
  const topics = topicsOf(report);
  const shown = [
    ...report.findings.filter(({ fails }) => fails),
    ...report.findings.filter(({ fails, accepted }) => !fails && !accepted).slice(0, WARNINGS),
  ];
  return shown
    .map((finding) => {
      const { code, anchor, message, location, fails, result } = finding;
      const topic = topics.get(anchor)!;
      const text = result ? explanationText(resultOf(topic, result), { named: true }).slice(0, 4000) : message;
      return githubCommand(
        fails ? "error" : "warning",
        `${FINDING_NAMES[code]}: ${subjectOf({ ...finding, feature: null }, topics)}`,
        text,
        location && relocate(location),
      );
    })
    .join("");
}
