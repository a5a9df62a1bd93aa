import { fstatSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { type Paint, painter } from "../output/terminal/style.ts";

export interface Stream {
  isTerminal: boolean;
  paint: Paint;
  write(text: string): void;
}

export function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && isatty(descriptor);
}

/** Writes to the descriptor itself: `process.stdout` takes longer to set up than a small spec takes to run. */
function open(descriptor: number): Stream {
  const { NO_COLOR, FORCE_COLOR, TERM, GITHUB_ACTIONS } = process.env;
  const terminal = isTerminal(descriptor) && TERM !== "dumb";
  const write = (text: string): void => {
    const bytes = Buffer.from(text);
    for (let done = 0; done < bytes.length;) {
      try {
        done += writeSync(descriptor, bytes, done);
      } catch (error) {
        // A reader that has gone, such as `head`, wants no more.
        if ((error as { code?: string }).code !== "EAGAIN") return;
        Bun.sleepSync(1);
      }
    }
  };
  return {
    isTerminal: terminal,
    paint: painter(!NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : terminal), GITHUB_ACTIONS === "true"),
    write,
  };
}

export const stdout: Stream = open(1);
export const stderr: Stream = open(2);
