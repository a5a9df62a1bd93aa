import type { Options } from "../../api.d.ts";
import { joinCounts } from "../../model/counts.ts";
import type { Plan } from "../../model/plan.ts";
import { type Load, type Notice, type Reply, Shared, type WorkerLook } from "../../model/protocol.ts";
import type { Results } from "../../model/results.ts";
import type { FirstSpec, Reflected, Spec } from "../../model/spec.ts";
import { ManagerError } from "../../base/error.ts";
import { LIMITS } from "../../base/limits.ts";
import { changeTimeZone, currentTimeZone } from "../../base/time-zone.ts";
import { testEnvironment } from "./test-environment.ts";
import { type Lost, Thread } from "./thread.ts";
import { Trials } from "./trials.ts";

export type Activity = "Testing" | "Benchmarking" | "Finding what the tests reach" | "Mutating";

/** How the outside follows a run and takes part in it. */
export interface Observer {
  progress?(activity: Activity, name: string, done: number, total: number): void;
  /** Told of work that has no count, as it begins. */
  step?(activity: string): void;
  /** Given the way to end long work early with what is known, or undefined when there is none. */
  stoppable?(stop: (() => void) | undefined): void;
  /** Given the way to skip what is running, or undefined when nothing is. */
  skippable?(skip: (() => void) | undefined): void;
  /** What the user's code printed while it loaded. */
  printed?(text: string): void;
  /** Told of what the workers read or look for. They keep track of that only if this is set. */
  looked?(seen: WorkerLook): void;
  /** Told of the run's source files. No output may replace them, and shards have to agree on them. */
  read?(files: string[]): void;
}

/** Starts the workers of one run, and starts another when one is lost. */
export class Supervisor {
  /** The counters of each file, from every worker that loaded it. */
  #counts: [file: string, counts: Uint32Array][] = [];
  readonly #shared = new Int32Array(new SharedArrayBuffer(4 * (Shared.running + LIMITS.jobs)));
  /** Once the run is stopped, a lost thread is not replaced. */
  #stopped = false;
  readonly observer: Observer;
  /** Names the cache, or is undefined for none. */
  readonly project: string | undefined;
  /** Files of installed packages that the run loaded. */
  plainFiles: string[] = [];
  /** The milliseconds of each trial, if the plan has asked for them. */
  times: number[] | undefined;
  readonly specFile: string;
  readonly #implied: FirstSpec | undefined;
  readonly #commandLine: Options;
  readonly #texts: Load["texts"];
  readonly #threads = new Set<Thread>();
  readonly #environment = testEnvironment();
  /** A worker shares the working directory with this thread, and may be ended while it is in another. */
  readonly cwd = process.cwd();
  #counters: boolean;
  #admitted: string[] = [];
  #thread: Thread;
  #onCounted: ((file: string) => void) | undefined;
  readonly #results: Results["trials"] = {};

  constructor(
    specFile: string,
    implied: FirstSpec | undefined,
    commandLine: Options,
    { project, texts }: Pick<Load, "project" | "texts">,
    observer: Observer,
  ) {
    this.#texts = texts;
    this.specFile = specFile;
    this.#implied = implied;
    this.#commandLine = commandLine;
    this.project = project;
    this.observer = observer;
    this.#counters = commandLine.coverage !== false;
    this.#thread = this.start("test");
  }

