// Runs each command that executes a project's code on each layout: healthy, with a wrong result, and broken on import.
// `bun run test:layouts` runs this file. Its name keeps it out of `bun run test`.
import { expect, test } from "bun:test";
import { join } from "node:path";
import { withChanges } from "../support/fingerprint.ts";
import { BINARY } from "../support/project.ts";
import { watching } from "../support/watching.ts";
import { installed, WITH_PNPM } from "./install.ts";
import { LAYOUTS } from "./layouts.ts";

/** How the library's text is changed for each state. */
const STATES = {
  healthy: (code) => `${code}// Today's code is not the release's.\n`,
  "with a wrong result": (code) => code.replace("* 2", "* 3"),
  "throwing on import": (code) => `JSON.parse("{");\n${code}`,
};

function commandsOf(project, { folder = ".", packed = folder }) {
  return {
    mutate: { args: ["mutate", "--odir", join(project.path(".."), "../out")] },
    "diff with a tag": { args: ["diff"] },
    "diff with a folder": { args: ["diff", project.path(join("../old", folder))] },
    "diff with a tarball": { args: ["diff", project.path("../lib-1.0.0.tgz")], cwd: packed },
    "hook run": { args: ["hook", "run"] },
  };
}

/** What a run comes to. `cause` is what a command that cannot do its job has to say. */
function verdictOf({ status, output }, cause) {
  const last = output.trimEnd().split("\n").at(-1);
  if (status === 0) return last.startsWith("Passed") ? last : output;
  if (/^Passed|a fault in Manager/m.test(output)) return output;
  return status === 2 && cause?.test(output) ? "names the cause" : "does not pass";
}

test.concurrent.each(Object.entries(LAYOUTS))("%s", async (_, layout) => {
  const { project, shell } = await installed(layout);
  const { folder = ".", library, cannot = {}, packsNoSuite } = layout;
  const around = project.path("..");
  const options = { cwd: folder, env: WITH_PNPM };
  const released = project.read(library);
  const [found, expected] = [{}, {}];
  const record = (command, state, run) => {
    const cause = state === "healthy" ? cannot[command] : undefined;
    const passing = packsNoSuite && command === "diff with a tarball" ? "Passed, with 1 unchecked." : "Passed";
    const ifHealthy = cause ? "names the cause" : passing;
    const wanted = state === "healthy" ? ifHealthy : "does not pass";
    const cell = `${command}, ${state}`;
    found[cell] = { verdict: verdictOf(run, cause) === wanted ? wanted : run.output, changed: run.changed };
    expected[cell] = { verdict: wanted, changed: [] };
  };

  // `check` runs the project's own script in place, so it may write what that script writes.
  const script = await withChanges(around, () => shell(`npm test || npm --prefix ${project.folder} test`, folder));
  const beyondScript = (changed) => changed.filter((path) => !script.changed.includes(path));
  for (const [state, edit] of Object.entries(STATES)) {
    project.write({ [library]: edit(released) });
    await shell("git add .");
    for (const [name, { args, cwd = folder }] of Object.entries(commandsOf(project, layout))) {
      const run = await withChanges(around, () => project.exec([BINARY, ...args], { ...options, cwd }));
      record(name, state, run);
    }
    const run = await withChanges(around, () => project.exec([BINARY, "check"], options));
    record("check", state, { ...run, changed: beyondScript(run.changed) });
  }

  project.write({ [library]: released });
  await using watcher = watching(project, options);
  await watcher.shows(/^Passed$/m);
  for (const [state, edit] of Object.entries(STATES)) {
    const { output, changed } = await withChanges(around, async () => ({
      output: await watcher.saving({ [library]: edit(released) }),
    }));
    const others = beyondScript(changed).filter((path) => path !== join("project", library));
    record("check --watch", state, { status: /^Passed/m.test(output) ? 0 : 1, output, changed: others });
  }
  expect(found).toEqual(expected);
});
