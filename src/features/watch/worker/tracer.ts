import type { ChainTrace, Skeleton, Traces } from "../../../model/trace.ts";
import type { Loader } from "../../../run/worker/load/loader.ts";
import { Snapshot } from "../../../run/worker/value/snapshot.ts";

/** The values of a file are looked at after every test if they are this few, and otherwise only at the end. */
const SMALL_STATE = 300;

/** A file's top-level values as they were when it had loaded. */
interface State {
  read(): unknown[];
  values: unknown[];
  snapshot: Snapshot;
}

/** Notes which files each chain runs and reads, and which files have state that the tests change. */
export class Tracer {
  readonly #loader: () => Loader;
  readonly #counters: { file: string; counts: Uint32Array; seen: Uint32Array; last: number }[] = [];
  readonly #states = new Map<string, State>();
  readonly #changing = new Set<string>();
  readonly #traces: Traces = { chains: [], skeletons: {}, changing: [], readAtLoad: [] };
  #reads = new Set<string>();

  constructor(loader: () => Loader) {
    this.#loader = loader;
  }

  counting(file: string, counts: Uint32Array): void {
    const half = counts.length / 2;
    this.#counters.push({ file, counts, seen: new Uint32Array(half), last: half - 1 });
  }

  reading(path: string): void {
    if (!this.#loader().isWorking) this.#reads.add(path);
  }

  loaded(file: string, skeleton: Skeleton): void {
    const { scopes, surveys, specFiles } = this.#loader();
    this.#traces.skeletons[file] = skeleton;
    if (specFiles.has(file) || !surveys.get(file)?.keepsState || this.#changing.has(file)) return;
    const readers = [...scopes.get(file)!.values()];
    // A class or a function keeps its static members as its own properties.
    const read = (): unknown[] =>
      readers.flatMap((reader) =>
        [reader()].flatMap((value) => (typeof value === "function" ? [value, ...ownValues(value)] : [value])),
      );
    try {
      const values = read();
      const snapshot = new Snapshot(values);
      if (skeleton.hidesState || snapshot.opaque) this.#changing.add(file);
      else this.#states.set(file, { read, values, snapshot });
    } catch {
      this.#changing.add(file); // What cannot be read may change.
    }
  }

  /** Call it before the first chain. */
  begin(): void {
    this.#traces.readAtLoad = [...this.#reads];
    this.#reads = new Set();
  }

  chainEnded(first: number): void {
    const trace: ChainTrace = { first, counts: {}, reads: [...this.#reads] };
    this.#reads.clear();
    for (const { file, counts, seen, last } of this.#counters) {
      if (counts[last] === seen[last]) continue;
      const raised: number[] = [];
      for (let at = 0; at <= last; at++) {
        if (counts[at] !== seen[at]) raised.push(at, counts[at]! - seen[at]!);
        seen[at] = counts[at]!;
      }
      trace.counts[file] = raised;
    }
    this.#traces.chains.push(trace);
    this.#lookAtStates(SMALL_STATE);
  }

  finish(): Traces {
    this.#lookAtStates(Infinity);
    return { ...this.#traces, changing: [...this.#changing] };
  }

  #lookAtStates(largest: number): void {
    for (const [file, { read, values, snapshot }] of this.#states) {
      if (snapshot.size > largest) continue;
      const now = read();
      if (now.length === values.length && now.every((value, at) => Object.is(value, values[at])) && snapshot.intact)
        continue;
      this.#changing.add(file);
      this.#states.delete(file);
    }
  }
}

/** It calls no getter. */
function ownValues(holder: object): unknown[] {
  return Object.keys(holder).map((key) => Object.getOwnPropertyDescriptor(holder, key)!.value);
}
