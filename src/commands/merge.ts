import type { Options } from "../api.d.ts";
import { readShards } from "../features/shards/merge.ts";
import { judgeReport, type Run } from "../stages/build-report.ts";
import { readProject } from "../stages/read-project.ts";
import { withoutTests } from "../stages/run-tests.ts";
import { Session } from "../stages/session.ts";
import { forMutants } from "../stages/settings.ts";

/** `manager merge`. It reads the sources again, and takes the results of the tests from the shards' reports. */
export async function merge(files: string[], given: Options): Promise<Run> {
  const shards = readShards(files);
  const options = { ...shards.options, ...given };
  using session = new Session({ specFile: shards.specFile, options });
  for (const file of shards.files) session.inputs.add(file);
  const project = await readProject(session, (settings) => ({
    ...(shards.mutating && forMutants(settings)),
    shard: undefined,
    testShard: undefined,
  }));
  const results = shards.resultsOf(project.outline, project.plan);
  return await judgeReport(await withoutTests(project, results), options);
}
