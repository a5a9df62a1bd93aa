import { hasFailed, placeText, type Report, type TestResult, topicName } from "../../model/report.ts";
import { testTitle } from "../explain.ts";
import { duration } from "../figures.ts";
import type { Relocate } from "./findings.ts";
import type { Paint } from "./style.ts";

/** For `--verbose`: every test and example, with its time. */
export function testsListed({ sections, features, examples }: Report, paint: Paint, relocate: Relocate): string {
  const line = (result: TestResult): string => {
    const { outcome, headers, status, location, milliseconds } = result;
    const passed = outcome === "skipped" ? paint("-", "yellow") : paint("✓", "green");
    const title = status
      ? `example at ${placeText(relocate(location))}, ${status}`
      : [...headers, testTitle(result)].join(" › ");
    const time = milliseconds === undefined ? "" : `  ${paint(duration(milliseconds * 1e6), "faint")}`;
    return `  ${hasFailed(outcome) ? paint("✗", "red") : passed} ${paint(title)}${time}\n`;
  };
  const topics = [...sections, ...features]
    .filter(({ tests }) => tests.length > 0)
    .map((topic) => `${paint(topicName(topic), "bold")}\n${topic.tests.map(line).join("")}`);
  const unrun = examples
    .filter(({ status }) => status === "not-run")
    .map(
      ({ location, reason }) =>
        `${paint("-", "yellow")} ${paint(`example at ${placeText(relocate(location))}, not run. ${reason ?? ""}`)}\n`,
    );
  return topics.length + unrun.length > 0 ? `${topics.join("")}${unrun.join("")}\n` : "";
}

/** Each timed benchmark's times, the fastest first, and its winner. */
export function benchmarksText({ features }: Report, paint: Paint): string {
  const blocks = features.flatMap(({ path, benchmarks }) =>
    benchmarks
      .filter(({ results }) => results.length > 0)
      .map((benchmark) => {
        const results = benchmark.results.toSorted((a, b) => a.nsPerCall - b.nsPerCall);
        const width = Math.max(...results.map(({ name }) => name.length));
        const lines = results.map(({ name, nsPerCall }, at) => {
          const first = benchmark.fastest ? paint("fastest", "green") : "a tie";
          const remark = at === 0 ? first : `${(nsPerCall / results[0]!.nsPerCall).toFixed(1)}× the time`;
          return `  ${paint(name.padEnd(width))}  ${duration(nsPerCall).padStart(8)}${results.length > 1 ? `  ${remark}` : ""}\n`;
        });
        return `${paint("Benchmark", "faint")}  ${paint(path, "bold")}  ${paint(testTitle(benchmark), "cyan")}\n${lines.join("")}`;
      }),
  );
  return blocks.length > 0 ? `${blocks.join("")}\n` : "";
}
