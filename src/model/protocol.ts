import type { Location, Options } from "../api.d.ts";
import type { SeenLook } from "../base/looks.ts";
import type { Attempt, MutationRequest, ReachSurvey } from "./mutation.ts";
import type { Subject, TestOptions } from "./plan.ts";
import type { TrialResult } from "./results.ts";
import type { FirstSpec, Reflected } from "./spec.ts";

/** Nanoseconds a call, and the same for a function that does nothing, which also tells how fast the core was. */
export interface Round {
  ns: number;
  floor: number;
}

/** The cells of the shared array through which the supervisor sees that a worker is getting on. `busy` is own work, untimed. */
export const Cell = { tick: 0, trial: 1, phase: 2, busy: 3 } as const;

/**
 * The cells that all threads of a run have in common: how many test at once, the next chain, which one runs alone
 * (its number plus one), and from `running` on, for each, whether it is in the user's code.
 */
export const Shared = { lanes: 0, next: 1, owner: 2, running: 3 } as const;

export interface Lane {
  cells: Int32Array;
  number: number;
}

export interface Load {
  type: "load";
  specFile: string;
  /** Stands for the file, where there is none. */
  implied: FirstSpec | undefined;
  commandLine: Options;
  /** Names the cache, or is undefined for none. */
  project: string | undefined;
  counters: boolean;
  operands: boolean;
  /** Listed files that are in installed packages. */
  admitted: string[];
  /** Whether the worker reports what it reads and looks for. */
  watching: boolean;
  /** What to load in place of these files. */
  texts?: Record<string, string> | undefined;
  /** Set if the texts have mutants in them. The worker then loads only what it is asked to. */
  mutated?: boolean;
  progress: Int32Array;
  lane: Lane;
  /** The working directory to load in. */
  cwd: string;
}

export type WorkerRequest =
  | Load
  /**
   * `subjects` is JSON, which crosses faster than objects. `from` is a trial of a chain that this lane has begun.
   * The worker sets `passed[trial]` for a quiet success.
   */
  | ({
      type: "test";
      subjects: string;
      from: number | undefined;
      lost: number[];
      passed: Uint8Array;
      /** If it is given, the worker writes the milliseconds of each trial into it. */
      times: Float32Array | undefined;
      listed: string[];
      admitted: string[];
    } & TestOptions)
  /** With `weigh`, it is the memory that is measured, and not the time. */
  | ({
      type: "measure";
      subject: Subject;
      implementation: number;
      test: number;
      milliseconds: number;
      weigh: boolean;
    } & TestOptions)
  | { type: "reflect"; files: string[]; admitted: string[] }
  | ({ type: "mutate" } & MutationRequest)
  | { type: "skip" };

export type Reply =
  | { type: "loaded"; spec: string; output: string; files: string[] }
  | {
      type: "refused";
      cause: string;
      fix: string;
      location: Location | undefined;
      stack: string | undefined;
      files: string[];
    }
  /** With `resume`, a test has changed the runtime for good, and another worker has to go on from that trial. */
  | { type: "tested"; plainFiles: string[]; files: string[]; resume: number | undefined }
  | { type: "reflected"; modules: Reflected[] }
  /** `survey` is undefined if the group cannot be loaded. With `spent`, the worker cannot go on. */
  | { type: "mutated"; survey?: ReachSurvey | undefined; spent: boolean }
  | ({ type: "round" } & Round)
  | { type: "weighed"; bytes: number | undefined }
  | { type: "failed"; result: TrialResult };

export interface WorkerLook extends SeenLook {
  /** Whether the file is imported. */
  loaded?: boolean;
}

export type Notice =
  | ({ type: "look" } & WorkerLook)
  | ({ type: "attempt" } & Attempt)
  | { type: "counters"; file: string; counts: Uint32Array }
  | { type: "result"; trial: number; result: TrialResult };
