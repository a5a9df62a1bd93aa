import {
  type Finding,
  FINDING_NAMES,
  type FindingCode,
  type Report,
  resultOf,
  subjectOf,
  topicsOf,
} from "../../model/report.ts";
import { oneLine, plural } from "../../base/text.ts";

/** A finding as the baseline has it: without its line, so that it is known again after an edit. */
export interface Accepted {
  file: string;
  subject: string;
  code: FindingCode;
  message: string;
}

/** So many of those that are gone are named. */
const NAMED = 5;
/** What only an option finds is not gone in a run without it. */
const NEEDS = {
  doctests: /^An example /,
  typecheck: /^Type error in an example/,
  spellCheck: /^Not in the dictionary/,
} as const;

type Looking = Partial<Record<keyof typeof NEEDS, unknown>>;

function isUnseen({ message }: Accepted, options: Looking): boolean {
  return Object.entries(NEEDS).some(([option, pattern]) => !options[option as keyof Looking] && pattern.test(message));
}

export const keyOf = ({ file, subject, code, message }: Accepted): string => [file, subject, code, message].join("\n");

/** What a failing example is known by. The true value may differ from run to run. */
export function exampleMessage(message: string): string {
  return withoutLines(`An example fails: ${message.replace(/^ +true: .*$/gm, "")}`);
}

function withoutLines(message: string): string {
  return oneLine(message.replace(/\b([Ll]ine) \d+/g, "$1").replace(/(\.[a-z]+):\d+/g, "$1")).trim();
}

/** Each finding that can be accepted, with its entry. A test that fails cannot, and agenda need not be. */
export function acceptable(report: Report): Map<Finding, Accepted> {
  const topics = topicsOf(report);
  const all = new Map<Finding, Accepted>();
  for (const finding of report.findings) {
    const { code, result, anchor, binding, location } = finding;
    const example = result && resultOf(topics.get(anchor)!, result).status;
    if (binding || code === "agenda" || (!example && (result || code === "bad-test"))) continue;
    // The hint at a new name changes with the other features.
    const said = code === "unimplemented" ? finding.message.split(". ", 1)[0]!.replace(/\.$/, "") : finding.message;
    const message = example ? exampleMessage(said) : withoutLines(said);
    all.set(finding, { file: location?.file ?? "", subject: subjectOf(finding, topics), code, message });
  }
  return all;
}

/** The report, with only new findings failing. A `partial` run cannot tell what is gone. */
export function withBaseline(report: Report, baseline: Accepted[], options: Looking, partial: boolean): Report {
  if (baseline.length === 0) return report;
  const left = Map.groupBy(baseline, keyOf);
  const entries = acceptable(report);
  const findings = report.findings.map((finding) => {
    const known = entries.has(finding) && left.get(keyOf(entries.get(finding)!))?.pop();
    return known ? { ...finding, fails: false, accepted: true } : finding;
  });
  const gone = partial ? [] : [...left.values()].flat().filter((one) => !isUnseen(one, options));
  const count = findings.filter(({ accepted }) => accepted).length;
  const names = gone.slice(0, NAMED).map(({ code, subject }) => `${FINDING_NAMES[code]} of ${subject}`);
  const notes = [
    count > 0 && `The baseline accepts ${plural(count, "finding")}.`,
    gone.length > 0 &&
      `${plural(gone.length, "accepted finding")} ${gone.length > 1 ? "are" : "is"} gone: ${names.join(", ")}${gone.length > NAMED ? ", …" : ""}. Run \`manager accept\` to record that.`,
  ].filter((note) => note !== false);
  return { ...report, findings, failed: findings.some(({ fails }) => fails), notes: [...report.notes, ...notes] };
}

/** What `accept` records: today's findings, and of the old ones those that this run could not see. */
export function toAccept(report: Report, baseline: Accepted[], options: Looking): Accepted[] {
  const today = [...acceptable(report).values()];
  const found = new Set(today.map(keyOf));
  const kept = baseline.filter((one) => !found.has(keyOf(one)) && isUnseen(one, options));
  return [...today, ...kept].toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