  /** `onCounted` is told of each file with counters as soon as the worker has parsed it. */
  async load(onCounted?: (file: string) => void): Promise<Spec> {
    this.#onCounted = onCounted;
    const { spec, output, files } = await this.ready(this.#thread).finally(() => {
      this.#onCounted = undefined;
    });
    this.observer.read?.(files);
    if (output) this.observer.printed?.(output);
    const loaded = JSON.parse(spec) as Spec;
    this.plainFiles = loaded.plainFiles;
    return loaded;
  }

  /** Loads again if the spec has turned out to want other files instrumented, or no counters. Says whether it did. */
  adjust(admitted: string[], counters: boolean): boolean {
    const plain = new Set(this.plainFiles);
    const stale = counters !== this.#counters || admitted.some((file) => plain.has(file));
    this.#admitted = admitted;
    this.#counters = counters;
    if (!stale) return false;
    this.#thread.stop();
    this.#counts = [];
    this.#thread = this.start("test");
    return true;
  }

  /** Imports files, and gives what each exports. */
  async reflect(files: string[], timeout: number): Promise<Reflected[]> {
    const reply = await this.#thread.ask({ type: "reflect", files, admitted: this.#admitted }, timeout);
    if (reply.type !== "reflected") throw this.refusal(reply);
    return reply.modules;
  }

  /** Says how many threads are going to run the user's code at once. */
  set lanes(count: number) {
    this.#shared[Shared.lanes] = count;
  }

  /** `own` has the settings that differ from those of the purpose. */
  start(purpose: "test" | "measure", lane = 0, own: Partial<Load> = {}): Thread {
    const testing = purpose === "test";
    // While other workers are testing, the new worker changes the directory itself, when it is its turn.
    if (this.#shared[Shared.lanes]! <= 1) process.chdir(this.cwd);
    const load = {
      lane: { cells: this.#shared, number: lane },
      cwd: this.cwd,
      specFile: this.specFile,
      implied: this.#implied,
      commandLine: this.#commandLine,
      project: this.project,
      texts: this.#texts,
      admitted: this.#admitted,
      watching: testing && !!this.observer.looked,
    };
    const thread = new Thread(
      { ...load, counters: testing && this.#counters, operands: testing, ...own },
      this.#environment,
      (notice) => this.#note(notice),
    );
    this.#threads.add(thread);
    return thread;
  }

  /** `beside` says that other threads have loaded the spec, and are running. */
  async ready(thread: Thread, { beside = false } = {}): Promise<Reply & { type: "loaded" }> {
    const reply = await thread.loaded;
    if (reply.type === "loaded") return reply;
    const fix = "Each thread of --jobs loads the spec, so it must not take a port or a file for itself alone.";
    throw this.refusal(beside && reply.type === "refused" ? { ...reply, fix } : reply);
  }

  refusal(reply: Reply | Lost): ManagerError {
    if (reply.type !== "refused") {
      const fix =
        "Look for a loop or an await that never ends at the top level of the spec and its imports, or raise --timeout.";
      return new ManagerError(`Loading the spec ${(reply as Lost).cause ?? "was stopped."}`, fix, {
        file: this.specFile,
        line: 1,
      });
    }
    this.observer.read?.(reply.files);
    return Object.assign(new ManagerError(reply.cause, reply.fix, reply.location), { stack: reply.stack });
  }

  /** Gives the result of every trial that was not a quiet success. */
  async test(plan: Plan): Promise<Results["trials"]> {
    const trials = new Trials(plan, this.#results, this.#admitted);
    const count = Math.max(1, Math.min(plan.jobs, trials.chains));
    this.lanes = count;
    const zone = count > 1 ? currentTimeZone() : undefined;
    const threads = Array.from({ length: count }, (_, lane) => (lane === 0 ? this.#thread : this.start("test", lane)));
    const progress = (trial: number): void =>
      this.observer.progress?.("Testing", trials.nameAt(trial), trials.placeOf(trial), trials.count);

    const work = async (lane: number): Promise<void> => {
      for (let from: number | undefined; ; threads[lane] = this.start("test", lane)) {
        const thread = threads[lane]!;
        // The first worker has loaded. It is asked without an await, after which this thread would be busy for long.
        if (thread !== this.#thread) await this.ready(thread, { beside: count > 1 });
        const reply = await thread.ask(trials.request(from), plan.timeout, progress);
        thread.stop();
        if (reply.type === "tested") {
          this.plainFiles = [...new Set([...this.plainFiles, ...reply.plainFiles])];
          this.observer.read?.(reply.files);
          from = reply.resume;
          if (from === undefined) return;
        } else {
          from = reply.type === "lost" && !this.#stopped ? trials.lose(reply) : undefined;
          if (from === undefined) throw this.refusal(reply);
        }
      }
    };
    this.observer.skippable?.(() => threads.forEach((thread) => thread.skip()));
    try {
      await Promise.all(threads.map((_, lane) => work(lane)));
    } finally {
      this.lanes = 1;
      if (zone) changeTimeZone(zone);
    }
    this.observer.skippable?.(undefined);
    this.times = trials.times;
    return trials.finish();
  }

  /** The counts of all workers together, or undefined if they were not to count. */
  get counts(): Results["counts"] {
    return this.#counters ? joinCounts(this.#counts) : undefined;
  }

  stop(): void {
    this.#stopped = true;
    for (const thread of this.#threads) thread.stop();
    this.#threads.clear();
    process.chdir(this.cwd);
  }

  #note(notice: Notice): void {
    if (notice.type === "look") this.observer.looked?.(notice);
    else if (notice.type === "counters") {
      this.#counts.push([notice.file, notice.counts]);
      this.#onCounted?.(notice.file);
    } else if (notice.type === "result" && (this.#results[notice.trial]?.outcome ?? "success") === "success")
      this.#results[notice.trial] = notice.result;
  }
}
