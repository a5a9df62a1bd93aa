import type { Options } from "../api.d.ts";
import { SuiteMemory } from "../features/watch/suite-memory.ts";
import { TestMemory } from "../features/watch/test-memory.ts";
import { type Run, runPipeline } from "../pipeline/pipeline.ts";
import type { Depth } from "../pipeline/steps.ts";
import type { Observer } from "../run/supervise/supervisor.ts";
import { ProgressLine } from "./progress.ts";

/** The runs of one building process of `check --watch` or `serve`. Each leaves out what no change can have affected. */
export class PartialRuns {
  readonly #tests = new TestMemory();
  readonly #suites = new SuiteMemory();

  /** How many tests the last run has left out. */
  get leftOut(): number {
    return this.#tests.leftOut + this.#suites.leftOut;
  }

  /** Takes the files that the last run has written, whose change means nothing. */
  wrote(files: string[]): void {
    this.#suites.written = files;
  }

  async run(specFile: string, options: Options, depth: Depth, given: Observer): Promise<Run> {
    using line = new ProgressLine(options);
    const observer: Observer = {
      ...given,
      ...line.observer,
      looked: (seen) => {
        this.#tests.looked(seen);
        given.looked?.(seen);
      },
    };
    for (;;) {
      this.#tests.begin();
      this.#suites.leftOut = 0;
      const run = await runPipeline(specFile, options, depth, observer, {
        memory: { tests: this.#tests, suites: this.#suites },
      });
      if (!this.#tests.wasWrong) return run;
    }
  }
}
