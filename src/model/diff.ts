import type { Location } from "../api.d.ts";
import type { Unchecked } from "./report.ts";

/** In order. */
export const BUMPS = ["patch", "minor", "major"] as const;
export type Bump = (typeof BUMPS)[number];

/** One difference between two releases. */
export interface ReleaseChange {
  /** What users write in an import. */
  from: string;
  /** The feature, as the report names it. It is empty for an entry point as a whole, or a test of the suite. */
  path: string;
  kind: "added" | "removed" | "changed" | "deprecated" | "behaviour";
  level: Bump | "unknown";
  message: string;
  location: Location | null;
  /** The signatures, or what a test has printed. */
  before?: string | undefined;
  after?: string | undefined;
  /** A line that the compiler has accepted for the base, and refused for today's code. */
  proof?: string | undefined;
  /** Set if the baseline has it. */
  accepted?: boolean | undefined;
}

export interface ComparedPackage {
  name: string;
  /** The versions. That of a side which lacks the package is null. */
  before: string | null;
  after: string | null;
  allowed: Bump;
}

/** What `manager diff` has found. */
export interface Diff {
  format: 1;
  /** The highest level among the changes, leaving out `unknown`. */
  bump: Bump;
  base: string;
  failed: boolean;
  packages: ComparedPackage[];
  changes: ReleaseChange[];
  /** How many of the base's tests ran on both sides, and the names of those that could not. It is absent without tests. */
  tests?: { compared: number; notRun: string[] } | undefined;
  /** What the comparison could not tell, and why. */
  notes: string[];
  /** The tests that could not be run on both sides, and the changes that could not be judged. */
  unchecked: Unchecked[];
}

export function isAbove(level: ReleaseChange["level"], other: Bump): boolean {
  return BUMPS.indexOf(level as Bump) > BUMPS.indexOf(other);
}

/** The package that a change is in. */
export function packageWith({ from }: ReleaseChange, packages: ComparedPackage[]): ComparedPackage {
  return packages.find(({ name }) => from === name || from.startsWith(`${name}/`)) ?? packages[0]!;
}

export function isRefused(change: ReleaseChange, packages: ComparedPackage[]): boolean {
  return !change.accepted && isAbove(change.level, packageWith(change, packages).allowed);
}
