// This file imports little, so that a command can start its worker before it loads the other stages.
import type { Options } from "../api.d.ts";
import { impliedSpec } from "../features/init/spec-file.ts";
import { type Observer, Supervisor } from "../run/supervise/supervisor.ts";

/** What a command is asked to run. */
export interface RunRequest {
  specFile: string;
  /** The options of the command line. They win over the spec's own. */
  options: Options;
  observer?: Observer;
  /** The spec whose cache to use, if `specFile` is a copy of it. */
  original?: string;
  /** What to run in place of some files. They are still analysed as they are. */
  texts?: Record<string, string> | undefined;
}

/** The workers of one run. The first starts to load the spec at once, and all are stopped at the end of the `using`. */
export class Session {
  readonly supervisor: Supervisor;
  readonly options: Options;
  /** Every file that the run has read so far. */
  readonly inputs: Set<string>;

  constructor({ specFile, options, observer = {}, original = specFile, texts }: RunRequest) {
    this.options = options;
    this.inputs = new Set([specFile]);
    const read = (files: string[]): void => {
      for (const file of files) this.inputs.add(file);
    };
    const project = options.cache === false ? undefined : original;
    this.supervisor = new Supervisor(
      specFile,
      impliedSpec(specFile),
      options,
      { project, texts },
      { ...observer, read },
    );
  }

  [Symbol.dispose](): void {
    this.supervisor.stop();
  }
}
