import { join } from "node:path";
import { analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import type { Options } from "../api.d.ts";
import { Cache } from "../base/cache.ts";
import type { Foreign } from "../features/show/installed.ts";
import type { Report } from "../model/report.ts";
import { specOfListing } from "../model/spec.ts";
import { prepare, reportWithoutTests } from "../stages/prepare.ts";
import { settingsOf } from "../stages/settings.ts";

/** Reads a file as a run would, with no worker: none of its code runs. `read` gains the files that it takes. */
export async function readForeign(
  file: string,
  { base, texts }: Foreign,
  options: Options,
  read: string[],
): Promise<Report> {
  const specFile = join(base, "spec.ts");
  const page = !/\.[cm]?[jt]sx?$/.test(file);
  const spec = specOfListing(specFile, page ? undefined : file, page ? file : undefined);
  const settings = settingsOf(specFile, [], { infer: false, cache: options.cache ?? true }, base);
  const cache = new Cache("analyze", settings.cache ? file : undefined);
  const resolver = new Resolver(cache);
  if (texts?.has(file)) resolver.file(file, texts.get(file));
  const program = analyze(spec, resolver);
  const report = await reportWithoutTests(await prepare(spec, program, settings, file), settings);
  cache.save();
  read.push(file, join(base, "package.json"), ...program.resolver.paths);
  return report;
}
