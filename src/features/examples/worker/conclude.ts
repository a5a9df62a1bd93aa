import type { Claim, Correction, ExampleResult } from "../../../model/example.ts";
import { cut } from "../../../base/limits.ts";
import { oneLine } from "../../../base/text.ts";
import type { Checks, Sighting } from "./checks.ts";
import { printsAs, proseMatch } from "./texts.ts";

/** One run of an example that did not fail by an error. */
export interface Finished {
  checks: Checks;
  /** Whether it was still waiting for its own timers. */
  waiting: boolean;
  usedClock: boolean;
  usedDates: boolean;
  /** Set if it stopped early, at a limit of Manager. */
  stopped: ExampleResult | undefined;
}

export interface ExampleConclusion extends ExampleResult {
  /** Set if it has failed. */
  failure?: string;
}

/** The verdict on one claim. */
type Judgement =
  | { state: "held" | "prose"; actual?: string }
  | { state: "unproved"; reason: string; actual?: string }
  | { state: "failed"; message: string; about: string; actual?: string };

/** Judges the claims of an example. The runs after the first had another clock and other random numbers. */
export function conclude(claims: Claim[], runs: [Finished, ...Finished[]]): ExampleConclusion {
  const judged = claims.flatMap((claim, number) => (claim.earlier ? [] : { claim, ...judge(claim, number, runs) }));
  const { corrections, leftAlone } = updatesOf(judged);
  const failures = judged.filter((one) => one.state === "failed");
  if (failures[0]) {
    const messages = failures.map(({ claim, message }, at) => (at > 0 ? `Line ${claim.line}: ${message}` : message));
    const about = failures.map((one) => one.about).join(" ");
    return {
      status: "failed",
      line: failures[0].claim.line,
      failure: messages.join("\n"),
      about,
      corrections,
      leftAlone,
    };
  }
  const [{ checks, stopped }] = runs;
  if (stopped) return stopped;
  if (checks.emptyAssertion)
    return { status: "ran", line: checks.emptyAssertion, reason: `Line ${checks.emptyAssertion} asserts nothing.` };
  const unproved = judged.find((one) => one.state === "unproved");
  if (unproved) return { status: "ran", line: unproved.claim.line, reason: unproved.reason, corrections };
  const held = checks.asserted.length > 0 || judged.some(({ state }) => state === "held");
  return { status: held ? "verified" : "ran", corrections };
}

/** `actual` is set in the result if `--update` should write it. */
function judge(claim: Claim, number: number, [run, ...others]: [Finished, ...Finished[]]): Judgement {
  const sightings = run.checks.sightings[number]!;
  if (sightings.length === 0) return judgeUnreached(claim, run);
  const { match, actual } = together(claim, sightings);
  const elsewhere = others.map(({ checks }) => checks.sightings[number]!);
  const holds = (seen: Sighting[]): boolean => seen.length > 0 && together(claim, seen).match === "yes";
  if (match === "yes" && elsewhere.every(holds)) return { state: "held" };

  const values = (seen: Sighting[]): string => seen.map((one) => one.actual).join();
  const varies = elsewhere.some((seen) => values(seen) !== values(sightings));
  const dated = match === "no" && run.usedClock && sightings[0]!.unsteady && supposesToday(claim, actual);
  if (varies || dated)
    return { state: "unproved", reason: `The result on line ${claim.line} depends on the clock or on randomness.` };
  return match === "no" ? mismatch(claim, actual) : judgeUncompared(claim, actual);
}

function judgeUnreached(claim: Claim, run: Finished): Judgement {
  const { line } = claim;
  const mayBeProse = claim.force === "loose" && !claim.value;
  const unproved = (reason: string): Judgement => ({ state: "unproved", reason });
  if (mayBeProse && !claim.throws) return { state: "prose" };
  if (claim.ofType) return unproved(`Line ${line} states a type, which is not compared.`);
  if (run.waiting) return unproved(`The result on line ${line} does not come within the timeout.`);
  if (!claim.subject) return unproved(`It is not clear which code the result on line ${line} is about.`);
  return unproved(`The result on line ${line} is not reached.`);
}

function judgeUncompared(claim: Claim, actual: string): Judgement {
  const { line, text } = claim;
  const update = text ? {} : { actual };
  if (claim.force === "loose" && !claim.value) return { state: "prose", ...update };
  const reason = text
    ? `What line ${line} states cannot be compared: ${statedText(claim)}`
    : `Line ${line} states no result yet. --update fills it in.`;
  return { state: "unproved", reason, ...update };
}

function mismatch(claim: Claim, actual: string): Judgement {
  const subject = cut(oneLine(claim.subject), 200);
  const said = statedText(claim);
  const stated = claim.throws && !/^throw/i.test(said) ? `throws ${said}` : said;
  const message = `${subject}\n  stated: ${stated}\n  true:   ${cut(actual, 2000)}`;
  return { state: "failed", message, about: `${subject} ${stated.replace(/^throws /, "")}`, actual };
}

function statedText({ written, text }: Claim): string {
  return cut(oneLine(written ?? text), 300);
}

/** An example such as `isToday(new Date(2014, 9, 6))` was true on one day, which no shifted clock will hit. */
function supposesToday({ subject }: Claim, actual: string): boolean {
  return /^(?:true|false)$/.test(actual) && /Date(?:\.\w+)?\(\s*[\d'"]|[nN]ow|[tT]oday|\bdate\b/.test(subject);
}

function updatesOf(judged: { claim: Claim; actual?: string }[]): { corrections: Correction[]; leftAlone: number[] } {
  const corrections: Correction[] = [];
  const leftAlone: number[] = [];
  for (const { claim, actual } of judged) {
    if (actual === undefined || claim.throws) continue;
    const stated = claim.written ?? claim.text;
    // A result of several lines has a layout and may hold remarks. In a series, a line may be missing rather than wrong.
    if (stated.includes("\n") || actual.includes("\n") || claim.turn) leftAlone.push(claim.line);
    else corrections.push({ line: claim.line, was: stated, now: actual });
  }
  return { corrections, leftAlone };
}

/** A claim that is reached several times must hold each time, or state all the results in turn. */
function together(claim: Claim, sightings: Sighting[]): Pick<Sighting, "match" | "actual"> {
  const worst =
    sightings.find(({ match }) => match === "no") ??
    sightings.find(({ match }) => match === "unknown") ??
    sightings[0]!;
  if (sightings.length === 1 || worst.match === "yes") return worst;
  const [plain, shown] = [sightings.map((one) => one.plain).join("\n"), sightings.map((one) => one.actual).join("\n")];
  const actual = shown.replaceAll("\n", ", ");
  if (printsAs(claim, plain) || printsAs(claim, shown)) return { match: "yes", actual };
  // In a loop, a comment often states only the first or the last result.
  if (sightings.some(({ match }) => match === "yes")) return { match: "unknown", actual };
  return { match: claim.value ? worst.match : proseMatch(claim, actual), actual };
}
