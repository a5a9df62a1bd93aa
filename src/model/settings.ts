import type { Options } from "../api.d.ts";
import type { DEFAULTS } from "./options.ts";
import type { FindingCode } from "./report.ts";

/** The options in force, with absolute paths. */
export type Settings = Options &
  Required<Pick<Options, keyof typeof DEFAULTS | "title">> & {
    failing: Set<FindingCode>;
    specFile: string;
    /** Whether the baseline is about to be written. */
    accepting?: boolean;
    /** Whether the run tries mutants. */
    mutating?: boolean;
  };
