import { BINARY } from "./project.ts";

const WAITING = "Waiting for a change. Ctrl+C ends.\n\n";

/** Starts `check --watch`. `runs` gives the output of each finished run. */
export function watching(project, ...args) {
  const { child, until, done } = project.start(["sh", "-c", 'exec "$0" check --watch "$@" 2>&1', BINARY, ...args]);
  let runs = [];
  const read = async () => (runs = (await until(/[^]*/))[0].split(WAITING).slice(0, -1));
  return {
    runs: read,
    /** Waits until the latest run's output passes a check, and returns that output. */
    async shows(holds, describe = () => holds) {
      const check = typeof holds === "function" ? holds : (output) => output.match(holds);
      for (const deadline = Date.now() + 30_000; Date.now() < deadline; await Bun.sleep(10))
        if ((await read()).length > 0 && check(runs.at(-1))) return runs.at(-1);
      throw new Error(`No run showed ${describe()}. The last one was:\n${runs.at(-1)}`);
    },
    async [Symbol.asyncDispose]() {
      child.kill();
      await done;
    },
  };
}
