import type { Claim, Correction, ExampleResult } from "../../../model/example.ts";
import { cut } from "../../../base/limits.ts";
import { oneLine } from "../../../base/text.ts";
import { type Checks, printsAs, proseMatch, type Sighting } from "./checks.ts";

/** One run of an example that came to its end. */
export interface Finished {
  checks: Checks;
  /** Whether it was still waiting for its own timers. */
  waiting: boolean;
  usedClock: boolean;
}

export interface Conclusion extends ExampleResult {
  /** Set if it has failed. */
  failure?: string;
}

/** What the claims of an example come to. The runs after the first had another clock and other luck. */
export function conclude(claims: Claim[], [run, ...others]: [Finished, ...Finished[]]): Conclusion {
  const corrections: Correction[] = [];
  const leftAlone: number[] = [];
  const failures: [line: number, message: string][] = [];
  let doubt: [line: number, reason: string] | undefined;
  let held = run.checks.asserted.length > 0;
  claims.forEach((claim, number) => {
    const { line, earlier, force, optional } = claim;
    if (earlier) return;
    const sightings = run.checks.sightings[number]!;
    const stated = claim.written ?? claim.text;
    const said = cut(oneLine(stated), 300);
    if (sightings.length === 0) {
      if (force === "loose" && !claim.value && !claim.throws) return;
      if (claim.ofType) doubt ??= [line, `Line ${line} states a type, which is not compared.`];
      else if (run.waiting) doubt ??= [line, `The result on line ${line} does not come within the timeout.`];
      else if (optional || (force === "loose" && !claim.value))
        doubt ??= [line, `The result on line ${line} is not reached.`];
      else failures.push([line, `The stated result ${said} is never reached.`]);
      return;
    }
    const { match, actual } = together(claim, sightings);
    const varies = others.some(
      ({ checks }) =>
        checks.sightings[number]!.map((one) => one.actual).join() !== sightings.map((one) => one.actual).join(),
    );
    const heldEverywhere = others.every(
      ({ checks }) =>
        checks.sightings[number]!.length > 0 && together(claim, checks.sightings[number]!).match === "yes",
    );
    // No other clock makes it today, which is what such an example supposes.
    const dated =
      match === "no" &&
      run.usedClock &&
      sightings[0]!.unsteady &&
      /^(?:true|false)$/.test(actual) &&
      /Date(?:\.\w+)?\(\s*[\d'"]|[nN]ow|[tT]oday|\bdate\b/.test(claim.subject);
    if (match === "yes" && heldEverywhere) held = true;
    else if (varies || dated) doubt ??= [line, `The result on line ${line} rests on the clock or on randomness.`];
    else if (match === "no")
      failures.push([
        line,
        `${cut(oneLine(claim.subject), 200)}\n  stated: ${claim.throws && !/^throw/i.test(said) ? `throws ${said}` : said}\n  true:   ${cut(actual, 2000)}`,
      ]);
    else if (force === "firm" || claim.value)
      doubt ??= [
        line,
        stated
          ? `What line ${line} states cannot be compared: ${said}`
          : `Line ${line} states no result yet. --update fills it in.`,
      ];
    const isStale = !varies && !dated && !claim.throws && (match === "no" || !claim.text);
    if (!isStale) return;
    // A result of several lines has a layout and may hold remarks. In a series, a line may be missing rather than wrong.
    if (stated.includes("\n") || actual.includes("\n") || claim.turn) leftAlone.push(line);
    else corrections.push({ line, was: stated, now: actual });
  });
  const [first] = failures;
  if (first) {
    const failure = failures.map(([line, message], at) => (at > 0 ? `Line ${line}: ` : "") + message).join("\n");
    return { status: "failed", line: first[0], failure, corrections, leftAlone };
  }
  return { status: held && !doubt ? "verified" : "ran", line: doubt?.[0], reason: doubt?.[1], corrections };
}

/** A claim that is reached several times holds each time, or states them all in turn. */
function together(claim: Claim, sightings: Sighting[]): Pick<Sighting, "match" | "actual"> {
  const worst =
    sightings.find(({ match }) => match === "no") ??
    sightings.find(({ match }) => match === "unknown") ??
    sightings[0]!;
  if (sightings.length === 1 || worst.match === "yes") return worst;
  const [plain, shown] = [sightings.map((one) => one.plain).join("\n"), sightings.map((one) => one.actual).join("\n")];
  const actual = shown.replaceAll("\n", ", ");
  if (printsAs(claim, plain) || printsAs(claim, shown)) return { match: "yes", actual };
  return { match: claim.value ? worst.match : proseMatch(claim, actual), actual };
}
