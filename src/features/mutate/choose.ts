import { ManagerError } from "../../base/error.ts";
import type { Settings } from "../../model/settings.ts";
import { shardNumbers } from "../../model/shard.ts";
import type { Outline } from "../../outline/outline.ts";
import type { ProjectCopy } from "../copy/project-copy.ts";
import { changesSince } from "./changed-lines.ts";
import type { Candidate } from "./code/candidates.ts";
import { featuresByLine } from "./owners.ts";

/** The mutants that `--filter`, `--since` and `--shard` leave. */
export function chosenMutants(all: Candidate[], outline: Outline, settings: Settings, copy: ProjectCopy): Candidate[] {
  const { mutantFilter: filter, since, shard, specFile } = settings;
  let chosen = all;
  if (filter) {
    const featureAt = featuresByLine(outline);
    chosen = chosen.filter(({ file, line }) =>
      featureAt(file, line)?.path.toLowerCase().includes(filter.toLowerCase()),
    );
    if (chosen.length === 0)
      throw new ManagerError(
        `No feature with a mutant has "${filter}" in its name.`,
        "Give a part of a name that `manager show --list` prints.",
      );
  }
  if (since) {
    // The copy has no repository, so git is asked about the project's own files.
    const files = new Set(chosen.map(({ file }) => copy.originalOf(file)));
    const hasChanged = changesSince(since, copy.originalOf(specFile), [...files]);
    chosen = chosen.filter(({ file, line, endLine }) => hasChanged(copy.originalOf(file), line, endLine));
  }
  const [index, count] = shardNumbers(shard) ?? [1, 1];
  return chosen.filter((_, at) => at % count === index - 1);
}
