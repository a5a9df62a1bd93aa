import type { Runtime } from "../../../run/worker/runtime.ts";
import type { ExampleRunner } from "../../../run/worker/trial/example-runner.ts";

const runners = new WeakMap<Runtime, ExampleRunner>();

/** The runner of a runtime's examples. It loads on first use, as it must load all the built-in modules that it guards. */
export function examplesOnDemand(runtime: Runtime): ExampleRunner {
  return {
    async run(example, context) {
      const { Examples } = await import("./examples.ts");
      return runners.getOrInsertComputed(runtime, () => new Examples(runtime)).run(example, context);
    },
  };
}
