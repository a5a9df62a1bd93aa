import type { ArmFact, Facts } from "../analyze/facts/facts.ts";
import { armCounter, countAt, hasCounter } from "../model/counts.ts";
import type { BranchCoverage, Share } from "../model/coverage.ts";
import type { Hits } from "../model/suite.ts";

type Arms = BranchCoverage["arms"];

interface CountedArm {
  fact: ArmFact;
  count: number;
}

/**
 * The branch coverage of one file. A suite's counts are added to Manager's only if it lists the same decisions on the
 * same lines. Otherwise they stand in for Manager's if Manager has run none of the file, and else stand beside them.
 */
export function branchCoverage(facts: Facts, counts: ArrayLike<number> | undefined, suites: Hits[]): BranchCoverage {
  const counterOf = (arm: number): number => armCounter(facts.counted.length, arm);
  // A shard of the first release has counted no branches.
  if (counts && !hasCounter(counts, counterOf(facts.arms.length - 1))) return { ...coverageOf([]), atLeast: true };
  const all = facts.arms.map((fact, at) => ({ fact, count: countAt(counts, counterOf(at)) }));
  const own = all.filter(({ fact: [line] }) => line > 0);
  const ran = suites.filter(({ lines }) => lines.values().some((count) => count > 0));
  if (ran.length === 0 || own.length === 0) return coverageOf(own);

  const reported = ran.map(armsOf);
  const plain = own.filter((arm) => !isOptional(arm));
  const shape = shapeOf(coverageOf(plain).arms);
  if (reported.every((arms) => shapeOf(arms) === shape)) {
    const ordered = plain.toSorted((a, b) => a.fact[0] - b.fact[0]);
    for (const arms of reported) for (const [at, [, , count]] of arms.entries()) ordered[at]!.count += count;
    // No runner counts the two ways of `?.`, so those that Manager has not seen are unknown.
    return coverageOf(own.filter((arm) => !isOptional(arm) || arm.count > 0));
  }
  const theirs = reported.length === 1 && reported[0]!.length > 0 ? reported[0]! : undefined;
  if (theirs && own.every(({ count }) => count === 0)) return { branches: shareOf(theirs), arms: theirs, missed: [] };
  const coverage = coverageOf(own);
  const atLeast = coverage.missed.length > 0 || undefined;
  return { ...coverage, missed: [], atLeast, suiteBranches: theirs && shareOf(theirs) };
}

function isOptional({ fact: [, , miss] }: CountedArm): boolean {
  return miss.endsWith("nullish");
}

function coverageOf(counted: CountedArm[]): BranchCoverage {
  const arms: Arms = counted.map(({ fact: [line, decision], count }) => [line, decision, count]);
  const taken = new Set(counted.filter(({ count }) => count > 0).map(({ fact: [, decision] }) => decision));
  const missed = counted
    .filter(({ count }) => count === 0)
    .map(({ fact: [, decision, why, line, from, to] }) => ({
      line,
      from,
      to,
      why: taken.has(decision) ? why : "never ran",
    }));
  return { branches: shareOf(arms), arms, missed };
}

function shareOf(arms: Arms): Share {
  return { covered: arms.filter(([, , count]) => count > 0).length, total: arms.length };
}

/** In the order of their lines. */
function armsOf({ arms = new Map() }: Hits): Arms {
  return [...arms]
    .map(([key, count]): Arms[number] => {
      const [line, decision] = key.split(",");
      return [Number(line), Number(decision) || 0, count];
    })
    .toSorted((a, b) => a[0] - b[0]);
}

/** The line of each decision, and how many arms it has. */
function shapeOf(arms: Arms): string {
  const decisions = Map.groupBy(
    arms.toSorted((a, b) => a[0] - b[0]),
    ([line, decision]) => `${line},${decision}`,
  );
  return [...decisions.values()].map((ways) => `${ways[0]![0]}:${ways.length}`).join();
}
