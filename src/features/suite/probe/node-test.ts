import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { FILES, Recording, type ProbeRequest } from "./record.ts";

const WATCH_FLAG = /^--watch(?:-preserve-output)?$/;
/** These flags do nothing until coverage is turned on. */
const THRESHOLD_FLAG = /^--test-coverage-(?:lines|branches|functions)=/;
const COVERAGE_FLAG = "--experimental-test-coverage";
/** From this version of Node on, the default reporter is `spec` also where the output is no terminal. */
const SPEC_BY_DEFAULT = 23;

/** Runs this `node --test` again with more reporters, as Node reads those only when it starts. It does not return. */
export function runNodeTest(request: ProbeRequest): void {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  const hasReporters = major >= 19 || (major === 18 && minor >= 15);
  if (!hasReporters) return;
  const recording = new Recording(request, "node");
  let flags = process.execArgv.filter((flag) => !WATCH_FLAG.test(flag));
  const given = [...(process.env.NODE_OPTIONS ?? "").split(" "), ...flags];
  const added = [
    ...defaultReporter(given, major),
    ...reporter(pathToFileURL(join(request.home, FILES.nodeReporter)).href, recording.path("cases")),
  ];

  const hasLcov = major > 20 || (major === 20 && minor >= 11);
  if (request.coverage && hasLcov) {
    if (given.includes(COVERAGE_FLAG)) added.push(...reporter("lcov", recording.path("lcov")));
    else if (process.env.NODE_V8_COVERAGE) recording.record.noCoverage = "Another tool, such as c8, is measuring it.";
    else {
      recording.record.addedCoverage = true;
      flags = flags.filter((flag) => !THRESHOLD_FLAG.test(flag));
      added.push(COVERAGE_FLAG, ...reporter("lcov", recording.path("lcov")));
    }
  }
  const { status } = spawnSync(process.execPath, [...flags, ...added, ...process.argv.slice(1)], { stdio: "inherit" });
  process.exit(status ?? 1);
}

function reporter(name: string, destination: string): string[] {
  return [`--test-reporter=${name}`, `--test-reporter-destination=${destination}`];
}

/** Spells out what Node assumes for the first reporter. With several, each needs its name and its destination. */
function defaultReporter(flags: string[], major: number): string[] {
  const count = (name: string): number => flags.filter((flag) => flag.split("=", 1)[0] === name).length;
  if (count("--test-reporter") === 0) return reporter(major >= SPEC_BY_DEFAULT ? "spec" : "tap", "stdout");
  return count("--test-reporter-destination") === 0 ? ["--test-reporter-destination=stdout"] : [];
}
