import { join } from "node:path";
import { Cell, type Load, type Notice, type Reply, type WorkerRequest } from "../../model/protocol.ts";
import { embedded, OWN_CODE } from "../../base/build.ts";
import type { Environment } from "../../base/environment.ts";
import { LIMITS } from "../../base/limits.ts";
import { overrun, Phase, type TestVerdict, verdictOf } from "../verdict.ts";

/** The worker did not answer, and has been ended. */
export interface Lost {
  type: "lost";
  /** `stopped` means that Manager ended it, as it does to skip a test. */
  kind: "stopped" | "crashed" | "overran";
  /** The same in words, unless it was stopped. */
  cause: string | undefined;
  trial: number;
  phase: Phase;
}

export function verdictOfLost({ cause, phase }: Lost): TestVerdict {
  return verdictOf(cause ? { event: "broke off", phase, cause } : { event: "was skipped" });
}

const WATCH_MS = 25;
/** The time that a worker has to notice a timeout or a skip by itself, and so to clean up. */
const GRACE_MS = 250;

function isNotice(message: Reply | Notice): message is Notice {
  return ["counters", "look", "result", "attempt"].includes(message.type);
}

/** One worker, watched from outside: that is the only way to stop an endless loop. */
export class Thread {
  /** The answer to loading the spec. */
  readonly loaded: Promise<Reply | Lost>;
  onNotice: (notice: Notice) => void;
  readonly #worker: Worker;
  readonly #progress = new Int32Array(new SharedArrayBuffer(16));
  #answer: ((reply: Reply | Lost) => void) | undefined;
  /** What happened while nothing was asked. It answers the next request. */
  #unasked: Reply | Lost | undefined;
  #skipping: { since: number; tick: number } | undefined;

  constructor(load: Omit<Load, "type" | "progress">, environment: Environment, onNotice: (notice: Notice) => void) {
    this.#worker = new Worker(embedded?.worker ?? join(OWN_CODE, "worker/main.ts"), {
      env: environment as Record<string, string>,
    });
    this.onNotice = onNotice;
    this.#worker.addEventListener("message", (event) => {
      // The user's code may post messages too.
      const message = (event as MessageEvent).data?.manager as Reply | Notice | undefined;
      if (message && isNotice(message)) this.onNotice(message);
      else if (message) this.#reply(message);
    });
    this.#worker.addEventListener("error", (event) =>
      this.#lose("crashed", `ended its thread: ${(event as ErrorEvent).message}`),
    );
    this.#worker.addEventListener("close", () => this.#lose("crashed", "ended its thread."));
    this.loaded = this.ask({ type: "load", ...load, progress: this.#progress }, load.commandLine.timeout ?? 0);
  }

  /** `timeout` bounds each stretch of the user's code, not the whole request. */
  ask(request: WorkerRequest, timeout: number, onProgress?: (trial: number) => void): Promise<Reply | Lost> {
    if (this.#unasked) return Promise.resolve(this.#unasked);
    const progress = this.#progress;
    let tick = -1;
    let since = 0;
    const watch = setInterval(() => {
      const now = performance.now();
      if (progress[Cell.tick] !== tick || progress[Cell.busy]) {
        tick = progress[Cell.tick]!;
        since = now;
      }
      const limit = progress[Cell.phase] === Phase.import ? Math.max(timeout, LIMITS.importMs) : timeout;
      if (this.#skipping?.tick === tick && now - this.#skipping.since > GRACE_MS) this.#lose("stopped");
      else if (now - since > limit + GRACE_MS) this.#lose("overran", overrun(limit));
      else onProgress?.(progress[Cell.trial]!);
    }, WATCH_MS);
    this.#worker.postMessage(request);
    const { promise, resolve } = Promise.withResolvers<Reply | Lost>();
    this.#answer = resolve;
    return promise.finally(() => clearInterval(watch));
  }

  skip(): void {
    this.#skipping = { since: performance.now(), tick: this.#progress[Cell.tick]! };
    this.#worker.postMessage({ type: "skip" } satisfies WorkerRequest);
  }

  stop(): void {
    this.#lose("stopped");
  }

  #lose(kind: Lost["kind"], cause?: string): void {
    const lost: Lost = {
      type: "lost",
      kind,
      cause,
      trial: this.#progress[Cell.trial]!,
      phase: this.#progress[Cell.phase] as Phase,
    };
    this.#worker.terminate();
    this.#reply(lost);
    this.#unasked ??= lost;
  }

  #reply(reply: Reply | Lost): void {
    if (this.#answer) this.#answer(reply);
    else this.#unasked ??= reply;
    this.#answer = undefined;
  }
}
