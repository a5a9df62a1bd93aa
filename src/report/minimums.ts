import type { Options } from "../api.d.ts";
import { type Share, sumOf } from "../model/coverage.ts";
import { scoreOf } from "../model/mutation.ts";
import { MINIMUMS } from "../model/options.ts";
import { type Finding, FINDING_CODES, type Report } from "../model/report.ts";
import { IDENTITY } from "../model/rules.ts";

type Minimum = (typeof MINIMUMS)[number];

/** `doubt` says why the true share may be another. */
type Measure = Share & { doubt?: string | undefined };

const WHAT: Record<Minimum, string> = {
  lines: "lines are covered",
  branches: "branches are covered",
  documented: "public features are described",
  mutants: "mutants are killed",
};

/** Adds a finding for each minimum that the report misses, or cannot show to be met. */
export function withMinimums(report: Report, min: Options["min"], anchor: string): Report {
  const missed = MINIMUMS.flatMap((name): Finding[] => {
    const least = min?.[name];
    const message = least && (name !== "mutants" || report.mutants) && shortfall(name, least, measure(report, name));
    if (!message) return [];
    const finding = { code: "below-minimum", feature: null, location: null, fails: true, binding: true } as const;
    return [{ ...finding, [IDENTITY]: { rule: "below-minimum", about: name }, anchor, message }];
  });
  if (missed.length === 0) return report;
  const urgency = ({ code }: Finding): number => FINDING_CODES.indexOf(code);
  const findings = [...report.findings, ...missed].toSorted((a, b) => urgency(a) - urgency(b));
  return { ...report, findings, failed: true };
}

function shortfall(name: Minimum, least: number, measured: Measure | string): string | undefined {
  if (typeof measured === "string") return `The minimum ${name}=${least} cannot be checked, as ${measured}.`;
  const { covered, total, doubt = "" } = measured;
  if (100 * covered >= least * total) return undefined;
  const share = Math.floor((10_000 * covered) / total) / 100;
  return `${covered} of ${total} ${WHAT[name]}. That is ${share}%, and the minimum is ${name}=${least}. ${doubt}`.trim();
}

/** A text says why there is no figure. */
function measure({ files, documentation, mutants = [] }: Report, name: Minimum): Measure | string {
  if (name === "mutants") return scoreOf(mutants);
  if (name === "documented")
    return documentation.incomplete
      ? "the list of features is incomplete"
      : { covered: documentation.described, total: documentation.total };
  const counted = files.flatMap(({ coverage }) => coverage ?? []);
  if (counted.length === 0) return "coverage is not measured";
  if (name === "lines") return sumOf(counted);
  const doubt = counted.some(({ atLeast }) => atLeast)
    ? "The suite may cover more, but it reports no branches that can be joined with Manager's."
    : undefined;
  return { ...sumOf(counted.map(({ branches }) => branches)), doubt };
}
