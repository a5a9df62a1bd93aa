import type { Attempt, MutantTask, ReachSurvey, TestGroup } from "../../model/mutation.ts";
import type { Supervisor } from "../../run/supervise/supervisor.ts";
import type { Thread } from "../../run/supervise/thread.ts";

/** Fewer mutants than this are not worth the start of another thread. */
const LEAST_SHARE = 8;

/** A group of tests, with what it does without a mutant. */
export interface Surveyed {
  group: TestGroup;
  survey: ReachSurvey;
}

/** The threads that have the mutants in their code. One that is lost or spent is replaced. */
export class Workers {
  readonly #supervisor: Supervisor;
  readonly #mutated: Record<string, string>;
  readonly #settings: { jobs: number; timeout: number };
  /** A suite's files get other test functions than a spec does, so the two do not share threads. */
  readonly #threads = new Map<string, Thread>();
  #stopped = false;

  constructor(supervisor: Supervisor, mutated: Record<string, string>, settings: { jobs: number; timeout: number }) {
    this.#supervisor = supervisor;
    this.#mutated = mutated;
    this.#settings = settings;
    supervisor.lanes = settings.jobs;
  }

  /** It gives undefined if the group does not load, or ends its thread. */
  async survey(group: TestGroup, lane: number): Promise<ReachSurvey | undefined> {
    const thread = await this.#ready(group, lane);
    const { timeout } = this.#settings;
    const reply = await thread?.ask({ type: "mutate", step: "survey", group, timeout }, timeout);
    if (reply?.type !== "mutated" || reply.spent) this.#retire(group, lane);
    return reply?.type === "mutated" ? reply.survey : undefined;
  }

  /** Tries each mutant on a group, and tells of each attempt as it ends. */
  async try(
    surveyed: Surveyed,
    step: "warm" | "cold",
    tasks: MutantTask[],
    onAttempt: (attempt: Attempt) => void,
  ): Promise<void> {
    const { jobs } = this.#settings;
    const share = Math.max(LEAST_SHARE, Math.ceil(tasks.length / (jobs > 1 ? 4 * jobs : 1)));
    const shares = Object.values(Object.groupBy(tasks, (_, at) => Math.floor(at / share))) as MutantTask[][];
    await inLanes(shares, jobs, (some, lane) => this.#tryInLane(surveyed, step, some, lane, onAttempt));
  }

  stop(): void {
    this.#stopped = true;
    for (const thread of this.#threads.values()) thread.stop();
    this.#supervisor.lanes = 1;
  }

  async #tryInLane(
    { group, survey: { costs, reloads } }: Surveyed,
    step: "warm" | "cold",
    tasks: MutantTask[],
    lane: number,
    onAttempt: (attempt: Attempt) => void,
  ): Promise<void> {
    const { timeout } = this.#settings;
    const left = new Map(tasks.map((task) => [task.mutant, task]));
    const settle = (attempt: Attempt): void => {
      if (left.delete(attempt.mutant)) onAttempt(attempt);
    };
    while (left.size > 0) {
      if (!reloads) this.#retire(group, lane);
      const thread = await this.#ready(group, lane);
      if (!thread) return;
      thread.onNotice = (notice): void => void (notice.type === "attempt" && settle(notice));
      const next = [...left.values()].slice(0, !reloads && step === "cold" ? 1 : undefined);
      const reply = await thread.ask({ type: "mutate", step, group, timeout, costs, tasks: next }, timeout);
      if (this.#stopped) return;
      if (reply.type === "refused") throw this.#supervisor.refusal(reply);
      if (reply.type === "lost") {
        const { mutant, tests } = left.get(reply.trial) ?? left.values().next().value ?? next[0]!;
        const result = reply.kind === "crashed" ? "killed" : "timeout";
        settle({ mutant, result, failed: step === "warm" ? tests : [] });
      }
      if (reply.type !== "mutated" || reply.spent || !reloads) this.#retire(group, lane);
    }
  }

  async #ready(group: TestGroup, lane: number): Promise<Thread | undefined> {
    if (this.#stopped) return undefined;
    const own = { texts: this.#mutated, mutated: true, counters: false, operands: !("file" in group), watching: false };
    const thread = this.#threads.getOrInsertComputed(keyOf(group, lane), () =>
      this.#supervisor.start("test", lane, own),
    );
    const reply = await thread.loaded;
    if (this.#stopped) return undefined;
    if (reply.type !== "mutated") throw this.#supervisor.refusal(reply);
    return thread;
  }

  #retire(group: TestGroup, lane: number): void {
    this.#threads.get(keyOf(group, lane))?.stop();
    this.#threads.delete(keyOf(group, lane));
  }
}

function keyOf(group: TestGroup, lane: number): string {
  return `${"file" in group ? "suite" : "spec"} ${lane}`;
}

/** Each of `lanes` takes the next item that is free. */
export async function inLanes<Item>(
  items: Item[],
  lanes: number,
  work: (item: Item, lane: number) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const serve = async (lane: number): Promise<void> => {
    for (const item of queue) await work(item, lane);
  };
  await Promise.all(Array.from({ length: Math.min(lanes, items.length) }, (_, lane) => serve(lane)));
}
