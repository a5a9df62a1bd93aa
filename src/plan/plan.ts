import { type Entity, implementationsOf } from "../analyze/program/entity.ts";
import type { Chain, Implementation, Plan, Subject, TestOptions } from "../model/plan.ts";
import { topicName } from "../model/report.ts";
import { shardNumbers } from "../model/shard.ts";
import { shownName } from "../outline/items.ts";
import { chainsOf, type Entry, type Outline, type OutlineTest } from "../outline/outline.ts";
import { implementationOf } from "./implementations.ts";

export interface PlanSettings extends TestOptions {
  /** Whether benchmarks are timed. They are called once either way. */
  bench: boolean;
  benchTime: number;
  jobs: number;
  shard?: string | undefined;
  doctests: boolean;
  verbose?: boolean | undefined;
}

/** A section's tests run once, against nothing. */
const NO_IMPLEMENTATION: Implementation = { name: "", files: [] };

/** Says what there is to run, and numbers it: first the spec's tests, and then the examples. */
export function plan(
  outline: Outline,
  { timeout, debug, bench, benchTime, jobs, shard, doctests, verbose }: PlanSettings,
): Plan {
  const blockNumbers = new Map(outline.spec.blocks.map((block, at) => [block, at]));
  const [index, count] = shardNumbers(shard) ?? [1, 1];
  let trials = 0;
  let turns = 0;
  /** The shards take chains in turn. */
  const isElsewhere = (): true | undefined => turns++ % count !== index - 1 || undefined;
  const chain = (tests: number[], implementations: number, elsewhere: true | undefined, timed?: boolean): Chain => {
    const first = trials;
    trials += tests.length * implementations;
    return { tests, first, timed: timed || undefined, elsewhere };
  };
  const tested = testedEntries(outline).map(([entry, chains]): Subject => {
    const { entity, topic, blocks } = entry;
    const implementations = entity
      ? implementationsOf(entity).map((one) =>
          Object.assign(implementationOf(one, entry, blockNumbers), { shown: shownName(one) }),
        )
      : [NO_IMPLEMENTATION];
    // A feature's benchmarks are compared with each other, so one machine times them all.
    const benchmarksElsewhere = chains.some(isBenchmark) ? isElsewhere() : undefined;
    return {
      name: topicName(topic),
      kind: entity?.kind ?? "section",
      side: entity?.side ?? "static",
      blocks: entity ? blocks.map((block) => blockNumbers.get(block)!) : [],
      required: entity && requiredValues(entity),
      implementations,
      chains: chains.map((tests) =>
        chain(
          tests.map(({ test }) => test.id),
          implementations.length,
          isBenchmark(tests) ? benchmarksElsewhere : isElsewhere(),
          bench && isBenchmark(tests),
        ),
      ),
    };
  });
  const examples = (doctests ? outline.examples : []).flatMap(({ entry, module }): Subject[] =>
    module
      ? [
          {
            name: topicName(entry.topic),
            kind: "section",
            side: "static",
            blocks: [],
            implementations: [NO_IMPLEMENTATION],
            chains: [chain([0], 1, isElsewhere())],
            example: module,
          },
        ]
      : [],
  );
  const listed = [...outline.program.listed].map(({ path }) => path);
  return { subjects: [...tested, ...examples], trials, listed, timeout, debug, jobs, benchTime, doctests, verbose };
}

function requiredValues({ declaration, side }: Entity): number | undefined {
  const counts = declaration?.signatures.map(({ required }) => required) ?? [];
  if (counts.length === 0 || counts.includes(undefined)) return undefined;
  return Math.min(...(counts as number[])) + (side === "instance" ? 1 : 0);
}

function isBenchmark([first]: OutlineTest[]): boolean {
  return first!.test.role === "benchmark";
}

/** What the first subjects of a plan stand for, in an order that finishing the outline does not change. */
export function testedEntries(outline: Outline): [entry: Entry, chains: OutlineTest[][]][] {
  return outline.described.filter(({ tests }) => tests.length > 0).map((entry) => [entry, chainsOf(entry.tests)]);
}
