import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Options } from "../../api.d.ts";
import type { Plan } from "../../model/plan.ts";
import type { Report } from "../../model/report.ts";
import type { Results } from "../../model/results.ts";
import { type Shard, shardNumbers } from "../../model/shard.ts";
import type { Outline } from "../../outline/outline.ts";
import { VERSION } from "../../base/build.ts";
import { digest } from "../../base/cache.ts";
import { entryType, relativePath } from "../../base/paths.ts";
import type { Settings } from "../../model/settings.ts";
import { packResults } from "./results.ts";

/** The options that may differ between the shards of a run. */
const OWN = new Set(
  "shard jobs cache debug quiet verbose json junit lcov markdown mutationReport odir user dev".split(" "),
);

/** A shard's report says that it is a part, and has what `merge` needs. `read` is what its results depend on. */
export function asShard(
  report: Report,
  { outline, plan, results }: { outline: Outline; plan: Plan; results: Results },
  settings: Settings,
  commandLine: Options,
  read: Iterable<string>,
): Report {
  const [index, count] = shardNumbers(settings.shard)!;
  const root = dirname(settings.specFile);
  // Each shard of `mutate` runs every test, and only the first passes those results on.
  const { mutation } = results;
  const own =
    mutation && index > 1 ? { trials: {}, rankings: {}, counts: undefined, plainFiles: [], mutation } : results;
  const given = Object.entries({ ...commandLine, bench: settings.bench }).filter(([name]) => !OWN.has(name));
  const files = [...read].filter((file) => entryType(file) === "file").toSorted();
  const shard: Shard = {
    format: 1,
    index,
    count,
    version: VERSION,
    spec: relativePath(process.cwd(), settings.specFile),
    options: Object.fromEntries(given),
    plan: planDigest(outline, plan),
    sources: Object.fromEntries(files.map((file) => [relativePath(root, file), fileDigest(file)])),
    results: packResults(own, root),
    mutating: settings.mutating || undefined,
  };
  if (settings.mutating) {
    const note = `This is shard ${index} of ${count}, which has a part of the mutants. \`manager merge\` gives the whole, and the pages.`;
    return { ...report, notes: [...report.notes, note], shard };
  }
  // The project's own suite may cover these, and only the first shard knows that.
  const unknown = index > 1 && outline.spec.suites.length > 0;
  const findings = report.findings.filter(({ code }) => !unknown || code !== "missing-test");
  const note = `This is shard ${index} of ${count}: the others' tests count as skipped, and coverage is of its own. \`manager merge\` gives the whole, and the pages.`;
  return { ...report, findings, failed: findings.some(({ fails }) => fails), notes: [...report.notes, note], shard };
}

export function fileDigest(file: string): string {
  return digest(readFileSync(file));
}

/** What has to be the same for a trial's number, and a counter's, to mean the same. */
export function planDigest(outline: Outline, { subjects }: Plan): string {
  const listed = [...outline.program.listed].map(({ path }) => outline.relative(path)).toSorted();
  const numbered = subjects.map(({ name, implementations, chains }) => [
    name,
    implementations.map((one) => one.name),
    chains.map(({ tests, first }) => [tests, first]),
  ]);
  return digest(JSON.stringify([listed, numbered]));
}
