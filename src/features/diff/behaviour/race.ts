import type { ReleaseChange } from "../../../model/diff.ts";
import { type Subject, trialNumber } from "../../../model/plan.ts";
import type { Results } from "../../../model/results.ts";
import { duration } from "../../../output/figures.ts";
import type { TestRun } from "../../../report/test-run.ts";
import { impliedSpec } from "../../init/spec-file.ts";
import { Supervisor } from "../../../run/supervise/supervisor.ts";
import { timeBenchmarks } from "../../benchmark/rounds.ts";
import { importPathOf, isPromised } from "./spec.ts";

/** Times each benchmark of the base's spec on both releases, as if today's code were an alternative. */
export async function race(
  { outline, plan, results, settings }: TestRun,
  today: { trials: Results["trials"]; texts: Record<string, string> },
  name: string,
): Promise<{ changes: ReleaseChange[]; notes: string[] }> {
  const passes = (trial: number): boolean =>
    [results, today].every(({ trials }) => (trials[trial]?.outcome ?? "success") === "success");
  const benchmarks = plan.chains.flatMap(({ entry, subject, chain, tests: [first] }) => {
    const counts =
      first!.test.role === "benchmark" &&
      isPromised(entry) &&
      subject.implementations[0] &&
      passes(trialNumber(chain, 0, 0));
    return counts ? [{ entry, subject, chain, shown: first!.shown }] : [];
  });
  if (benchmarks.length === 0)
    return { changes: [], notes: ["The base's spec has no benchmark that runs on both sides, so nothing is timed."] };

  const races = benchmarks.map(({ entry, subject, chain, shown }, at) => {
    const [main] = subject.implementations;
    const implementations = [
      { ...main!, name: "base" },
      { ...main!, name: "today" },
    ];
    const first = at * implementations.length;
    const both: Subject = { ...subject, implementations, chains: [{ tests: chain.tests, first, timed: true }] };
    return { entry, subject: both, shown, first };
  });
  const subjects = races.map(({ subject }) => subject);
  const supervisor = new Supervisor(
    settings.specFile,
    impliedSpec(settings.specFile),
    { timeout: settings.timeout },
    { project: undefined },
    {},
  );
  const loadOf = (implementation: number): object => (implementation === 1 ? { texts: today.texts } : {});
  const rankings = await timeBenchmarks({ ...plan, subjects }, supervisor, {}, loadOf).finally(() => supervisor.stop());

  const changes = races.flatMap(({ entry, subject, shown, first }): ReleaseChange[] => {
    const { fastest, results: [old, current] = [] } = rankings[first] ?? {};
    if (!fastest || !old || !current) return [];
    const ratio = (Math.max(old.nsPerCall, current.nsPerCall) / Math.min(old.nsPerCall, current.nsPerCall)).toFixed(1);
    const call = shown.expression + (shown.row === null ? "" : ` for ${shown.row}`);
    const message = `It is ${ratio}× ${fastest === "base" ? "slower" : "faster"}: \`${call}\` takes ${duration(current.nsPerCall)}, and took ${duration(old.nsPerCall)}.`;
    return [
      {
        from: importPathOf(entry, outline) ?? name,
        path: subject.name,
        kind: "changed",
        level: "patch",
        message,
        location: entry.location,
      },
    ];
  });
  const ties = benchmarks.length - changes.length;
  return {
    changes,
    notes: ties > 0 ? [`${ties} of ${benchmarks.length} benchmarks are a tie between the two releases.`] : [],
  };
}
