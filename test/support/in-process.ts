// Runs Manager's stages in the test's own process, without the executable.
import { analyze } from "../../src/analyze/analyze.ts";
import { Resolver } from "../../src/analyze/program/resolver.ts";
import { Cache } from "../../src/base/cache.ts";
import { specOfListing } from "../../src/model/spec.ts";
import { prepare, reportWithoutTests } from "../../src/stages/prepare.ts";
import { settingsOf } from "../../src/stages/settings.ts";
import { Project, readableReport } from "./project.ts";

/** The report on the first of some files. None of their code runs. */
export async function analysed(files, options = {}) {
  const project = new Project(files);
  const specFile = project.path("spec.ts");
  const spec = specOfListing(specFile, `./${Object.keys(files)[0]}`, undefined);
  const settings = settingsOf(specFile, [], { cache: false, infer: false, ...options }, project.folder);
  const program = analyze(spec, new Resolver(new Cache("analyze", undefined)));
  return readableReport(await reportWithoutTests(await prepare(spec, program, settings, undefined), settings));
}
