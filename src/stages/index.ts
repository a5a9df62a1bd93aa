export { buildReport, judgeReport } from "./build-report.ts";
export { readProject } from "./read-project.ts";
export { runTests, withoutTests } from "./run-tests.ts";
