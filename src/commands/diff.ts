import { compareReleases, type DiffRequest } from "../features/diff/diff.ts";
import type { Diff } from "../model/diff.ts";
import { readProject } from "../stages/read-project.ts";
import { runTests } from "../stages/run-tests.ts";
import { Session } from "../stages/session.ts";

/** `manager diff`. The base's spec goes through the first two stages once for each release. */
export function diff(request: Omit<DiffRequest, "testSpec">): Promise<Diff> {
  return compareReleases({
    ...request,
    async testSpec(specFile, options, texts) {
      using session = new Session({ specFile, options, texts });
      return await runTests(await readProject(session, () => ({ bench: false, testShard: undefined })));
    },
  });
}
