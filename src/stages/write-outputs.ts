// The last stage: writes the pages and the reports.
import { isAbsolute } from "node:path";
import { namedFile, writeOutputs } from "../base/disk.ts";
import { checkOutputs, type Output } from "../base/outputs.ts";
import { realPath } from "../base/paths.ts";
import { baselineFile } from "../features/baseline/file.ts";
import { textsToMutate } from "../features/mutate/files.ts";
import { junit } from "../output/junit.ts";
import { lcov } from "../output/lcov.ts";
import { mutationReport } from "../output/mutation-report.ts";
import type { Run } from "./build-report.ts";

export type Page = "manual" | "chart";

/** Writes some pages, unless the run is a shard, and the reports that the options name. It returns the paths. */
export async function writeFiles(run: Run, pages: Page[]): Promise<string[]> {
  const { report, settings } = run;
  const outputs: Output[] = [];
  const add = (option: string, path: string | undefined, chunks: Output["chunks"]): void => {
    if (path) outputs.push({ option, path, chunks });
  };
  if (pages.length > 0 && !settings.shard) {
    const { manual, chart } = await renderPages(run);
    if (pages.includes("manual")) add("user", settings.user, manual);
    if (pages.includes("chart")) add("dev", settings.dev, chart);
  }
  if (report.mutants) add("mutationReport", settings.mutationReport, () => mutationReport(report, sourcesOf(run)));
  add("json", settings.json, () => [JSON.stringify(report, undefined, 1), "\n"]);
  add("junit", settings.junit, () => junit(report));
  add("lcov", settings.lcov, () => lcov(report));
  const markdown =
    settings.markdown && !settings.shard
      ? (await import("../output/markdown/folder.ts")).markdownOutputs(report, settings.markdown)
      : undefined;

  const all = [...outputs, ...(markdown?.outputs ?? [])];
  checkOutputs(all, inputsOf(run));
  writeOutputs(all);
  for (const path of markdown?.stale ?? []) namedFile.remove(path);
  return [...outputs.map(({ path }) => path), ...(markdown ? [settings.markdown!] : [])];
}

/** Each page as a stream of text. */
export async function renderPages(run: Run): Promise<Record<Page, () => Iterable<string>>> {
  // Loaded on demand: `check` writes no pages.
  const { preparePages } = await import("../output/html/pages.ts");
  return preparePages(run.report, sourcesOf(run), run.settings);
}

/** The text of each file that the chart may show, by its path in the report. */
function sourcesOf({ outline, settings }: Run): Map<string, string> {
  const texts = settings.mutating
    ? textsToMutate(outline)
    : [...outline.program.listed].map(({ path, text }) => [path, text] as const);
  return new Map([...texts].map(([path, text]) => [outline.relative(path), text]));
}

/** The files that no output may replace. A built-in design has a name, and a file of the user's a path. */
function inputsOf({ inputs, settings }: Run): Set<string> {
  const designs = [settings.theme, settings.highlight, settings.logo ?? ""].filter(isAbsolute).map(realPath);
  return new Set([...inputs, ...designs, baselineFile(settings)]);
}
