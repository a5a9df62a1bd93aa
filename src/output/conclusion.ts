import { plural } from "../base/text.ts";
import type { Report, Unchecked } from "../model/report.ts";
import type { TextStyle } from "./terminal/style.ts";

export const Exit = { passed: 0, failed: 1, couldNotRun: 2, interrupted: 130 } as const;
export type Exit = (typeof Exit)[keyof typeof Exit];

/** How the checks of a run have ended. */
export interface Tally {
  /** What fails the run, such as "2 findings". */
  failure: string | undefined;
  unchecked: Unchecked[];
  /** Set if the user has ended the run early. It says how far the run had come. */
  interruption?: string | undefined;
}

export interface Conclusion {
  /** The last line of the summary. */
  line: string;
  look: TextStyle;
  status: Exit;
}

/** Decides the last line and the exit status of every command that checks something. */
export function conclude({ failure, unchecked, interruption }: Tally): Conclusion {
  const count = unchecked.reduce((sum, one) => sum + one.count, 0);
  if (interruption) return { line: `Interrupted: ${interruption}.`, look: "yellow", status: Exit.interrupted };
  if (failure)
    return {
      line: `Failed: ${failure}${count > 0 ? `, with ${count} unchecked.` : ""}`,
      look: "red",
      status: Exit.failed,
    };
  if (count > 0) return { line: `Passed, with ${count} unchecked.`, look: "yellow", status: Exit.passed };
  return { line: "Passed", look: "green", status: Exit.passed };
}

export function concludeReport({ findings, unchecked, interruption }: Report): Conclusion {
  const failing = findings.filter(({ fails }) => fails).length;
  return conclude({ failure: failing > 0 ? plural(failing, "finding") : undefined, unchecked, interruption });
}
