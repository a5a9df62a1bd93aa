import type { Node } from "typescript/ast";
import type { Checker, NodeHandle } from "typescript/async";

/** For each checker, the first request for a node of each file. */
const FIRST = new WeakMap<Checker, Map<string, Promise<unknown>>>();

/** The client fetches a whole file for each node that it is asked for at once. So one request goes ahead, and the others wait. */
export async function nodeOf(handle: NodeHandle | undefined, checker: Checker): Promise<Node | undefined> {
  if (!handle) return undefined;
  await FIRST.getOrInsertComputed(checker, () => new Map()).getOrInsertComputed(handle.path, () => handle.resolve());
  return handle.resolve();
}
