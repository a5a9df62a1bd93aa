import { type Chain, type Plan, type Subject, trialNumber } from "../../model/plan.ts";
import type { Load, Round } from "../../model/protocol.ts";
import type { Results } from "../../model/results.ts";
import type { Supervisor } from "../../run/supervise/supervisor.ts";
import { type Thread, verdictOfLost } from "../../run/supervise/thread.ts";
import { NOISE, rank } from "./rank.ts";

/** One benchmark, and the implementations that got through its untimed call. */
interface Benchmark {
  subject: Subject;
  chain: Chain;
  implementations: number[];
}

/** The budget is spent in this many rounds. The last few count, and those before them are the warm-up. */
const ROUNDS = 9;
const COUNTED_ROUNDS = 5;
const FEWEST_ROUNDS = 3;
/** Measuring memory starts with a full collection, which a smaller budget has no room for. */
const WEIGHING_MS = 20;

/**
 * Times the implementations against each other. Each has a thread of its own, so the engine optimises for it alone,
 * and they take turns in rounds, so neither their order nor a busy moment decides. `trials` gains those that fail.
 * `loadOf` may say what an implementation's thread is to load differently.
 */
export async function timeBenchmarks(
  plan: Plan,
  supervisor: Supervisor,
  trials: Results["trials"],
  loadOf?: (implementation: number) => Partial<Load>,
): Promise<Results["rankings"]> {
  const { observer } = supervisor;
  const { benchTime, timeout, debug } = plan;
  const benchmarks = benchmarksOf(plan, trials);
  const threads = new Map<number, Thread>();
  const rankings: Results["rankings"] = {};
  for (const [index, { subject, chain, implementations }] of benchmarks.entries()) {
    if (subject !== benchmarks[index - 1]?.subject) {
      supervisor.stop();
      threads.clear();
    }
    observer.progress?.("Benchmarking", subject.name, index, benchmarks.length);
    for (const number of implementations)
      if (!threads.has(number)) threads.set(number, supervisor.start("measure", 0, loadOf?.(number)));
    await Promise.all([...threads.values()].map((thread) => supervisor.ready(thread)));

    const rounds = new Map(implementations.map((number): [number, Round[]] => [number, []]));
    const deadline = performance.now() + 3 * benchTime * implementations.length;
    let skipped = false;
    observer.skippable?.(() => {
      skipped = true;
      supervisor.stop();
    });
    const goesOn = (round: number): boolean =>
      round < FEWEST_ROUNDS ||
      (performance.now() < deadline && (round < ROUNDS || [...rounds.values()].some(isWarming)));
    const request = {
      type: "measure",
      subject,
      test: chain.tests[0]!,
      milliseconds: benchTime / ROUNDS,
      timeout,
      debug,
    } as const;
    const bytes = new Map<number, number | undefined>();
    const measure = async (implementation: number, weigh: boolean): Promise<unknown> => {
      const reply = await threads.get(implementation)!.ask({ ...request, implementation, weigh }, timeout);
      if (reply.type === "round") return rounds.get(implementation)!.push(reply);
      if (reply.type === "weighed") return bytes.set(implementation, reply.bytes);
      if (reply.type !== "failed" && reply.type !== "lost") throw supervisor.refusal(reply);
      trials[trialNumber(chain, implementation, 0)] = reply.type === "failed" ? reply.result : verdictOfLost(reply);
      rounds.delete(implementation);
      threads.get(implementation)!.stop();
      return threads.delete(implementation);
    };
    for (let round = 0; goesOn(round); round++) {
      for (const implementation of round % 2 ? [...rounds.keys()].toReversed() : [...rounds.keys()])
        await measure(implementation, false);
    }
    if (benchTime >= WEIGHING_MS) for (const implementation of rounds.keys()) await measure(implementation, true);
    observer.skippable?.(undefined);
    if (skipped) threads.clear();
    rankings[chain.first] = rank(
      [...rounds].map(([number, all]) => [
        subject.implementations[number]!.name,
        all.slice(-COUNTED_ROUNDS),
        bytes.get(number),
      ]),
    );
  }
  return rankings;
}

function benchmarksOf({ subjects }: Plan, trials: Results["trials"]): Benchmark[] {
  return subjects.flatMap((subject) =>
    subject.chains.flatMap((chain) => {
      const passed = (number: number): boolean =>
        (trials[trialNumber(chain, number, 0)]?.outcome ?? "success") === "success";
      const implementations = chain.timed && !chain.elsewhere ? [...subject.implementations.keys()].filter(passed) : [];
      return implementations.length > 0 ? [{ subject, chain, implementations }] : [];
    }),
  );
}

/** Whether the engine was still optimising during the rounds that would count. */
function isWarming(rounds: Round[]): boolean {
  const times = rounds.slice(-COUNTED_ROUNDS).map(({ ns }) => ns);
  return times[0]! > NOISE * Math.min(...times);
}
