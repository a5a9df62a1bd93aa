import {
  type Finding,
  FINDING_NAMES,
  type FindingCode,
  type Report,
  resultOf,
  subjectOf,
  topicsOf,
} from "../../model/report.ts";
import { plural } from "../../base/text.ts";
import { IDENTITY, type Rule, type RuleOption, RULES } from "../../model/rules.ts";
import { idOf, ruleOf, withoutLines } from "./identity.ts";

/** A finding as the baseline has it: without its line, so that it is known again after an edit. */
export interface Accepted {
  file: string;
  subject: string;
  code: FindingCode;
  /** See `idOf`. It is absent only if the entry was written by hand. */
  id?: string | undefined;
  /** For people who read the file. */
  message: string;
}

/** So many of the findings that are gone are named. */
const NAMED = 5;

/** The options that decide which rules a run checks. */
type Looking = Partial<Record<RuleOption, unknown>>;

/** A finding that only an option looks for is not gone in a run without that option. */
function isUnseen({ id = "" }: Accepted, options: Looking): boolean {
  const rule = ruleOf(id);
  if (!Object.hasOwn(RULES, rule)) return false;
  const { needs } = RULES[rule as Rule];
  return !!needs && !options[needs];
}

function placeOf({ file, subject, code }: Accepted): string {
  return [file, subject, code].join("\n");
}

/** The entries of a baseline that no finding has matched yet. */
class Unmatched {
  readonly #byPlace: Map<string, Accepted[]>;

  constructor(baseline: Accepted[]) {
    this.#byPlace = Map.groupBy(baseline, placeOf);
  }

  /** Removes the entry that matches a finding, and returns whether there was one. */
  take(finding: Accepted): boolean {
    const entries = this.#byPlace.get(placeOf(finding)) ?? [];
    const at = entries.findIndex(({ id, message }) => id === finding.id || message === finding.message);
    if (at >= 0) entries.splice(at, 1);
    return at >= 0;
  }

  get left(): Accepted[] {
    return [...this.#byPlace.values()].flat();
  }
}

/** Whether the baseline accepts that an example of a feature or section fails in this way. */
export function acceptsExample(
  baseline: Accepted[],
  name: string,
  about: string | undefined,
  failure: string,
): boolean {
  const wanted = idOf({ rule: "failing-example", about });
  return baseline.some(
    ({ subject, id, message }) => subject === name && (id === wanted || message === exampleMessage(failure)),
  );
}

/** The true value is left out, as it may differ from run to run. */
function exampleMessage(message: string): string {
  return withoutLines(`An example fails: ${message.replace(/^ +true: .*$/gm, "")}`);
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
    const id = idOf(finding[IDENTITY]);
    all.set(finding, { file: location?.file ?? "", subject: subjectOf(finding, topics), code, id, message });
  }
  return all;
}

/** The report, with only new findings failing. A `partial` run cannot tell what is gone. */
export function withBaseline(report: Report, baseline: Accepted[], options: Looking & { partial: boolean }): Report {
  if (baseline.length === 0) return report;
  const unmatched = new Unmatched(baseline);
  const entries = acceptable(report);
  const findings = report.findings.map((finding) => {
    const known = entries.has(finding) && unmatched.take(entries.get(finding)!);
    return known ? { ...finding, fails: false, accepted: true } : finding;
  });
  const gone = options.partial ? [] : unmatched.left.filter((one) => !isUnseen(one, options));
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
  const unmatched = new Unmatched(baseline);
  for (const finding of today) unmatched.take(finding);
  const kept = unmatched.left.filter((one) => isUnseen(one, options));
  const sortKey = (one: Accepted): string => `${placeOf(one)}\n${one.id}`;
  return [...today, ...kept].toSorted((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}
