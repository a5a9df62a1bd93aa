import type { Options } from "../../api.d.ts";
import { plural } from "../../base/text.ts";
import { acceptFindings, findAll } from "../../commands/accept.ts";
import { specOrFirst } from "../../features/init/spec-file.ts";
import { Exit } from "../../output/conclusion.ts";
import { nearby } from "../errors.ts";
import { stdout } from "../streams.ts";
import { printResults, runInTerminal } from "./run.ts";

/** `manager accept`. It fails if something fails that it cannot record. */
export async function accept(given: string | undefined, options: Options): Promise<Exit> {
  const run = await runInTerminal({ specFile: specOrFirst(given), options }, findAll);
  if (run.report.interruption) return printResults(run, []);
  const { file, count, rest } = acceptFindings(run);
  const status = await printResults({ ...rest, settings: { ...rest.settings, quiet: true } }, []);
  stdout.write(stdout.paint(`Accepted ${plural(count, "finding")} in ${nearby(file)}. Commit that file.\n`));
  if (status === Exit.passed) return status;
  const failing = plural(rest.report.findings.length, "failing test");
  stdout.write(`${failing} cannot be accepted. Fix such a test, or mark it with skip(…).\n`);
  return status;
}
