import { type Entity, implementationsOf } from "../analyze/program/entity.ts";
import type { Chain, Implementation, Plan, Subject, TestOptions } from "../model/plan.ts";
import { topicName } from "../model/report.ts";
import { shardNumbers } from "../model/shard.ts";
import { shownName } from "../outline/items.ts";
import { chainsOf, type Entry, type Outline, type OutlineExample, type OutlineTest } from "../outline/outline.ts";
import { implementationOf } from "./implementations.ts";

export interface PlanSettings extends TestOptions {
  /** Whether benchmarks are timed. They are called once either way. */
  bench: boolean;
  benchTime: number;
  jobs: number;
  testShard?: string | undefined;
  doctests: boolean;
  verbose?: boolean | undefined;
}

/** A chain, with the parts of the outline that it stands for. */
export interface PlannedChain {
  entry: Entry;
  subject: Subject;
  chain: Chain;
  tests: OutlineTest[];
}

/** An example, with what runs it. It lacks `run` if it cannot be run. */
export interface PlannedExample {
  example: OutlineExample;
  run?: { subject: Subject; chain: Chain };
}

/** The plan for the workers, with what ties their results back to the outline. */
export interface OutlinePlan extends Plan {
  /** The chains of the spec's own tests. */
  chains: PlannedChain[];
  /** It is empty unless examples are checked. */
  examples: PlannedExample[];
}

/** A section's tests run once, against nothing. */
const NO_IMPLEMENTATION: Implementation = { name: "", files: [] };

/** Says what there is to run, and numbers it: first the spec's tests, and then the examples. */
export function plan(
  outline: Outline,
  { timeout, debug, bench, benchTime, jobs, testShard, doctests, verbose }: PlanSettings,
): OutlinePlan {
  const blockNumbers = new Map(outline.spec.blocks.map((block, at) => [block, at]));
  const [index, count] = shardNumbers(testShard) ?? [1, 1];
  let trials = 0;
  let turns = 0;
  /** The shards take chains in turn. */
  const isElsewhere = (): true | undefined => turns++ % count !== index - 1 || undefined;
  const newChain = (tests: number[], implementations: number, elsewhere: true | undefined, timed?: boolean): Chain => {
    const first = trials;
    trials += tests.length * implementations;
    return { tests, first, timed: timed || undefined, elsewhere };
  };
  const subjects: Subject[] = [];
  const chains: PlannedChain[] = [];
  for (const entry of outline.described.filter(({ tests }) => tests.length > 0)) {
    const subject = subjectOf(entry, blockNumbers);
    const own = chainsOf(entry.tests);
    // A feature's benchmarks are compared with each other, so one machine times them all.
    const benchmarksElsewhere = own.some(isBenchmark) ? isElsewhere() : undefined;
    for (const tests of own) {
      const ids = tests.map(({ test }) => test.id);
      const elsewhere = isBenchmark(tests) ? benchmarksElsewhere : isElsewhere();
      const chain = newChain(ids, subject.implementations.length, elsewhere, bench && isBenchmark(tests));
      subject.chains.push(chain);
      chains.push({ entry, subject, chain, tests });
    }
    subjects.push(subject);
  }
  const examples = (doctests ? outline.examples : []).map((example): PlannedExample => {
    if (!example.module) return { example };
    const chain = newChain([0], 1, isElsewhere());
    const subject: Subject = {
      name: topicName(example.entry.topic),
      kind: "section",
      side: "static",
      blocks: [],
      implementations: [NO_IMPLEMENTATION],
      chains: [chain],
      example: example.module,
    };
    subjects.push(subject);
    return { example, run: { subject, chain } };
  });
  const listed = [...outline.program.listed].map(({ path }) => path);
  return { subjects, chains, examples, trials, listed, timeout, debug, jobs, benchTime, verbose };
}

/** The subject for a feature or section, still without its chains. */
function subjectOf(entry: Entry, blockNumbers: Map<Entry["blocks"][number], number>): Subject {
  const { entity, topic, blocks } = entry;
  const implementations = entity
    ? implementationsOf(entity).map((one) =>
        Object.assign(implementationOf(one, entry, blockNumbers), { shown: shownName(one) }),
      )
    : [NO_IMPLEMENTATION];
  return {
    name: topicName(topic),
    kind: entity?.kind ?? "section",
    side: entity?.side ?? "static",
    blocks: entity ? blocks.map((block) => blockNumbers.get(block)!) : [],
    required: entity && requiredValues(entity),
    implementations,
    chains: [],
  };
}

function requiredValues({ declaration, side }: Entity): number | undefined {
  const counts = declaration?.signatures.map(({ required }) => required) ?? [];
  if (counts.length === 0 || counts.includes(undefined)) return undefined;
  return Math.min(...(counts as number[])) + (side === "instance" ? 1 : 0);
}

function isBenchmark([first]: OutlineTest[]): boolean {
  return first!.test.role === "benchmark";
}
