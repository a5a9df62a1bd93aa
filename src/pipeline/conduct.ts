import { isAbsolute } from "node:path";
import type { Options } from "../api.d.ts";
import { type Observer, Supervisor } from "../run/supervisor.ts";
import { realPath } from "../source/paths.ts";
import { checkOutputs, type Output, writeOutputs } from "./outputs.ts";
import type { Depth, Study } from "./study.ts";

export interface Conducted extends Study {
  /** Every file that the run has read. */
  inputs: Set<string>;
}

/** Loads, analyses, reconciles and tests a spec. Nothing is written. `project` names the cache. */
export async function conduct(
  specFile: string,
  commandLine: Options,
  depth: Depth,
  observer: Observer = {},
  project = specFile,
): Promise<Conducted> {
  const inputs = new Set([specFile]);
  const read = (files: string[]): void => {
    for (const file of files) inputs.add(file);
    observer.read?.(files);
  };
  // The worker starts first, and loads the spec while this thread loads the rest of Manager.
  const supervisor = new Supervisor(specFile, commandLine, commandLine.cache === false ? undefined : project, {
    ...observer,
    read,
  });
  try {
    const { study } = await import("./study.ts");
    const studied = await study(supervisor, specFile, commandLine, depth);
    read([studied.settings.theme, studied.settings.highlight].filter(isAbsolute).map(realPath));
    return { ...studied, inputs };
  } finally {
    supervisor.stop();
  }
}

/** Writes the pages, if they are wanted, and the reports that the options name. Gives the paths. */
export async function publish({ report, settings, sources, inputs }: Conducted, pages: boolean): Promise<string[]> {
  const { json, junit, lcov, user, dev } = settings;
  const outputs: Output[] = [];
  if (pages) {
    const { manual, chart } = await (await import("../html/pages.ts")).preparePages(report, sources, settings);
    outputs.push({ option: "user", path: user, chunks: manual }, { option: "dev", path: dev, chunks: chart });
  }
  if (json) outputs.push({ option: "json", path: json, chunks: () => [JSON.stringify(report, undefined, 1), "\n"] });
  if (junit)
    outputs.push({
      option: "junit",
      path: junit,
      chunks: (await import("../report/junit.ts")).junit.bind(undefined, report),
    });
  if (lcov)
    outputs.push({
      option: "lcov",
      path: lcov,
      chunks: (await import("../report/lcov.ts")).lcov.bind(undefined, report),
    });
  checkOutputs(outputs, inputs);
  writeOutputs(outputs);
  return outputs.map(({ path }) => path);
}
