import { join } from "node:path";
import { analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import { type FirstSpec, specOfListing } from "../model/spec.ts";
import { collectExamples } from "../features/examples/collect.ts";
import { Cache } from "../base/cache.ts";
import { ManagerError } from "../base/error.ts";
import { prepare } from "../stages/prepare.ts";
import { settingsOf } from "../stages/settings.ts";

/** Counts the examples that `--doctests` would find. It runs none of the code. */
export async function countExamples(folder: string, { listed, readme, title }: FirstSpec): Promise<number> {
  const specFile = join(folder, "spec.ts");
  const spec = specOfListing(specFile, listed, readme);
  const settings = settingsOf(specFile, [], { title, infer: false, cache: false }, folder);
  try {
    const program = analyze(spec, new Resolver(new Cache("analyze", undefined)));
    const { outline, check } = await prepare(spec, program, settings, undefined);
    await check();
    return collectExamples(outline).length;
  } catch (error) {
    if (error instanceof ManagerError) return 0; // The first run says what is wrong.
    throw error;
  }
}
