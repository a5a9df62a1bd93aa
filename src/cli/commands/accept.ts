import type { Options } from "../../api.d.ts";
import { baselineFile, readBaseline, writeBaseline } from "../../features/baseline/file.ts";
import { specOrFirst } from "../../pipeline/spec-file.ts";
import { acceptable, toAccept } from "../../features/baseline/accepted.ts";
import { ManagerError } from "../../base/error.ts";
import { plural } from "../../base/text.ts";
import { nearby } from "../errors.ts";
import { printResults, runInTerminal } from "./run.ts";
import { Exit } from "../../output/conclusion.ts";
import { stdout } from "../streams.ts";

/** `manager accept`. It fails if something fails that it cannot record. */
export async function accept(given: string | undefined, options: Options): Promise<Exit> {
  const run = await runInTerminal(specOrFirst(given), options, "accept");
  const { report, settings } = run;
  if (report.interruption) return printResults(run, []);
  if (run.partial)
    throw new ManagerError(
      "Only some tests are chosen, so this run does not have all findings.",
      "Run it without a filter, and without only(…).",
    );
  const accepted = toAccept(report, readBaseline(settings), settings);
  writeBaseline(settings, { findings: accepted });
  const recorded = acceptable(report);
  const findings = report.findings.filter((finding) => finding.fails && !recorded.has(finding));
  const rest = { ...run, report: { ...report, findings }, settings: { ...settings, quiet: true } };
  const status = await printResults(rest, []);
  stdout.write(
    stdout.paint(
      `Accepted ${plural(accepted.length, "finding")} in ${nearby(baselineFile(settings))}. Commit that file.\n`,
    ),
  );
  if (status === Exit.passed) return status;
  stdout.write(
    `${plural(findings.length, "failing test")} cannot be accepted. Fix such a test, or mark it with skip(…).\n`,
  );
  return status;
}
