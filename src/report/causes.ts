import { type Finding, placeText, type Report } from "../model/report.ts";
import { IDENTITY, RULES } from "../model/rules.ts";

/** Joins the findings that have one cause. It comes after the baseline, which accepts each place by itself. */
export function withOneFindingPerCause(report: Report): Report {
  const groups = Map.groupBy(report.findings, (finding) => causeOf(finding) ?? finding);
  return { ...report, findings: [...groups.values()].map(joined) };
}

function causeOf({ [IDENTITY]: identity, message, fails, accepted }: Finding): string | undefined {
  const cause = identity.cause ?? (RULES[identity.rule].repeats && message);
  return cause && JSON.stringify([identity.rule, cause, fails, accepted]);
}

function joined([first, ...rest]: Finding[]): Finding {
  if (rest.length === 0) return first!;
  const count = rest.length + 1;
  const places = new Map(
    [first!, ...rest].flatMap(({ location }) => (location ? [[placeText(location), location]] : [])),
  );
  const others = places.size > 1 ? [...places.values()].slice(1) : undefined;
  return { ...first!, message: `${first!.message} (${count} times)`, count, others };
}
