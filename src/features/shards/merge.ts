import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Options } from "../../api.d.ts";
import type { Shard } from "../../model/shard.ts";
import { VERSION } from "../../base/build.ts";
import { ManagerError, messageOf } from "../../base/error.ts";
import { entryType, realPath } from "../../base/paths.ts";
import { checkOptions } from "../../model/options.ts";
import { joinResults } from "./results.ts";
import { fileDigest, planDigest } from "./shard.ts";
import type { Plan } from "../../model/plan.ts";
import type { Results } from "../../model/results.ts";
import type { Outline } from "../../outline/outline.ts";

const SAME_SOURCES = "Run every shard, and the merge, in the same folder of the same commit.";

/** The shards of one run. */
export interface Shards {
  specFile: string;
  /** The options that they were run with. */
  options: Options;
  /** Their reports. */
  files: string[];
  /** Whether they are shards of `manager mutate`. */
  mutating: boolean;
  /** Joins their results. It throws if they had another plan. */
  resultsOf(outline: Outline, plan: Plan): Results;
}

/** Reads the reports of a run's shards. It refuses all but each shard once, from the sources that are here. */
export function readShards(files: string[]): Shards {
  if (files.length === 0)
    throw new ManagerError("There is nothing to merge.", "Give the files that --json wrote in each shard.");
  const shards = files.map((file) => ({ ...readShard(file), file })).toSorted((a, b) => a.index - b.index);
  const first = shards[0]!;
  for (const [at, shard] of shards.entries()) {
    const { file, index } = shard;
    const what = differenceOf(first, shard);
    if (what)
      throw new ManagerError(
        `${first.file} and ${file} are of different runs: ${what}.`,
        "Run every shard with the same command, but for its number.",
      );
    if (index === shards[at - 1]?.index)
      throw new ManagerError(
        `Shard ${index}/${shard.count} is given twice: ${shards[at - 1]!.file} and ${file}.`,
        "Give each shard once.",
      );
  }
  if (shards.length < first.count) {
    const given = new Set(shards.map(({ index }) => index));
    const missing = Array.from({ length: first.count }, (_, at) => at + 1).filter((index) => !given.has(index));
    const names = missing.slice(0, 10).map((index) => `${index}/${first.count}`);
    throw new ManagerError(
      `${missing.length > 1 ? "Shards" : "Shard"} ${names.join(", ")}${missing.length > 10 ? ", …" : ""} ${missing.length > 1 ? "are" : "is"} missing.`,
      "Give the --json file of every shard, also of those that failed.",
    );
  }

  const specFile = realPath(resolve(first.spec));
  const digests = new Map<string, string | false>();
  for (const { file, sources } of shards) {
    for (const [name, was] of Object.entries(sources)) {
      const path = resolve(dirname(specFile), name);
      if (!digests.has(path)) digests.set(path, entryType(path) === "file" && fileDigest(path));
      if (digests.get(path) === was) continue;
      const how = digests.get(path) ? "was different there" : "is not here";
      throw new ManagerError(`${file} is from other sources: ${name} ${how}.`, SAME_SOURCES);
    }
  }
  return {
    specFile,
    options: checkOptions(first.options),
    files: files.map((file) => realPath(resolve(file))),
    mutating: !!first.mutating,
    resultsOf(outline, plan) {
      const own = planDigest(outline, plan);
      const other = shards.find((shard) => shard.plan !== own);
      if (other)
        throw new ManagerError(`${other.file} is from other sources: it had other files or tests.`, SAME_SOURCES);
      return joinResults(
        shards.map(({ results }) => results),
        dirname(specFile),
      );
    },
  };
}

/** What shows that two shards are not of one run, if anything does. */
function differenceOf(first: Shard, other: Shard): string | undefined {
  if (other.count !== first.count) return `one is of ${first.count} shards, and one of ${other.count}`;
  if (other.mutating !== first.mutating) return "only one is of `manager mutate`";
  if (other.spec !== first.spec) return `one is of ${first.spec}, and one of ${other.spec}`;
  const names = [...Object.keys(other.options), ...Object.keys(first.options)] as (keyof Options)[];
  const differing = names.find((name) => !Bun.deepEquals(other.options[name], first.options[name]));
  return differing && `they differ in the option ${differing}`;
}

function readShard(file: string): Shard {
  const again = "Write it with manager --shard I/N --json FILE.";
  let shard: Shard | undefined;
  try {
    // A report may be far larger than any source file that Manager would read.
    shard = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""))?.shard;
  } catch (error) {
    const cause = entryType(file) === "file" ? `it is not valid JSON (${messageOf(error)})` : "there is no such file";
    throw new ManagerError(`Cannot read ${file}: ${cause}.`, again);
  }
  if (!shard) throw new ManagerError(`${file} is not the report of a shard.`, again);
  if (shard.format !== 1 || shard.version !== VERSION)
    throw new ManagerError(
      `${file} is from Manager ${shard.version}, and this is ${VERSION}.`,
      "Run the shards and the merge with one version.",
    );
  const { index, count, spec, options, sources, results } = shard;
  if (!(index >= 1 && index <= count && spec && options && sources && typeof results === "string"))
    throw new ManagerError(`The shard in ${file} is damaged.`, again);
  return shard;
}
