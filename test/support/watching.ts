import { BINARY } from "./project.ts";

const WAITING = "Waiting for a change. Ctrl+C ends.\n\n";

/** Starts `check --watch`. The first argument after the project may be the options of `Project#start`. */
export function watching(project, ...rest) {
  const options = typeof rest[0] === "object" ? rest.shift() : {};
  const command = ["sh", "-c", 'exec "$0" check --watch "$@" 2>&1', BINARY, ...rest];
  const { child, until, done } = project.start(command, options);
  const printed = async () => (await until(/[^]*/))[0];
  let runs = [];
  const read = async () => (runs = (await printed()).split(WAITING).slice(0, -1));
  return {
    child,
    until,
    /** The output of each finished run. */
    runs: read,
    /** Waits until the latest run's output passes a check, and returns that output. */
    async shows(holds, describe = () => holds) {
      const check = typeof holds === "function" ? holds : (output) => output.match(holds);
      for (const deadline = Date.now() + 30_000; Date.now() < deadline; await Bun.sleep(10))
        if ((await read()).length > 0 && check(runs.at(-1))) return runs.at(-1);
      throw new Error(`No run showed ${describe()}. The last one was:\n${runs.at(-1)}`);
    },
    /** Saves files, and returns the output of the next run that ends. */
    async saving(files) {
      const before = (await read()).length;
      project.write(files);
      while ((await read()).length === before) await Bun.sleep(10);
      return runs[before];
    },
    async [Symbol.asyncDispose]() {
      child.kill();
      await done;
    },
  };
}
