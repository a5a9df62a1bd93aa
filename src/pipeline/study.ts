import { analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/resolver.ts";
import type { Options } from "../api.d.ts";
import { fileEntries } from "../reconcile/files.ts";
import { reportOf } from "../reconcile/reconcile.ts";
import type { Report } from "../report/report.ts";
import { examine } from "../run/examine.ts";
import { applyFilter } from "../run/filter.ts";
import type { Supervisor } from "../run/supervisor.ts";
import { Cache } from "../source/cache.ts";
import { packageOf } from "../source/paths.ts";
import { startDraft } from "./drafting.ts";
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
  const cache = new Cache("analyze", supervisor.project);
  const resolver = new Resolver(cache);
  // What the spec imports is mostly what it lists, so this thread reads that while the worker goes on loading.
  let spec = await supervisor.load((file) => resolver.readAhead(file));
  const settings = settingsOf(specFile, spec.configured, commandLine, supervisor.cwd);
  const program = analyze(spec, resolver, observer.read);
  const installed = [...program.listed].map(({ path }) => path).filter(packageOf);
  if (depth !== "read" && supervisor.adjust(installed, settings.coverage)) spec = await supervisor.load();

  const { draft, project, complete } = startDraft(spec, program, settings);
  // The rest of the draft is made while the tests run, unless it decides which tests there are.
  const waits = depth === "read" || !!settings.filter || settings.doctests;
  if (waits) await complete();
  if (settings.filter) applyFilter(draft, settings.filter);
  const options = { ...settings, bench: settings.bench && depth === "full" };
  if (depth !== "read")
    await examine(draft, supervisor, project.info?.name, options, waits ? async () => {} : complete);
  if (settings.cache) cache.save();
  observer.read?.([...draft.inputs, ...resolver.paths, ...(project.manifest ? [project.manifest] : [])]);

  const files = fileEntries(
    draft,
    supervisor.plainFiles,
    settings.coverage && depth !== "read" ? supervisor.counts : undefined,
  );
  const sources = new Map([...program.listed].map(({ path, text }) => [draft.relative(path), text]));
  return { report: reportOf(draft, project, files, settings.failing), settings, sources };
}
