import { ManagerError } from "../base/error.ts";
import { acceptable, toAccept } from "../features/baseline/accepted.ts";
import { baselineFile, readBaseline, writeBaseline } from "../features/baseline/file.ts";
import { buildReport, type Run } from "../stages/build-report.ts";
import { readProject, shardCannot } from "../stages/read-project.ts";
import { runTests } from "../stages/run-tests.ts";
import { type RunRequest, Session } from "../stages/session.ts";

/** The run of `manager accept`, whose report has every finding by itself. */
export async function findAll(request: RunRequest): Promise<Run> {
  using session = new Session(request);
  const project = await readProject(session, () => ({ bench: false }));
  if (project.settings.shard) throw shardCannot("accept");
  const run = await runTests(project);
  if (run.outline.chosen)
    throw new ManagerError(
      "Only some tests are chosen, so this run does not have all findings.",
      "Run it without a filter, and without only(…).",
    );
  return { ...run, report: await buildReport(run) };
}

/** Writes a run's findings to the baseline. `rest` is the run with only the failures that cannot be accepted. */
export function acceptFindings(run: Run): { file: string; count: number; rest: Run } {
  const { report, settings } = run;
  const place = { ...settings, accepting: true };
  const accepted = toAccept(report, readBaseline(place), settings);
  writeBaseline(place, { findings: accepted });
  const recorded = acceptable(report);
  const findings = report.findings.filter((finding) => finding.fails && !recorded.has(finding));
  return { file: baselineFile(place), count: accepted.length, rest: { ...run, report: { ...report, findings } } };
}
