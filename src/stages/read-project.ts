// The first stage: loads the spec, reads the code that it lists, and plans the tests.
import { addRunTime, analyze } from "../analyze/analyze.ts";
import { Resolver } from "../analyze/program/resolver.ts";
import { Cache } from "../base/cache.ts";
import { ManagerError } from "../base/error.ts";
import { packageOf } from "../base/paths.ts";
import type { Settings } from "../model/settings.ts";
import { type OutlinePlan, plan } from "../plan/plan.ts";
import { prepare, type Prepared } from "./prepare.ts";
import type { Session } from "./session.ts";
import { type Overrides, settingsOf } from "./settings.ts";

/** A project whose tests are ready to run. */
export interface PlannedProject extends Prepared {
  session: Session;
  settings: Settings;
  plan: OutlinePlan;
}

export async function readProject(session: Session, overrides?: Overrides): Promise<PlannedProject> {
  const { supervisor } = session;
  const { observer } = supervisor;
  observer.step?.("Loading the spec");
  const resolver = new Resolver(new Cache("analyze", supervisor.project));
  resolver.cache.open();
  // A spec mostly imports the code that it lists, so this thread parses those files while the worker loads.
  let spec = await supervisor.load((file) => resolver.readAhead(file));
  const given = settingsOf(supervisor.specFile, spec.configured, session.options, supervisor.cwd);
  const settings = { ...given, ...overrides?.(given) };
  if (settings.shard && settings.update) throw shardCannot("update");

  observer.step?.("Reading the code");
  const program = analyze(spec, resolver, observer.read);
  // The spec is loaded again if it lists installed packages that were loaded without counters, or turns coverage off.
  const installed = [...program.listed].map(({ path }) => path).filter(packageOf);
  if (supervisor.adjust(installed, settings.coverage)) spec = await supervisor.load();
  await addRunTime(program, (files) => supervisor.reflect(files, settings.timeout));

  const prepared = await prepare(spec, program, settings, supervisor.project);
  return { ...prepared, session, settings, plan: plan(prepared.outline, settings) };
}

export function shardCannot(verb: string): ManagerError {
  return new ManagerError(`A shard sees only some results, so it cannot ${verb} them.`, "Leave --shard out.");
}
