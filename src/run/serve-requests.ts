import { describe, type LiveSpec } from "../load/describe.ts";
import { loadFailure } from "../load/failure.ts";
import { Cache } from "../source/cache.ts";
import { LIMITS } from "../source/limits.ts";
import { optionsGiven } from "../spec/session.ts";
import { beBunForChildren, passOn } from "./children.ts";
import { Host } from "./host.ts";
import { setTimeZone } from "./isolation.ts";
import type { Meter } from "./measure.ts";
import { jobsOf, Phase, type Subject } from "./plan.ts";
import { Cell, type Load, type Notice, type Reply, type Request } from "./protocol.ts";
import { Runner, type RunnerOptions } from "./runner.ts";

/** Quick tests run back to back, with a turn of the event loop this often. */
const DRAIN_NS = 5e6;

type Post = (message: Reply | Notice) => void;
type Idle = (milliseconds: number) => Promise<void>;

/** The worker's side: it loads one spec, and then tests and measures as it is asked to. */
class Workshop {
  runner: Runner | undefined;
  readonly host: Host;
  readonly #load: Load;
  readonly #post: Post;
  readonly #cache: Cache;
  readonly #meters = new Map<number, Meter>();
  #live: LiveSpec = { blocks: [], tests: [] };

  constructor(load: Load, api: object, post: Post) {
    const { specFile, commandLine, operands, counters } = load;
    passOn({ ...process.env });
    beBunForChildren();
    if (process.env.TZ) setTimeZone(process.env.TZ);
    this.#load = load;
    this.#post = post;
    this.#cache = new Cache(operands ? "load" : "bench", load.project);
    const onCounters = (file: string, counts: Uint32Array): void => post({ type: "counters", file, counts });
    this.host = new Host(
      {
        specFile,
        commandLine,
        cache: this.#cache,
        operands,
        onCounters: counters ? onCounters : undefined,
        untimed: this.#untimed,
      },
      api,
    );
    for (const file of load.admitted) this.host.loader.admit(file);
    this.host.surroundings.enter();
  }

  async load(): Promise<Reply> {
    const { host } = this;
    this.#beat(-1, Phase.import);
    try {
      await import(this.#load.specFile);
    } finally {
      host.patches = host.builtIns.restore();
    }
    host.session.closed = true;
    this.#beat(-1, Phase.import);
    const { spec, live } = describe(host.session, host.loader);
    this.#live = live;
    await new Promise(setImmediate); // For a rejection that the imports left unhandled.
    this.#saveCache();
    return { type: "loaded", spec: JSON.stringify(spec), output: host.outside.output, files: this.files() };
  }

  async test(
    { subjects, from, lost, passed, admitted, timeout, debug }: Request & { type: "test" },
    idle: Idle,
  ): Promise<Reply> {
    for (const file of admitted) this.host.loader.admit(file);
    const report: RunnerOptions["report"] = (trial, result) => {
      if (result) this.#post({ type: "result", trial, result });
      else passed[trial] = 1;
    };
    this.runner = new Runner(this.host, this.#live, {
      timeout,
      debug,
      report,
      beat: this.#beat,
      imported: this.host.loader.scopes.keys(),
    });
    const untried = new Set(lost);
    let drained = Bun.nanoseconds();
    let resume: number | undefined;
    for (const job of jobsOf(JSON.parse(subjects) as Subject[])) {
      if (this.runner.spoilt) resume ??= job.first;
      if (job.first >= from && resume === undefined) await this.runner.run(job, untried);
      if (Bun.nanoseconds() - drained < DRAIN_NS) continue;
      await this.runner.drain();
      drained = Bun.nanoseconds();
    }
    this.#load.pulse[Cell.beat]!++;
    this.host.isolation.mocks?.end();
    await this.runner.drain();
    await idle(LIMITS.lateMs);
    if (this.host.session.late) throw this.host.session.late;
    this.#saveCache();
    return { type: "tested", plainFiles: [...this.host.loader.plainFiles], files: this.files(), resume };
  }

  async measure({
    subject,
    implementation,
    test,
    milliseconds,
    timeout,
    debug,
  }: Request & { type: "measure" }): Promise<Reply> {
    const { host } = this;
    const runner = (this.runner ??= new Runner(host, this.#live, {
      timeout,
      debug,
      report: () => undefined,
      beat: this.#beat,
    }));
    let meter = this.#meters.get(test);
    const trial = meter ? host.current! : runner.begin(test);
    try {
      if (!meter) {
        host.isolation.restore();
        const stage = await runner.stage(
          { subject, implementation: subject.implementations[implementation]!, chain: [test], first: test },
          trial,
        );
        if (!stage) return { type: "failed", result: trial.result()! };
        const { Meter } = await import("./measure.ts");
        host.isolation.begin();
        this.#meters.clear();
        this.#meters.set(
          test,
          (meter = new Meter(runner, this.#live.tests[test]!, stage, trial, () => this.#beat(test, Phase.test))),
        );
      }
      const round = await meter.round(milliseconds);
      if (!trial.settled) return { type: "round", ...round };
    } catch (thrown) {
      host.builtIns.restore();
      trial.threw("bug", "It threw", thrown);
      await runner.cleanUp(trial);
    }
    return { type: "failed", result: trial.result()! };
  }

  #saveCache(): void {
    if (optionsGiven(this.host.session).cache !== false) this.#untimed(() => this.#cache.save());
  }

  files(): string[] {
    return [this.#load.specFile, ...this.host.loader.requested];
  }

  /** Manager's own work does not count against the user's timeout. */
  readonly #untimed = <T>(work: () => T): T => {
    const { pulse } = this.#load;
    pulse[Cell.busy]!++;
    try {
      return work();
    } finally {
      pulse[Cell.busy]!--;
    }
  };

  readonly #beat = (trial: number, phase: Phase): void => {
    const { pulse } = this.#load;
    pulse[Cell.trial] = trial;
    pulse[Cell.phase] = phase;
    pulse[Cell.beat]!++;
  };
}

/** Gives the handler of a worker's messages. `api` is what specs import as "manager". */
export function serveRequests(api: object, post: Post, idle: Idle): (request: Request) => Promise<void> {
  let workshop: Workshop;
  const refuse = (thrown: unknown): void => {
    const files = workshop.files();
    const { message, mend, location } = loadFailure(thrown, files);
    post({
      type: "refused",
      cause: message,
      mend,
      location,
      stack: thrown instanceof Error ? thrown.stack : undefined,
      files,
    });
  };
  const stray = (lead: string) => (thrown: unknown) => workshop.runner?.stray(lead, thrown) || refuse(thrown);
  process.on("unhandledRejection", stray("It left a rejection unhandled:"));
  process.on("uncaughtException", stray("It left an error uncaught:"));

  return async (request) => {
    try {
      if (request.type === "load") post(await (workshop = new Workshop(request, api, post)).load());
      else if (request.type === "test") post(await workshop.test(request, idle));
      else if (request.type === "measure") post(await workshop.measure(request));
      else workshop.runner?.skip();
    } catch (thrown) {
      refuse(thrown);
    }
  };
}
