import type { Round } from "../../model/protocol.ts";
import type { Timing } from "../../model/report.ts";
import type { Ranking } from "../../model/results.ts";

/** Two threads running the same code can differ by this much, through the engine's and the machine's luck. */
export const NOISE = 1.15;
/** Under this many empty calls, the call itself is much of a result. */
const NEAR_EMPTY = 4;

/** There is a winner only if it is apart from the next by more than the spread, the noise and an empty loop. */
export function rank(measured: [name: string, rounds: Round[], bytes?: number | undefined][]): Ranking {
  const middle = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1] ?? 0;
  const floors = new Map(measured.map(([name, rounds]) => [name, middle(rounds.map(({ floor }) => floor))]));
  const results = measured.map(([name, rounds, bytesPerCall]): Timing => {
    const times = rounds.map(({ ns }) => Number(ns.toPrecision(4))).toSorted((a, b) => a - b);
    const trim = times.length >= 5 ? 1 : 0;
    const [nsPerCall, floor] = [middle(times), floors.get(name)!];
    const emptyNs = nsPerCall < floor * NEAR_EMPTY ? Number(floor.toPrecision(3)) : undefined;
    return { name, nsPerCall, low: times[trim]!, high: times.at(-1 - trim)!, bytesPerCall, emptyNs };
  });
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
