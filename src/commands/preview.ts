import type { Preview } from "../features/watch/preview.ts";
import { judgeReport, type Run } from "../stages/build-report.ts";
import { readProject } from "../stages/read-project.ts";
import { runTests } from "../stages/run-tests.ts";
import { type RunRequest, Session } from "../stages/session.ts";

/** Runs the tests that a watching run shows first. It returns undefined if there are none to run before the others. */
export async function runPreview({ specFile, options }: RunRequest, preview: Preview): Promise<Run | undefined> {
  using session = new Session({ specFile, options: { ...options, coverage: false } });
  const project = await readProject(session, () => ({ bench: false, typecheck: false }));
  const leftOut = preview.choose(project.outline, project.plan);
  return leftOut && (await judgeReport(await runTests(project, leftOut), options));
}
