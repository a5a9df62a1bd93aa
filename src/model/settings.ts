import type { Options } from "../api.d.ts";
import type { DEFAULTS } from "./options.ts";
import type { FindingCode } from "./report.ts";

/** The options in force, with absolute paths. */
export type Settings = Readonly<
  Options &
    Required<Pick<Options, keyof typeof DEFAULTS | "title">> & {
      failing: ReadonlySet<FindingCode>;
      specFile: string;
      /** The shard whose tests run here. It is `shard`, except where the shards divide mutants and not tests. */
      testShard: string | undefined;
      /** Whether the run has mutants, and the text that chooses among them. */
      mutating?: boolean;
      mutantFilter?: string | undefined;
    }
>;
