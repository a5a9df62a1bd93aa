import { AsyncLocalStorage } from "node:async_hooks";
import { dirname } from "node:path";
import type { Options } from "../../api.d.ts";
import type { Cache } from "../../base/cache.ts";
import { ManagerError } from "../../base/error.ts";
import { callSite, openSession, type Session } from "./spec/session.ts";
import { trackWeakState } from "./value/weak-state.ts";

import { guardGlobals } from "./isolate/network.ts";
import { BuiltIns, type Patches } from "./isolate/built-ins.ts";
import { Capture } from "./isolate/capture.ts";
import { Isolation } from "./isolate/isolation.ts";
import { Loader, type LoaderOptions } from "./load/loader.ts";
import { Trial } from "./trial/trial.ts";

export interface RuntimeOptions extends Pick<
  LoaderOptions,
  "operands" | "onCounters" | "onFile" | "onImport" | "untimed" | "texts"
> {
  specFile: string;
  commandLine: Options;
  cache: Cache;
}

/** What the user's code lives in: the loader, the session, and the tracking of which test is responsible for what. */
export class Runtime {
  readonly loader: Loader;
  readonly session: Session;
  readonly capture: Capture;
  readonly builtIns: BuiltIns;
  readonly isolation: Isolation;
  /** Takes what is printed outside any test. */
  readonly outside = new Trial(-1, new Map(), false);
  /** The built-ins that imports have replaced. Each chain starts from these. */
  patches: Patches = [];
  /** The trial that was started last. */
  current: Trial | undefined;

  /** The folder of the spec. */
  readonly root: string;
  readonly #context = new AsyncLocalStorage<Trial>();

  constructor({ specFile, commandLine, ...options }: RuntimeOptions, api: object) {
    // Benchmarks are timed without these two.
    if (options.operands) trackWeakState();
    if (options.operands) guardGlobals(this.refuseNetwork);
    this.builtIns = new BuiltIns();
    this.isolation = new Isolation(this.builtIns);
    this.session = openSession(commandLine, () => this.responsible);
    const exit = (call: string): never => {
      this.responsible?.stop({ event: "tried to exit", call });
      throw new ManagerError(
        `${call} was called while the spec loaded.`,
        "Guard the call with `if (import.meta.main)`.",
        callSite(exit),
      );
    };
    const listener = (): Trial => this.responsible ?? this.outside;
    this.capture = new Capture(
      { listening: () => listener().listening, print: (text) => listener().print(text), exit },
      !!commandLine.debug,
    );
    this.root = dirname(specFile);
    this.loader = new Loader({
      ...options,
      root: this.root,
      watcher: () => this.responsible,
      willRun: (survey): void => {
        if (survey?.streams ?? true) this.capture.captureStreams();
        this.isolation.willRun(survey);
      },
      hasRun: (what) => this.isolation.hasRun(what),
    });
    this.loader.install(api);
  }

  /** The trial that started the running code, even through timers; or else the one that is under way. */
  get responsible(): Trial | undefined {
    return this.#context.getStore() ?? (this.current?.over ? undefined : this.current);
  }

  /** Keeps an example from leaving this machine. */
  readonly refuseNetwork = (what: string): void => {
    const trial = this.responsible;
    if (!trial?.offline) return;
    trial.refusal ??= what;
    throw new Error(trial.refusal);
  };

  /** Makes a trial responsible for the running code. It is needed after an import, which loses the async context. */
  enter(trial: Trial): void {
    this.#context.enterWith(trial);
  }

  within<T>(trial: Trial, action: () => T): T {
    return this.#context.run(trial, action);
  }
}
