import { type Bump, BUMPS, type ReleaseChange, type ComparedPackage, isAbove, packageWith } from "../../model/diff.ts";
import type { AcceptedChange } from "../baseline/file.ts";

/** The largest change that the step between two versions allows. */
export function allowedBetween(before: string | null, after: string | null): Bump {
  const [old, current] = [before, after].map((version) => /^v?(\d+)\.(\d+)\.(\d+)(-)?/.exec(version ?? "")?.slice(1));
  if (!old || !current || before === after) return "minor";
  // A prerelease has promised nothing.
  if (old[0] !== current[0] || (old[3] && old.slice(0, 3).join() === current.slice(0, 3).join())) return "major";
  if (old[1] !== current[1]) return old[0] === "0" ? "major" : "minor";
  return "patch";
}

export function bumpOf(changes: ReleaseChange[]): Bump {
  return BUMPS.findLast((bump) => changes.some(({ level }) => level === bump)) ?? "patch";
}

/** The most urgent first. */
export function inOrder(changes: ReleaseChange[]): ReleaseChange[] {
  const urgency = ({ level }: ReleaseChange): number => ["major", "unknown", "minor", "patch"].indexOf(level);
  return changes.toSorted((a, b) => urgency(a) - urgency(b));
}

/** A change as the baseline has it. It holds only against the base's version, so the next release starts afresh. */
function entryOf(change: ReleaseChange, packages: ComparedPackage[]): AcceptedChange {
  const { name, before } = packageWith(change, packages);
  const { from, path, message } = change;
  // What a failing test prints may differ from run to run.
  return { base: `${name}@${before}`, from, path, message: message.split("\n", 1)[0]! };
}

export function withAccepted(
  changes: ReleaseChange[],
  packages: ComparedPackage[],
  accepted: AcceptedChange[],
): ReleaseChange[] {
  const keyOf = ({ base, from, path, message }: AcceptedChange): string => JSON.stringify([base, from, path, message]);
  const known = new Set(accepted.map(keyOf));
  return changes.map((change) =>
    known.has(keyOf(entryOf(change, packages))) ? { ...change, accepted: true } : change,
  );
}

/** What `--accept` records: today's changes above a patch, and what was accepted against other bases. */
export function toRecord(
  changes: ReleaseChange[],
  packages: ComparedPackage[],
  earlier: AcceptedChange[],
): AcceptedChange[] {
  const bases = new Set(packages.map(({ name, before }) => `${name}@${before}`));
  const today = changes.filter(({ level }) => isAbove(level, "patch")).map((change) => entryOf(change, packages));
  return [...earlier.filter(({ base }) => !bases.has(base)), ...today];
}
