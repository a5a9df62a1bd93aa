import { format } from "node:util";

/** One call of `console.log` or a similar method. */
export interface Log {
  /** How many characters the example had printed before it. */
  offset: number;
  values: unknown[];
  text: string;
}

/** Offsets in an example's output: where the last checked result ended, and where a statement's own output is. */
export interface LogRange {
  claimedUpTo: number;
  from: number;
  to: number;
}

const METHODS = ["log", "info", "debug", "warn", "error", "dir"] as const;

/** Records the calls of the console from now on. Isolation puts the console back after the example. */
export function recordLogs(printed: () => number): Log[] {
  const logs: Log[] = [];
  for (const method of METHODS) {
    const original = console[method];
    console[method] = (...values: unknown[]): void => {
      logs.push({ offset: printed(), values, text: format(...values) });
      Reflect.apply(original, console, values);
    };
  }
  return logs;
}

/**
 * Finds the logs that a series of `count` results speaks of: those of the statement before the series, and as many
 * earlier ones as it takes; or those that come later, if the statement printed nothing at once. There are fewer than
 * `count` if fewer were printed. It returns undefined if the statement printed more, as any of them may be meant.
 */
export function logsOfSeries(logs: Log[], { claimedUpTo, from, to }: LogRange, count: number): Log[] | undefined {
  const between = (start: number, end: number): Log[] => logs.filter(({ offset }) => start <= offset && offset < end);
  const own = between(from, to);
  if (own.length > count) return undefined;
  const later = own.length === 0 ? between(to, Infinity) : [];
  if (later.length > 0) return later.length === count ? later : undefined;
  const lines = own.flatMap(linesOf);
  if (own.length < count && lines.length === count) return lines;
  return between(Math.min(claimedUpTo, from), to).slice(-count);
}

function linesOf(log: Log): Log[] {
  if (!log.text.includes("\n")) return [log];
  return log.text.split("\n").map((text) => ({ offset: log.offset, values: [text], text }));
}
