import { FINDING_NAMES, type Location, type Report, resultOf, topicName } from "../model/report.ts";
import { unicodeEscape } from "../base/text.ts";
import { explanationText, testTitle, uniqueNames } from "./explain.ts";

interface Case {
  name: string;
  location: Location | null;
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

/** A suite for each feature or section, with a case for each test and for each other finding that fails the run. */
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
    for (const { code, message, location, fails, result } of own) {
      if (fails && !result)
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
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes({ name: report.title, ...counts(suites.flatMap(({ cases }) => cases)) })}>\n`;
  for (const { name: suite, cases } of suites) {
    if (cases.length === 0) continue;
    yield `  <testsuite${attributes({ name: suite, ...counts(cases) })}>\n`;
    for (const { name, location, problem } of cases) {
      yield `    <testcase${attributes({ name, classname: suite, file: location?.file, line: location?.line })}`;
      if (!problem) yield "/>\n";
      else
        yield `>\n      <${problem.element}${attributes({ type: problem.type, message: problem.message })}>${escaped(problem.text)}</${problem.element}>\n    </testcase>\n`;
    }
    yield "  </testsuite>\n";
  }
  yield "</testsuites>\n";
}
