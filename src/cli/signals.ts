// What Manager does on SIGINT, SIGTERM and SIGHUP. Only the command line installs this, never the library function.
import { constants } from "node:os";
import { endProcesses, markEnvironment } from "../base/processes.ts";
import { SCRATCH_VARIABLE } from "../base/scratch.ts";
import { stderr } from "./streams.ts";

/** What the next Ctrl+C does in place of quitting. */
let onNextInterrupt: (() => void) | undefined;

/** From now on, a signal ends every process that this one has started, and then exits, which removes its temporary folders. */
export function quitOnSignals(): void {
  const mark = markEnvironment(process.env);
  const quit = (signal: "SIGINT" | "SIGTERM" | "SIGHUP"): void => {
    endProcesses(process.pid, mark);
    // A process that Manager has started leaves the message to its parent.
    if (signal === "SIGINT" && !process.env[SCRATCH_VARIABLE])
      stderr.write(`${stderr.isTerminal ? "\n" : ""}Interrupted.\n`);
    process.exit(128 + constants.signals[signal]);
  };
  process.on("SIGTERM", () => quit("SIGTERM"));
  process.on("SIGHUP", () => quit("SIGHUP"));
  process.on("SIGINT", () => {
    const action = onNextInterrupt;
    onNextInterrupt = undefined;
    if (action) action();
    else quit("SIGINT");
  });
}

/** Makes the next Ctrl+C call `action` instead of quitting. With undefined, Ctrl+C quits again. */
export function interceptInterrupt(action: (() => void) | undefined): void {
  onNextInterrupt = action;
}

/** A signal that came during synchronous work waits for the event loop. Await this before writing or printing a result. */
export async function handleSignals(): Promise<void> {
  // The first turn may already be past the point at which signals are read.
  for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
}
