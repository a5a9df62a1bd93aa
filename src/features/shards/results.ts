import { isAbsolute, resolve } from "node:path";
import { joinCounts } from "../../model/counts.ts";
import type { MutationResults } from "../../model/mutation.ts";
import type { Results } from "../../model/results.ts";
import { relativePath } from "../../base/paths.ts";

/** Stands for the spec's folder, which is elsewhere on each machine. */
const ROOT = "<root>/";

/** Results as text that another checkout can read. Maps, and what is keyed by files, become lists of pairs. */
export function packResults({ counts, plainFiles, suites, ...rest }: Results, root: string): string {
  const packed = {
    ...rest,
    times: undefined,
    counts: counts && Object.entries(counts).map(([file, places]) => ({ file, places })),
    plainFiles: plainFiles.map((file) => ({ file })),
    suites: suites?.map((suite) => ({
      ...suite,
      hits: [...suite.hits].map(([file, { lines, functions, uncalled, arms }]) => ({
        arms: arms && [...arms],
        file,
        lines: [...lines],
        functions: [...functions],
        uncalled,
      })),
    })),
  };
  return JSON.stringify(packed, (key, value) =>
    key === "file" && typeof value === "string" && isAbsolute(value) ? ROOT + relativePath(root, value) : value,
  );
}

/** The results of one run, from those of its shards. */
export function joinResults(texts: string[], root: string): Results {
  const all = texts.map((text) =>
    JSON.parse(text, (key, value) =>
      key === "file" && value?.startsWith?.(ROOT) ? resolve(root, value.slice(ROOT.length)) : value,
    ),
  );
  const listOf = (key: string): any[] => all.flatMap((one) => one[key] ?? []);
  return {
    trials: Object.assign({}, ...listOf("trials")),
    rankings: Object.assign({}, ...listOf("rankings")),
    counts: all[0].counts && joinCounts(listOf("counts").map(({ file, places }) => [file, places])),
    mutation: joinMutations(listOf("mutation")),
    plainFiles: [...new Set(listOf("plainFiles").map(({ file }) => file))],
    suites: listOf("suites").map((suite) =>
      Object.assign(suite, {
        // A shard of the first release has at most one note.
        notes: suite.notes ?? [suite.note ?? []].flat(),
        hits: new Map(
          suite.hits.map(({ file, lines, functions, uncalled, arms }: any) => [
            file,
            { lines: new Map(lines), functions: new Map(functions), uncalled, arms: arms && new Map(arms) },
          ]),
        ),
      }),
    ),
  };
}

function joinMutations(parts: MutationResults[]): MutationResults | undefined {
  if (parts.length === 0) return undefined;
  const reasons = parts.map(({ incomplete }) => incomplete);
  return {
    fates: Object.assign({}, ...parts.map(({ fates }) => fates)),
    reaching: parts.flatMap(({ reaching }) => reaching),
    killing: parts.flatMap(({ killing }) => killing),
    incomplete: reasons.includes("interrupted") ? "interrupted" : reasons.find(Boolean),
    untried: parts.reduce((sum, { untried = 0 }) => sum + untried, 0),
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
    // Every shard runs the same tests, and so leaves out the same ones.
    unchecked: parts.find(({ unchecked }) => unchecked?.length)?.unchecked ?? [],
  };
}
