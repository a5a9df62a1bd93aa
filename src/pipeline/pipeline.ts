import { LIMITS } from "../base/limits.ts";
import type { Options } from "../api.d.ts";
import { junit } from "../output/junit.ts";
import { lcov } from "../output/lcov.ts";
import { plural } from "../base/text.ts";
import { mutationReport } from "../output/mutation-report.ts";
import { type Observer, Supervisor } from "../run/supervise/supervisor.ts";
import { namedFile, writeOutputs } from "../base/disk.ts";
import { checkOutputs, type Output } from "../base/outputs.ts";
import { impliedSpec } from "./spec-file.ts";
import type { Depth, Earlier, Reported } from "./steps.ts";
import type { ProjectCopy } from "../features/copy/project-copy.ts";
import type { Preview } from "../features/watch/preview.ts";

export interface Run extends Reported {
  /** Every file that the run has read. */
  inputs: Set<string>;
}

export interface Circumstances {
  /** It names the cache. */
  project?: string | undefined;
  earlier?: Earlier;
  /** Chooses some of the tests, for a watching run to show first. */
  preview?: Preview;
  /** The copy of the project that `mutate` runs in. */
  copy?: ProjectCopy;
  /** What to run in place of some files. They are still analysed as they are. */
  texts?: Record<string, string> | undefined;
}

/** Starts a worker, and takes a spec through [the steps](./steps.ts). Nothing is written. */
export async function runPipeline(
  specFile: string,
  commandLine: Options,
  depth: Depth,
  observer: Observer = {},
  { project = specFile, earlier, preview, copy, texts }: Circumstances = {},
): Promise<Run> {
  const inputs = new Set([specFile]);
  const read = (files: string[]): void => {
    for (const file of files) inputs.add(file);
    observer.read?.(files);
  };
  const supervisor = new Supervisor(
    specFile,
    impliedSpec(specFile),
    commandLine,
    { project: commandLine.cache === false ? undefined : project, texts },
    {
      ...observer,
      read,
    },
  );
  try {
    // Loaded on demand: the worker starts first, and loads the spec while this thread loads the steps.
    const { runSteps } = await import("./steps.ts");
    return { ...(await runSteps(supervisor, commandLine, depth, inputs, { earlier, preview, copy })), inputs };
  } finally {
    supervisor.stop();
  }
}

/** With `update`, writes the true values into the source, and returns a new run of the changed source. */
export async function updated(run: Run, again: () => Promise<Run>): Promise<Run> {
  if (!run.settings.update) return run;
  // Loaded on demand: it needs the parser.
  const { writeCorrections } = await import("../features/update/update.ts");
  const files = new Set<string>();
  let last = run;
  let count = 0;
  // A test ends at a stale snapshot, so a later one is reached only in the next run.
  for (let round = 0; round < LIMITS.updateRounds; round++) {
    const written = writeCorrections(last.corrections);
    if (written === 0) break;
    for (const file of last.corrections.keys()) files.add(file);
    count += written;
    last = await again();
  }
  if (count > 0) last.report.notes.push(`Updated ${plural(count, "result")} in ${plural(files.size, "file")}.`);
  return last;
}

/** Writes the pages, if they are wanted and the run is no shard, and the reports that the options name. It returns the paths. */
export async function writeFiles(
  { report, settings, sources, inputs }: Run,
  { pages }: { pages: boolean | "chart" },
): Promise<string[]> {
  const { json, user, dev } = settings;
  const outputs: Output[] = [];
  if (pages && !settings.shard) {
    // Loaded on demand: `check` writes no pages.
    const { manual, chart } = await (await import("../output/html/pages.ts")).preparePages(report, sources, settings);
    if (pages !== "chart") outputs.push({ option: "user", path: user, chunks: manual });
    outputs.push({ option: "dev", path: dev, chunks: chart });
  }
  if (settings.mutationReport && report.mutants)
    outputs.push({
      option: "mutationReport",
      path: settings.mutationReport,
      chunks: () => mutationReport(report, sources),
    });
  if (json) outputs.push({ option: "json", path: json, chunks: () => [JSON.stringify(report, undefined, 1), "\n"] });
  if (settings.junit)
    outputs.push({
      option: "junit",
      path: settings.junit,
      chunks: () => junit(report),
    });
  if (settings.lcov)
    outputs.push({
      option: "lcov",
      path: settings.lcov,
      chunks: () => lcov(report),
    });
  const markdown =
    settings.markdown && !settings.shard
      ? (await import("../output/markdown/folder.ts")).markdownOutputs(report, settings.markdown)
      : undefined;
  const all = [...outputs, ...(markdown?.outputs ?? [])];
  checkOutputs(all, inputs);
  writeOutputs(all);
  for (const path of markdown?.stale ?? []) namedFile.remove(path);
  return [...outputs.map(({ path }) => path), ...(markdown ? [settings.markdown!] : [])];
}
