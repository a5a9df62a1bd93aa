import { ManagerError } from "../../base/error.ts";
import { readText } from "../../base/text.ts";
import type { Counts } from "../../model/counts.ts";
import type { TrialResult } from "../../model/results.ts";
import type { ChainTrace, Skeleton } from "../../model/trace.ts";
import type { Outline } from "../../outline/outline.ts";
import { parse } from "../../syntax/parse.ts";
import { skeletonOf } from "../../syntax/skeleton.ts";
import type { Frame, KnownChain } from "./chains.ts";

/** What a chain did when it last ran. */
export interface Remembered {
  trace: ChainTrace;
  passed: boolean;
  /** Its trials, in order. */
  results: (TrialResult | undefined)[];
}

/** What the runs so far have shown. */
export interface Knowledge {
  chains: Map<string, Remembered>;
  frames: Map<string, Frame>;
  skeletons: Record<string, Skeleton>;
  /** The files whose top-level values the tests change. */
  changing: Set<string>;
  readAtLoad: Set<string>;
  counts: Counts;
}

/** Whether only the tests that run a file's functions can notice how it has changed. */
export function isContained(file: string, known: Knowledge, frames: Map<string, Frame>): boolean {
  if (known.frames.has(file)) return known.frames.get(file)!.digest === frames.get(file)?.digest;
  if (known.readAtLoad.has(file)) return false;
  const skeleton = known.skeletons[file];
  // It is a file that no worker has run to its end, or one that is only read.
  if (!skeleton) return !(file in known.counts);
  const counts = known.counts[file];
  // The last counter of all says whether a function of the file has run while code was loading.
  if (!counts || counts[counts.length - 1]! > 0) return false;
  try {
    return skeletonOf(parse(file, readText(file))).digest === skeleton.digest;
  } catch (error) {
    if (error instanceof ManagerError) return false;
    throw error;
  }
}

/**
 * The chains that have to run after some files have changed, each in a contained way. Chains that may share state run
 * together or not at all, and in their order. Of the others, those that have failed are `urgent`.
 */
export function affectedChains(
  chains: KnownChain[],
  changed: Set<string>,
  known: Knowledge,
  outline: Outline,
): Map<KnownChain, { urgent: boolean }> {
  const sharesState = stateSharing(known, outline);
  const filesOf = ({ subject, key }: KnownChain): string[] => [
    ...Object.keys(known.chains.get(key)?.trace.counts ?? {}),
    ...subject.implementations.flatMap(({ files }) => files),
  ];
  const isAffected = (one: KnownChain): boolean => {
    const last = known.chains.get(one.key);
    if (!last?.passed || last.trace.reads.some((path) => changed.has(path))) return true;
    const ran = Object.keys(last.trace.counts);
    return (
      ran.some((file) => changed.has(file)) || [one.file, ...ran].some((file) => known.skeletons[file]?.reachesOut)
    );
  };
  const sharing = new Set(chains.filter((one) => sharesState(one, filesOf(one))));
  const affected = new Set(chains.filter(isAffected));
  // What a new or a removed test does to the state is not known.
  const isRearranged = [...changed].some((file) => known.frames.has(file));
  const runsSharing =
    isRearranged || !affected.isDisjointFrom(sharing) || [...affected].some(({ key }) => !known.chains.has(key));
  return new Map(
    [...(runsSharing ? affected.union(sharing) : affected)].map((one) => [
      one,
      { urgent: !sharing.has(one) && known.chains.get(one.key)?.passed === false },
    ]),
  );
}

/** Returns a function that says whether a chain, which runs some files, may read or change what another does. */
function stateSharing(
  { changing, skeletons, frames }: Knowledge,
  outline: Outline,
): (chain: KnownChain, files: string[]) => boolean {
  const { resolver } = outline.program;
  const near = new Set(changing);
  const importers = new Map<string, string[]>();
  for (const file of changing.size > 0 ? Object.keys(skeletons).filter((one) => !frames.has(one)) : [])
    for (const imported of resolver.importsOf(resolver.file(file)).files)
      importers.getOrInsert((resolver.codeOf(imported) ?? imported).path, []).push(file);
  for (const file of near) for (const importer of importers.get(file) ?? []) near.add(importer);
  const names = new Set([
    ...[...near].flatMap((file) => skeletons[file]?.variables ?? []),
    ...[...frames.values()].flatMap(({ shared }) => shared),
  ]);
  return ({ text }, files) =>
    files.some((file) => near.has(file)) ||
    (names.size > 0 && !names.isDisjointFrom(new Set(text.match(/[\p{ID_Continue}$]+/gu))));
}
