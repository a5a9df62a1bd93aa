import { dirname, isAbsolute, resolve } from "node:path";
import type { Options } from "../../api.d.ts";
import { findUp, realPath } from "../../base/paths.ts";
import { ScratchFolder } from "../../base/scratch.ts";
import type { ProjectCopy } from "../../features/copy/project-copy.ts";
import { addNamedFiles, copyWorkTree } from "../../features/copy/sources.ts";
import type { Exit } from "../../output/conclusion.ts";
import { type Run, writeFiles } from "../../pipeline/pipeline.ts";
import { specOrFirst } from "../../pipeline/spec-file.ts";
import { printResults, runInTerminal } from "./run.ts";

/** `manager mutate`. Every test runs in a copy of the project, since a mutant can make code write or delete anything. */
export async function mutate(given: string | undefined, options: Options): Promise<Exit> {
  const specFile = specOrFirst(given);
  using scratch = new ScratchFolder("mutate");
  const copy = copyWorkTree(dirname(findUp(dirname(specFile), "package.json") ?? specFile), scratch);
  addNamedFiles(copy, specFile);
  const run = inProject(await runInCopy(copy, specFile, options), copy);
  return printResults(run, await writeFiles(run, { pages: "chart" }));
}

async function runInCopy(copy: ProjectCopy, specFile: string, given: Options): Promise<Run> {
  const options = { ...given };
  if (options.baseline) copy.reach(realPath(resolve(options.baseline)));
  if (options.bdir && isAbsolute(options.bdir)) options.bdir = copy.pathOf(realPath(options.bdir));
  using _ = copy.enter(realPath(process.cwd()));
  try {
    return await runInTerminal(copy.pathOf(specFile), options, "mutate", { project: specFile, copy });
  } catch (error) {
    throw copy.originalError(error);
  }
}

/** The run as if it had been made in the project itself, which is where its outputs go. */
function inProject(run: Run, copy: ProjectCopy): Run {
  const settings = Object.entries(run.settings).map(([name, value]) => [
    name,
    typeof value === "string" ? copy.originalOf(value) : value,
  ]);
  return {
    ...run,
    report: { ...run.report, notes: [...run.report.notes, ...copy.notes] },
    settings: Object.fromEntries(settings),
    inputs: new Set([...run.inputs].map((file) => copy.originalOf(file))),
  };
}
