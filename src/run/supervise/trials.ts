import { type Job, jobsOf, type Plan } from "../../model/plan.ts";
import type { WorkerRequest } from "../../model/protocol.ts";
import type { Results } from "../../model/results.ts";
import { verdictOf } from "../verdict.ts";
import { type Lost, verdictOfLost } from "./thread.ts";

/** Keeps the account of a plan's trials while threads run them. */
export class Trials {
  readonly chains: number;
  /** Of each trial that is to run here: its job, the jobs of its chain, and how many come before it. */
  readonly #all = new Map<number, { job: Job; chain: Job[]; place: number }>();
  readonly #request: Omit<WorkerRequest & { type: "test" }, "from">;
  readonly #results: Results["trials"];

  constructor(
    { subjects, trials, listed, timeout, debug, verbose }: Plan,
    results: Results["trials"],
    admitted: string[],
  ) {
    const chains = jobsOf(subjects);
    for (const chain of chains)
      for (const job of chain)
        for (let step = 0; step < job.tests.length; step++)
          this.#all.set(job.first + step, { job, chain, place: this.#all.size });
    const passed = new Uint8Array(new SharedArrayBuffer(trials));
    this.#request = {
      type: "test",
      subjects: JSON.stringify(subjects),
      lost: [],
      passed,
      times: verbose ? new Float32Array(new SharedArrayBuffer(4 * trials)) : undefined,
      listed,
      admitted,
      timeout,
      debug,
    };
    this.#results = results;
    this.chains = chains.length;
  }

  get count(): number {
    return this.#all.size;
  }

  get times(): number[] | undefined {
    return this.#request.times && [...this.#request.times];
  }

  nameAt(trial: number): string {
    return this.#all.get(trial)?.job.subject.name ?? "";
  }

  placeOf(trial: number): number {
    return this.#all.get(trial)?.place ?? 0;
  }

  request(from: number | undefined): WorkerRequest {
    return { ...this.#request, from };
  }

  /** Gives the trial for another thread to go on from, or undefined if no test is to blame. */
  lose(reply: Lost): number | undefined {
    const { lost } = this.#request;
    if (lost.includes(reply.trial) || !this.#all.has(reply.trial)) return undefined;
    const { job, chain } = this.#all.get(reply.trial)!;
    // A skip holds for the other implementations too.
    for (const { first } of reply.kind === "stopped" ? chain.slice(chain.indexOf(job)) : [job]) {
      lost.push(first + reply.trial - job.first);
      this.#results[lost.at(-1)!] = verdictOfLost(reply);
    }
    return job.first;
  }

  /** A trial that nothing was heard of has not passed. */
  finish(): Results["trials"] {
    for (const trial of this.#all.keys())
      if (!this.#request.passed[trial]) this.#results[trial] ??= verdictOf({ event: "was lost" });
    return this.#results;
  }
}
