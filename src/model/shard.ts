import type { Options } from "../api.d.ts";

/** What the JSON report of a shard has for `merge`. */
export interface Shard {
  format: 1;
  index: number;
  count: number;
  /** Manager's. */
  version: string;
  /** From the working directory. */
  spec: string;
  /** What the command line said of the run, and not of its outputs. */
  options: Options;
  /** A digest of what there was to run, in all shards together. */
  plan: string;
  /** The digest of each file that was read, by its path from the spec's folder. */
  sources: Record<string, string>;
  /** `Results` as JSON, with paths from the spec's folder. */
  results: string;
  /** Set for a shard of `manager mutate`. */
  mutating?: true | undefined;
}

/** The two numbers of `2/3`, or undefined if the text names no shard. */
export function shardNumbers(text: unknown): [index: number, count: number] | undefined {
  const [, index, count] = (typeof text === "string" && /^([1-9]\d{0,5})\/([1-9]\d{0,5})$/.exec(text)) || [];
  return Number(index) <= Number(count) ? [Number(index), Number(count)] : undefined;
}

export const ELSEWHERE = "It is in another shard.";
