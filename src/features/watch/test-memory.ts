import type { Counts } from "../../model/counts.ts";
import type { Plan } from "../../model/plan.ts";
import type { WorkerLook } from "../../model/protocol.ts";
import type { Results } from "../../model/results.ts";
import type { Traces } from "../../model/trace.ts";
import type { Outline } from "../../outline/outline.ts";
import type { Supervisor } from "../../run/supervise/supervisor.ts";
import { isResolverLook, keyOf, LookStates } from "../../syntax/look-states.ts";
import { affectedChains, isContained, type Knowledge, type Remembered } from "./affected.ts";
import { chainsIn, type Frame, type KnownChain } from "./chains.ts";

type Tested = Pick<Results, "trials" | "counts" | "plainFiles">;

/** Runs only the tests that a change can affect, and gives the earlier results of the others. In doubt, it runs all. */
export class TestMemory {
  /** How many tests the last run has left out. */
  leftOut = 0;
  /** Set if the last run has shown that it should not have left any out. The next run leaves out none. */
  wasWrong = false;
  #known: Knowledge | undefined;
  #plainFiles: string[] = [];
  /** What the workers have looked at in earlier runs, and in this one. */
  #looks = new Map<string, WorkerLook>();
  #fresh = new Map<string, WorkerLook>();

  begin(): void {
    this.#fresh = new Map();
    this.leftOut = 0;
    this.wasWrong = false;
  }

  looked(seen: WorkerLook): void {
    this.#fresh.getOrInsert(keyOf(seen.look), seen);
  }

  async test(outline: Outline, plan: Plan, supervisor: Supervisor): Promise<Tested> {
    const known = this.#known;
    // If this run breaks off, nothing of the earlier ones may be used again.
    this.#known = undefined;
    const { chains, frames } = chainsIn(outline, plan, known?.frames ?? new Map());
    const states = new LookStates();
    const looks = [...this.#looks.values()].map((seen) => ({
      ...seen,
      state: isResolverLook(seen.look) ? seen.state : states.of(seen.look),
    }));
    const changed = new Set(
      looks.filter(({ look, state }) => state !== this.#looks.get(keyOf(look))!.state).map(({ look }) => look.path),
    );
    const isPartial = !!known && [...changed].every((file) => isContained(file, known, frames));
    const affected = isPartial ? affectedChains(chains, changed, known, outline) : undefined;
    const kept = new Map(
      affected ? chains.filter((one) => !affected.has(one)).map((one) => [one, known!.chains.get(one.key)!]) : [],
    );

    const trials = await supervisor.test(affected ? narrowed(plan, affected) : plan);
    let { counts, plainFiles } = supervisor;
    for (const [{ chain }, { results }] of kept)
      for (const [at, result] of results.entries()) if (result) trials[chain.first + at] = result;
    if (kept.size > 0) {
      counts = withKeptCounts(counts ?? {}, known!.counts, [...kept.values()], changed);
      plainFiles = [...new Set([...plainFiles, ...this.#plainFiles])];
      this.wasWrong = this.#isRefuted(known!, supervisor.traces, looks);
      // The tests that are left out still depend on what they have looked at.
      for (const seen of looks) if (!this.#fresh.has(keyOf(seen.look))) supervisor.observer.looked?.(seen);
    }
    this.leftOut = [...kept.keys()].reduce((sum, { chain }) => sum + chain.tests.length, 0);
    this.#looks = this.#fresh;
    this.#plainFiles = plainFiles;
    const { traces } = supervisor;
    if (counts && !this.wasWrong && traces.every((one) => one !== undefined))
      this.#known = learnt({ chains, frames, trials, counts, traces }, kept, kept.size > 0 ? known : undefined);
    return { trials, counts, plainFiles };
  }

  /** Whether the run has found state that was not known, or other files than those that the choice was made for. */
  #isRefuted(known: Knowledge, traces: (Traces | undefined)[], looks: WorkerLook[]): boolean {
    const hasMoved = looks.some(({ look, state }) => (this.#fresh.get(keyOf(look))?.state ?? state) !== state);
    return hasMoved || traces.some((one) => !one || one.changing.some((file) => !known.changing.has(file)));
  }
}

function narrowed(plan: Plan, affected: Map<KnownChain, { urgent: boolean }>): Plan {
  const running = new Map([...affected].map(([{ chain }, { urgent }]) => [chain, { ...chain, urgent }]));
  const subjects = plan.subjects.map((subject) => ({
    ...subject,
    chains: subject.chains.flatMap((chain) => running.get(chain) ?? []),
  }));
  return { ...plan, subjects: subjects.filter(({ chains }) => chains.length > 0) };
}

/** Adds what the tests that are left out have counted, and what loading their files has. */
function withKeptCounts(fresh: Counts, earlier: Counts, kept: Remembered[], changed: Set<string>): Counts {
  const all = new Map(Object.entries(fresh).map(([file, counts]) => [file, Array.from(counts)]));
  for (const [file, counts] of Object.entries(earlier)) {
    if (!all.has(file) && !changed.has(file)) all.set(file, Array.from(counts).fill(0, 0, counts.length / 2));
  }
  for (const { trace } of kept) {
    for (const [file, raised] of Object.entries(trace.counts)) {
      const counts = all.get(file)!;
      for (let at = 0; at < raised.length; at += 2) counts[raised[at]!]! += raised[at + 1]!;
    }
  }
  return Object.fromEntries(all);
}

interface Seen {
  chains: KnownChain[];
  frames: Map<string, Frame>;
  trials: Results["trials"];
  counts: Counts;
  traces: Traces[];
}

function learnt(
  { chains, frames, trials, counts, traces }: Seen,
  kept: Map<KnownChain, Remembered>,
  earlier: Knowledge | undefined,
): Knowledge {
  const byFirst = new Map(traces.flatMap((one) => one.chains).map((trace) => [trace.first, trace]));
  const remembered = chains.flatMap((one): [string, Remembered][] => {
    if (kept.has(one)) return [[one.key, kept.get(one)!]];
    const { first, tests } = one.chain;
    const trace = byFirst.get(first);
    const results = Array.from(
      { length: tests.length * one.subject.implementations.length },
      (_, at) => trials[first + at],
    );
    return trace
      ? [[one.key, { trace, results, passed: results.every((result) => (result?.outcome ?? "success") === "success") }]]
      : [];
  });
  return {
    chains: new Map(remembered),
    frames,
    counts,
    skeletons: Object.assign({}, earlier?.skeletons, ...traces.map(({ skeletons }) => skeletons)),
    changing: new Set([...(earlier?.changing ?? []), ...traces.flatMap(({ changing }) => changing)]),
    readAtLoad: new Set(traces.flatMap(({ readAtLoad }) => readAtLoad)),
  };
}
