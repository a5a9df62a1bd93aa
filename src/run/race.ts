import type { Timing } from "../report/report.ts";
import type { Round } from "./measure.ts";
import { broken, SKIPPED, type Subject, type TrialResult } from "./plan.ts";
import type { Limits } from "./protocol.ts";
import type { Supervisor } from "./supervisor.ts";
import type { Thread } from "./thread.ts";

/** One benchmark, and the implementations that got through its untimed call. */
export interface Entry {
  subject: Subject;
  test: number;
  implementations: number[];
}

export interface Standing {
  fastest: string | null;
  results: Timing[];
  /** By the implementation's number. */
  failures: Map<number, TrialResult>;
}

/** The budget is spent in this many rounds. The last few count, and those before them are the warm-up. */
const ROUNDS = 9;
const COUNTED_ROUNDS = 5;
const FEWEST_ROUNDS = 3;
/** Two threads running the same code can differ by this much, through the engine's and the machine's luck. */
const NOISE = 1.15;

/**
 * Times the implementations against each other. Each has a thread of its own, so the engine optimises for it alone,
 * and they take turns in rounds, so neither their order nor a busy moment decides.
 */
export async function race(
  supervisor: Supervisor,
  entries: Entry[],
  milliseconds: number,
  limits: Limits,
): Promise<Standing[]> {
  const { observer } = supervisor;
  const threads = new Map<number, Thread>();
  const standings: Standing[] = [];
  for (const [index, { subject, test, implementations }] of entries.entries()) {
    if (subject !== entries[index - 1]?.subject) {
      supervisor.stop();
      threads.clear();
    }
    observer.progress?.("Benchmarking", subject.name, index, entries.length);
    for (const number of implementations) if (!threads.has(number)) threads.set(number, supervisor.start("measure"));
    await Promise.all([...threads.values()].map((thread) => supervisor.ready(thread)));

    const rounds = new Map(implementations.map((number): [number, Round[]] => [number, []]));
    const failures = new Map<number, TrialResult>();
    const deadline = performance.now() + 3 * milliseconds * implementations.length;
    let skipped = false;
    observer.skippable?.(() => {
      skipped = true;
      supervisor.stop();
    });
    const goesOn = (round: number): boolean =>
      round < FEWEST_ROUNDS ||
      (performance.now() < deadline && (round < ROUNDS || [...rounds.values()].some(isWarming)));
    for (let round = 0; goesOn(round); round++) {
      for (const implementation of round % 2 ? [...rounds.keys()].toReversed() : [...rounds.keys()]) {
        const request = {
          type: "measure",
          subject,
          implementation,
          test,
          milliseconds: milliseconds / ROUNDS,
          ...limits,
        } as const;
        const reply = await threads.get(implementation)!.ask(request, limits.timeout);
        if (reply.type === "round") {
          rounds.get(implementation)!.push(reply);
          continue;
        }
        if (reply.type !== "failed" && reply.type !== "lost") throw supervisor.refusal(reply);
        failures.set(
          implementation,
          reply.type === "failed" ? reply.result : reply.cause ? broken(reply.phase, reply.cause) : SKIPPED,
        );
        rounds.delete(implementation);
        threads.get(implementation)!.stop();
        threads.delete(implementation);
      }
    }
    observer.skippable?.(undefined);
    if (skipped) threads.clear();
    const measured = [...rounds].map(([number, all]): [string, Round[]] => [
      subject.implementations[number]!.name,
      all,
    ]);
    standings.push({
      ...rank(measured.map(([name, all]) => [name, all.slice(-COUNTED_ROUNDS)])),
      failures,
    });
  }
  return standings;
}

/** Whether the engine was still optimising during the rounds that would count. */
function isWarming(rounds: Round[]): boolean {
  const times = rounds.slice(-COUNTED_ROUNDS).map(({ ns }) => ns);
  return times[0]! > NOISE * Math.min(...times);
}

/** There is a winner only if it is apart from the next by more than the spread, the noise and an empty loop. */
export function rank(measured: [name: string, rounds: Round[]][]): Omit<Standing, "failures"> {
  const middle = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
  const results = measured.map(([name, rounds]): Timing => {
    const times = rounds.map(({ ns }) => Number(ns.toPrecision(4))).toSorted((a, b) => a - b);
    const trim = times.length >= 5 ? 1 : 0;
    return { name, nsPerCall: middle(times), low: times[trim]!, high: times.at(-1 - trim)! };
  });
  const floors = new Map(measured.map(([name, rounds]) => [name, middle(rounds.map(({ floor }) => floor))]));
  const [first, ...others] = results.toSorted((a, b) => a.nsPerCall - b.nsPerCall);
  const loses = ({ name, nsPerCall, low }: Timing): boolean => {
    // A thread stays on its core, and one core may be slower than the other for seconds.
    const handicap = Math.max(1, floors.get(name)! / floors.get(first!.name)!);
    return (
      first!.high < low &&
      nsPerCall > first!.nsPerCall * NOISE * handicap &&
      nsPerCall - first!.nsPerCall > floors.get(name)!
    );
  };
  return { fastest: first && others.every(loses) ? first.name : null, results };
}
