import { implementationsOf } from "../analyze/program/entity.ts";
import type { Chain, Implementation, Plan, Subject, TestOptions } from "../model/plan.ts";
import { topicName } from "../model/report.ts";
import { shownName } from "../reconcile/items.ts";
import { chainsOf, type Entry, type Outline, type OutlineTest } from "../reconcile/outline.ts";
import { planExamples } from "./examples.ts";
import { implementationOf } from "./implementations.ts";

export interface PlanSettings extends TestOptions {
  /** Whether benchmarks are timed. They are called once either way. */
  bench: boolean;
  benchTime: number;
}

/** A section's tests run once, against nothing. */
const NO_IMPLEMENTATION: Implementation = { name: "", files: [] };

/** Says what there is to run, and numbers it. */
export function plan(outline: Outline, { timeout, debug, bench, benchTime }: PlanSettings): Plan {
  const blockNumbers = new Map(outline.spec.blocks.map((block, index) => [block, index]));
  const examples = planExamples(outline);
  let trials = 0;
  const subjects = testedEntries(outline).map(({ entry, chains, example }): Subject => {
    const { entity, topic, blocks } = entry;
    const feature = example === undefined ? entity : undefined;
    const implementations =
      feature && entry.entity
        ? implementationsOf(feature).map((one) =>
            Object.assign(implementationOf(one, entry, blockNumbers), { shown: shownName(one, false) }),
          )
        : [
            example === undefined
              ? NO_IMPLEMENTATION
              : { name: "", files: [...new Set(examples[example]!.scope.map(([, { file }]) => file))] },
          ];
    const number = (tests: OutlineTest[]): Chain => {
      const first = trials;
      trials += tests.length * implementations.length;
      return {
        tests: tests.map(({ test }) => test.id),
        first,
        timed: (bench && tests[0]!.test.role === "benchmark") || undefined,
      };
    };
    return {
      name: topicName(topic),
      kind: feature?.kind ?? "section",
      side: feature?.side ?? "static",
      blocks: feature ? blocks.map((block) => blockNumbers.get(block)!) : [],
      implementations,
      chains: chains.map(number),
      doctest: example === undefined ? undefined : examples[example],
    };
  });
  return { subjects, trials, timeout, debug, benchTime };
}

/** The part of the outline that one subject stands for. `example` is the index of a code block. */
export interface Tested {
  entry: Entry;
  chains: OutlineTest[][];
  example?: number;
}

/** In the order of a plan's subjects, which finishing the outline does not change. */
export function testedEntries(outline: Outline): Tested[] {
  return [
    ...outline.described
      .filter(({ tests }) => tests.length > 0)
      .map((entry) => ({ entry, chains: chainsOf(entry.tests) })),
    ...outline.examples.map(({ entry, test }, example) => ({ entry, chains: [[test]], example })),
  ];
}
