import { infer } from "../analyze/infer.ts";
import { Program } from "../analyze/program/program.ts";
import { typecheck } from "../features/typecheck/examples.ts";
import type { Report } from "../model/report.ts";
import type { Settings } from "../model/settings.ts";
import { type Found, joinFound, type Outline } from "../outline/outline.ts";
import type { Spec } from "../model/spec.ts";
import { finishOutline, startOutline } from "../outline/reconcile.ts";
import { plan } from "../plan/plan.ts";
import { report } from "../report/report.ts";

export interface Prepared {
  /** The outline, complete enough to plan the tests. */
  outline: Outline;
  /** Completes the outline and checks it, which can happen while the tests run. Call it once. */
  check(): Promise<Found>;
}

/** The steps from a program to its checked outline. Every way to run Manager goes through here. `project` names the cache. */
export async function prepare(
  spec: Spec,
  program: Program,
  settings: Settings,
  project: string | undefined,
): Promise<Prepared> {
  const inferred = await infer(program, spec, settings, project);
  const outline = startOutline(spec, program, settings);
  const finish = async (): Promise<Found> => {
    await inferred();
    const found = await finishOutline(outline, settings);
    if (settings.doctests || settings.typecheck) {
      // Loaded on demand: it needs the parser and the editor, which a run from the cache never loads.
      const { prepareExamples } = await import("../features/examples/prepare.ts");
      outline.examples.push(...prepareExamples(outline));
    }
    return found;
  };

  // A filter, `only` and the examples decide which tests there are, so the plan has to wait for them.
  const isNarrowed = settings.filter || outline.described.some(({ tests }) => tests.some(({ test }) => test.only));
  const early = isNarrowed || settings.doctests ? await finish() : undefined;
  return { outline, check: async () => joinFound(early ?? (await finish()), await typecheck(outline, settings)) };
}

/** The report of a program whose tests and examples are not run here. */
export async function reportWithoutTests({ outline, check }: Prepared, settings: Settings): Promise<Report> {
  const found = await check();
  const nothing = { ...plan(outline, settings), subjects: [], chains: [], examples: [] };
  const results = { trials: {}, rankings: {}, counts: undefined, plainFiles: [] };
  return report(outline, nothing, results, { found, failing: settings.failing });
}
