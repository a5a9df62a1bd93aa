import { FINDING_NAMES, type Location, type Report, resultOf, SUITE_CASES, topicName } from "../model/report.ts";
import { unicodeEscape } from "../base/text.ts";
import { explanationText, testTitle, uniqueNames } from "./explain.ts";

interface Case {
  name: string;
  location: Location | null;
  milliseconds?: number | undefined;
  problem?: { element: "failure" | "skipped"; type: string; message: string; text: string };
}

/** XML cannot hold most control characters, not even as references. */
function escaped(text: string): string {
  const printable = text.toWellFormed().replace(/(?![\t\n\r])[\p{Cc}\uFFFE\uFFFF]/gu, unicodeEscape);
  return Bun.escapeHTML(printable).replaceAll("\r", "&#13;");
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) =>
      value === undefined ? "" : ` ${name}="${escaped(String(value)).replaceAll("\n", "&#10;")}"`,
    )
    .join("");
}

function counts(cases: Case[]): Record<string, number> {
  const count = (element: string): number => cases.filter(({ problem }) => problem?.element === element).length;
  return { tests: cases.length, failures: count("failure"), errors: 0, skipped: count("skipped") };
}

/** The tests of the project's own suites. One that fails is a failure unless the run lets it pass. */
function ownSuites(report: Report): { name: string; cases: Case[] }[] {
  return report.suites.map(({ name: suite }, number) => {
    const failing = report.findings.filter((finding) => finding.suite === suite && finding.fails);
    const unique = uniqueNames();
    const cases = (report[SUITE_CASES]?.[number] ?? []).map(
      ({ name, state, file, line = 1, text, milliseconds }): Case => {
        const element = state === "failed" && failing.length > 0 ? "failure" : "skipped";
        const type = state === "failed" ? "bug" : state;
        return {
          name: unique(name || suite),
          location: file ? { file, line } : null,
          milliseconds,
          ...(state !== "passed" && { problem: { element, type, message: text.split("\n", 1)[0]!, text } }),
        };
      },
    );
    return { name: suite, cases };
  });
}

/**
 * A suite for each feature or section, with a case for each test and for each other finding that fails the run.
 * The project's own suites follow.
 */
export function* junit(report: Report): Generator<string> {
  const findings = Map.groupBy(report.findings, ({ anchor }) => anchor);
  const suites = [...report.sections, ...report.features].map((topic) => {
    const own = findings.get(topic.anchor) ?? [];
    const cases = [...topic.tests, ...topic.benchmarks].map((result): Case => {
      const { outcome, headers, location, message } = result;
      const element = own.some((one) => one.fails && one.result && resultOf(topic, one.result) === result)
        ? "failure"
        : "skipped";
      const problem =
        outcome === "success"
          ? undefined
          : ({
              element,
              type: outcome,
              message: message ?? "",
              text: outcome === "skipped" ? "" : explanationText(result, { named: true }),
            } as const);
      return { name: [...headers, testTitle(result)].join(" > "), location, problem };
    });
    for (const { code, message, location, fails, result, suite } of own) {
      const isTestOfSuite = !!suite && code === "bug";
      if (fails && !result && !isTestOfSuite)
        cases.push({
          name: FINDING_NAMES[code],
          location,
          problem: { element: "failure", type: code, message, text: message },
        });
    }
    const unique = uniqueNames();
    for (const one of cases) one.name = unique(one.name);
    return { name: topicName(topic), cases };
  });
  suites.push(...ownSuites(report));
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes({ name: report.title, ...counts(suites.flatMap(({ cases }) => cases)) })}>\n`;
  for (const { name: suite, cases } of suites) {
    if (cases.length === 0) continue;
    yield `  <testsuite${attributes({ name: suite, ...counts(cases) })}>\n`;
    for (const { name, location, problem, milliseconds } of cases) {
      const time = milliseconds === undefined ? undefined : (milliseconds / 1000).toFixed(6);
      yield `    <testcase${attributes({ name, classname: suite, file: location?.file, line: location?.line, time })}`;
      if (!problem) yield "/>\n";
      else
        yield `>\n      <${problem.element}${attributes({ type: problem.type, message: problem.message })}>${escaped(problem.text)}</${problem.element}>\n    </testcase>\n`;
    }
    yield "  </testsuite>\n";
  }
  yield "</testsuites>\n";
}
