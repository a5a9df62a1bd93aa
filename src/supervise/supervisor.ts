import type { Options } from "../api.d.ts";
import { type Job, jobsOf, type Plan } from "../model/plan.ts";
import type { Notice, Reply } from "../model/protocol.ts";
import type { Results } from "../model/results.ts";
import type { FirstSpec, Reflected, Spec } from "../model/spec.ts";
import { ManagerError } from "../source/error.ts";
import { verdictOf } from "../verdict/verdict.ts";
import { testEnvironment } from "./test-environment.ts";
import { type Lost, Thread, verdictOfLost } from "./thread.ts";

/** How the outside follows a run and takes part in it. */
export interface Observer {
  progress?(activity: "Testing" | "Benchmarking", name: string, done: number, total: number): void;
  /** Given the way to skip what is running, or undefined when nothing is. */
  skippable?(skip: (() => void) | undefined): void;
  /** What the user's code printed while it loaded. */
  printed?(text: string): void;
  /** Told of files that the run depends on, also when it fails. */
  read?(files: string[]): void;
}

/** Starts the workers of one run, and starts another when one is lost. */
export class Supervisor {
  /** How often each counted place of each file has run, in every worker that loaded the file. */
  readonly #counts = new Map<string, Uint32Array[]>();
  readonly observer: Observer;
  /** Names the cache, or is undefined for none. */
  readonly project: string | undefined;
  /** Files of installed packages that the run loaded. */
  plainFiles: string[] = [];
  readonly specFile: string;
  readonly #implied: FirstSpec | undefined;
  readonly #commandLine: Options;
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
    project: string | undefined,
    observer: Observer,
  ) {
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
    const { spec, output, files } = await this.ready(this.#thread).finally(() => (this.#onCounted = undefined));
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
    this.#counts.clear();
    this.#thread = this.start("test");
    return true;
  }

  /** Imports files, and gives what each exports. */
  async reflect(files: string[], timeout: number): Promise<Reflected[]> {
    const reply = await this.#thread.ask({ type: "reflect", files, admitted: this.#admitted }, timeout);
    if (reply.type !== "reflected") throw this.refusal(reply);
    return reply.modules;
  }

  start(purpose: "test" | "measure"): Thread {
    const testing = purpose === "test";
    process.chdir(this.cwd);
    const load = {
      specFile: this.specFile,
      implied: this.#implied,
      commandLine: this.#commandLine,
      project: this.project,
      admitted: this.#admitted,
    };
    const thread = new Thread(
      { ...load, counters: testing && this.#counters, operands: testing },
      this.#environment,
      (notice) => this.#note(notice),
    );
    this.#threads.add(thread);
    return thread;
  }

  async ready(thread: Thread): Promise<Reply & { type: "loaded" }> {
    const reply = await thread.loaded;
    if (reply.type !== "loaded") throw this.refusal(reply);
    return reply;
  }

  refusal(reply: Reply | Lost): ManagerError {
    if (reply.type !== "refused") {
      const mend =
        "Look for a loop or an await that never ends at the top level of the spec and its imports, or raise --timeout.";
      return new ManagerError(`Loading the spec ${(reply as Lost).cause ?? "was stopped."}`, mend, {
        file: this.specFile,
        line: 1,
      });
    }
    this.observer.read?.(reply.files);
    return Object.assign(new ManagerError(reply.cause, reply.mend, reply.location), { stack: reply.stack });
  }

  /** Gives the result of every trial that was not a quiet success. */
  async test({ subjects, timeout, debug }: Plan): Promise<Results["trials"]> {
    const jobs = jobsOf(subjects);
    const jobAt: Job[] = jobs.flatMap((job) => job.tests.map(() => job));
    const passed = new Uint8Array(new SharedArrayBuffer(jobAt.length));
    const results = this.#results;
    const request = {
      type: "test",
      subjects: JSON.stringify(subjects),
      from: 0,
      lost: [] as number[],
      passed,
      admitted: this.#admitted,
      timeout,
      debug,
    } as const;
    const progress = (trial: number): void =>
      this.observer.progress?.("Testing", jobAt[trial]?.subject.name ?? "", trial, jobAt.length);

    this.observer.skippable?.(() => this.#thread.skip());
    for (let from = 0; ;) {
      const reply = await this.#thread.ask({ ...request, from }, timeout, progress);
      if (reply.type === "tested") {
        this.plainFiles = [...new Set([...this.plainFiles, ...reply.plainFiles])];
        this.observer.read?.(reply.files);
        if (reply.resume === undefined) break;
        from = reply.resume;
        this.#thread.stop();
        await this.ready((this.#thread = this.start("test")));
        continue;
      }
      const job = reply.type === "lost" && !request.lost.includes(reply.trial) ? jobAt[reply.trial] : undefined;
      if (reply.type !== "lost" || !job) throw this.refusal(reply);
      const skipped = jobs.filter(({ tests, first }) => tests === job.tests && first >= job.first);
      for (const trial of reply.cause ? [reply.trial] : skipped.map(({ first }) => first + reply.trial - job.first)) {
        request.lost.push(trial);
        results[trial] = verdictOfLost(reply);
      }
      from = job.first;
      await this.ready((this.#thread = this.start("test")));
    }
    this.observer.skippable?.(undefined);
    this.#thread.stop();
    passed.forEach((quiet, trial) => {
      if (!quiet) results[trial] ??= verdictOf({ event: "was lost" });
    });
    return results;
  }

  /** The counts of all workers together, or undefined if they were not to count. */
  get counts(): Results["counts"] {
    if (!this.#counters) return undefined;
    const sum = (workers: Uint32Array[]): number[] =>
      Array.from(workers[0]!, (_, at) => workers.reduce((total, one) => total + (one[at] ?? 0), 0));
    return Object.fromEntries([...this.#counts].map(([file, workers]) => [file, sum(workers)]));
  }

  stop(): void {
    for (const thread of this.#threads) thread.stop();
    this.#threads.clear();
    process.chdir(this.cwd);
  }

  #note(notice: Notice): void {
    if (notice.type === "counters") {
      this.#counts.set(notice.file, [...(this.#counts.get(notice.file) ?? []), notice.counts]);
      this.#onCounted?.(notice.file);
    } else if ((this.#results[notice.trial]?.outcome ?? "success") === "success")
      this.#results[notice.trial] = notice.result;
  }
}
