import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { OwnFolder } from "../../base/disk.ts";
import { ManagerError } from "../../base/error.ts";
import { isWithin } from "../../base/paths.ts";
import { type Attempt, stepLimit } from "../../model/mutation.ts";
import type { Suite, SuiteResult } from "../../model/suite.ts";
import { launchEnvironment } from "../../run/supervise/test-environment.ts";
import type { ProjectCopy } from "../copy/project-copy.ts";
import { type PlainCommand, plainCommands } from "../suite/plain-commands.ts";
import { startSuite } from "../suite/commands.ts";
import type { Ended } from "../suite/process.ts";
import type { Ledger } from "./ledger.ts";
import { type Order, ORDER_VARIABLE, withPrelude } from "./prelude.ts";
import { inLanes } from "./workers.ts";

const NO_MUTANT = -1;

/** A suite, or some of its files, that only its own runner can run. */
export interface Leftover {
  suite: Suite;
  result: SuiteResult;
  /** It is undefined for the whole suite. */
  files: string[] | undefined;
}

interface Setting {
  mutated: Record<string, string>;
  specFiles: string[];
  scratch: OwnFolder;
  /** The copy that the tests have run in without mutants. All paths that are given here lie in it. */
  copy: ProjectCopy;
  signal: AbortSignal;
}

/** Tries mutants the slow way: it starts the project's runner for each, in a copy of the project that has the switches. */
export class OwnRunner {
  readonly leftover: Leftover;
  readonly #setting: Setting;
  readonly #copy: ProjectCopy;
  /** The test files that reach each mutant. An empty name stands for a file that is not known. */
  readonly #reach = new Map<number, Set<string>>();
  /** The test files that fail as soon as the switches are in the code, as a test of a bundle's size does. */
  readonly leftOut: string[] = [];
  #command: PlainCommand | undefined;
  /** The files to run for a mutant that is reached from an unknown one. */
  readonly #files: string[] = [];
  #tail = "";
  #steps = 0;
  #milliseconds = 0;

  constructor(leftover: Leftover, setting: Setting) {
    this.leftover = leftover;
    this.#setting = setting;
    this.#copy = setting.copy.clone(setting.scratch.folder("copy"));
    for (const [path, code] of Object.entries(setting.mutated)) {
      // An installed package is only linked, so it cannot take the switches.
      if (isWithin(setting.copy.disk.path, path))
        this.#copy.disk.write(this.#inCopy(path), withPrelude(code), statSync(path).mode);
    }
  }

  /** Finds a command that passes with every mutant off, and notes what its tests reach. */
  async survey(): Promise<void> {
    const { suite, result, files } = this.leftover;
    const specFiles = this.#setting.specFiles.map((file) => this.#inCopy(file));
    const moved = { ...suite, location: { ...suite.location, file: this.#inCopy(suite.location.file) } };
    const commands = plainCommands(moved, result, specFiles);
    // A runner by itself reaches nothing if the tests import a build, which the whole script may make.
    for (const command of commands) if ((await this.#passes(command, files ?? [])) && this.#reach.size > 0) return;
    if (this.#command) return;
    if (files && commands[0]?.choosing) {
      for (const file of files) if (!(await this.#passes(commands[0], [file]))) this.leftOut.push(file);
      if (result.cases.some(({ file, state }) => state === "passed" && !this.leftOut.includes(file!))) return;
    }
    if (this.#setting.signal.aborted) return;
    throw new ManagerError(
      `${result.name} fails in a copy of the package that has the mutants in it, though all of them are off. It printed:\n${this.#tail}`,
      'If it does more than run tests, name a script that does not, with suite({ script: "NAME" }). Or leave it out with --no-suite.',
      result.location,
    );
  }

  enter(ledger: Ledger): void {
    for (const mutant of this.#reach.keys()) ledger.plan(mutant);
  }

  /** Returns how many mutants it has tried. */
  async try(ledger: Ledger, jobs: number): Promise<number> {
    const open = [...this.#reach].filter(([mutant]) => ledger.isOpen(mutant));
    await inLanes(open, jobs, async ([mutant, files], lane) => {
      const result = this.#setting.signal.aborted ? undefined : await this.#tryOne(mutant, files, lane);
      if (result) ledger.record({ mutant, result, failed: [] });
    });
    return open.length;
  }

  /** It gives undefined if the run was interrupted. */
  async #tryOne(mutant: number, files: Set<string>, lane: number): Promise<Attempt["result"] | undefined> {
    const order = { mutant, limit: stepLimit(this.#steps) };
    const { ended, lines } = await this.#run(this.#command!, files.has("") ? this.#files : [...files], order, lane);
    if (this.#setting.signal.aborted || ended.kind === "interrupted") return undefined;
    if (ended.kind === "waited" || lines.includes("overran")) return "timeout";
    return ended.status === 0 ? "survived" : "killed";
  }

  /** Runs some files without a mutant. If they pass, it keeps the command and what they have reached. */
  async #passes(command: PlainCommand, files: string[]): Promise<boolean> {
    if (this.#setting.signal.aborted) return false;
    const copies = files.map((file) => this.#inCopy(file));
    const start = performance.now();
    const { ended, lines } = await this.#run(command, copies, {}, 0);
    const milliseconds = performance.now() - start;
    this.#tail = this.#copy.withoutPaths(ended.tail, []);
    if (ended.status !== 0 || !(await this.#passesControl(command, copies))) return false;
    if (this.#command !== command) this.#files.length = 0;
    this.#command = command;
    this.#files.push(...copies);
    this.#milliseconds += milliseconds;
    for (const line of lines) {
      const [, kind, number, file = ""] = /^(\w+) (\d+) ?(.*)$/.exec(line) ?? [];
      if (kind === "steps") this.#steps = Math.max(this.#steps, 2 * Number(number));
      if (kind === "reached") this.#reach.getOrInsert(Number(number), new Set()).add(copies.includes(file) ? file : "");
    }
    return true;
  }

  /**
   * Runs a script as for a mutant, with one that does not exist. If that fails, as it may for a coverage threshold, the
   * script would seem to kill every mutant. A runner by itself needs no such control, as it is started without coverage.
   */
  async #passesControl(command: PlainCommand, files: string[]): Promise<boolean> {
    if (command.choosing) return true;
    const { ended } = await this.#run(command, files, { mutant: NO_MUTANT }, 0);
    this.#tail = this.#copy.withoutPaths(ended.tail, []);
    return ended.status === 0;
  }

  async #run(
    command: PlainCommand,
    files: string[],
    order: Omit<Order, "log">,
    lane: number,
  ): Promise<{ ended: Ended; lines: string[] }> {
    const { signal, specFiles } = this.#setting;
    const scratch = this.#setting.scratch.folder(`lane-${lane}`);
    const log = join(scratch.path, "switches.log");
    scratch.write(log, "");
    const env = {
      ...this.#copy.environment(this.#setting.copy.originalEnvironment(launchEnvironment())),
      [ORDER_VARIABLE]: JSON.stringify({ ...order, log }),
      MANAGER_SUITE_OF: specFiles.map((file) => this.#inCopy(file)).join("\n"),
    };
    const deadline = order.limit === undefined ? Infinity : performance.now() + 10_000 + 5 * this.#milliseconds;
    const isWaiting = (): boolean => signal.aborted || performance.now() > deadline;
    const ended = await startSuite(command.command, { env, scratch, isWaiting }, command.choosing?.(files));
    return { ended, lines: readFileSync(log, "utf8").split("\n") };
  }

  #inCopy(path: string): string {
    return this.#copy.pathOf(this.#setting.copy.originalOf(path));
  }
}
