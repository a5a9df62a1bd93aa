import { dirname } from "node:path";
import { analyze } from "../analyze/analyze.ts";
import type { Options } from "../api.d.ts";
import type { Draft } from "../reconcile/draft.ts";
import { fileEntries } from "../reconcile/files.ts";
import { type Project, readProject } from "../reconcile/project.ts";
import { checkLanguages, checkSpelling, ownWords } from "../reconcile/proofread.ts";
import { reconcile, reportOf } from "../reconcile/reconcile.ts";
import type { Report } from "../report/report.ts";
import { examine } from "../run/examine.ts";
import { applyFilter } from "../run/filter.ts";
import type { Supervisor } from "../run/supervisor.ts";
import { Cache } from "../source/cache.ts";
import { ManagerError } from "../source/error.ts";
import { packageOf } from "../source/paths.ts";
import type { Spec } from "../spec/model.ts";
import { type Settings, settingsOf } from "./settings.ts";

/** `read` runs no test, and `check` times no benchmark. */
export type Depth = "read" | "check" | "full";

export interface Study {
  report: Report;
  settings: Settings;
  /** The text of each listed file, by its path in the report. */
  sources: Map<string, string>;
}

/** The whole way from a loading spec to its report. */
export async function study(
  supervisor: Supervisor,
  specFile: string,
  commandLine: Options,
  depth: Depth,
): Promise<Study> {
  const { observer } = supervisor;
  let spec = await supervisor.load();
  const settings = settingsOf(specFile, spec.configured, commandLine);
  const cache = new Cache("analyze", settings.cache ? supervisor.project : undefined);
  const program = analyze(spec, cache, observer.read);
  const installed = [...program.listed].map(({ path }) => path).filter(packageOf);
  if (depth !== "read" && supervisor.adjust(installed, settings.coverage)) spec = await supervisor.load();

  const { draft, project } = await drafted(spec, program, settings);
  observer.read?.([...draft.inputs, ...(project.manifest ? [project.manifest] : [])]);
  if (settings.filter) applyFilter(draft, settings.filter);
  const examining =
    depth === "read"
      ? undefined
      : examine(draft, supervisor, project.info?.name, { ...settings, bench: settings.bench && depth === "full" });
  cache.save();
  await examining;

  const files = fileEntries(
    draft,
    [...supervisor.plainFiles, ...installed],
    settings.coverage && examining ? supervisor.counts : undefined,
  );
  const sources = new Map([...program.listed].map(({ path, text }) => [draft.relative(path), text]));
  return { report: reportOf(draft, project, files, settings.failing), settings, sources };
}

/** All that can be told without running a test. */
export async function drafted(
  spec: Spec,
  program: Draft["program"],
  settings: Settings,
): Promise<{ draft: Draft; project: Project }> {
  const { specFile, spellCheck, caseSensitive, caseInsensitive } = settings;
  if (spec.blocks.length === 0 && program.listed.size === 0) {
    throw new ManagerError(
      "This describes nothing and lists no code.",
      'Import from "manager" and call spec(…) or manage("./src"). `manager init` writes a first spec.',
      { file: specFile, line: 1 },
    );
  }
  const project = readProject(spec, specFile, settings.bdir, settings.sourceUrl);
  const draft = reconcile(spec, program, project, settings);
  await checkLanguages(draft);
  if (spellCheck) {
    const { Speller } = await import("../markup/spelling.ts");
    checkSpelling(
      draft,
      await Speller.load(spellCheck, dirname(specFile), [...caseSensitive, ...ownWords(draft)], caseInsensitive),
    );
  }
  return { draft, project };
}
