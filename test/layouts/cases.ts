// The faults that need a real tool to show, beyond those that the matrix has for every layout.
import { expect, test } from "bun:test";
import { lastLine, observed } from "../support/packages.ts";
import { installed, WITH_PNPM } from "./install.ts";
import { LAYOUTS } from "./layouts.ts";

/** Without the example, only the suite can notice a change. */
async function diffAfter(name, edit) {
  const layout = LAYOUTS[name];
  const library = layout.files[layout.library].replace("@example", "Example:");
  const { project } = await installed({ ...layout, files: { ...layout.files, [layout.library]: library } });
  project.write({ [layout.library]: edit(library) });
  return observed(project, ["diff"], { cwd: layout.folder, env: WITH_PNPM });
}

test.concurrent.each([
  "a script that lints first",
  "Mocha on CommonJS",
  "Jest with TypeScript",
  "a pnpm workspace with the script at the root, run from a package",
])("diff fails on a test that now throws, with %s", async (name) => {
  expect(await diffAfter(name, (code) => code.replace("  return", '  JSON.parse("{");\n  return'))).toMatchObject({
    status: 1,
    changed: [],
    stdout: expect.stringMatching(/^Major[^]*SyntaxError/),
  });
});

test.concurrent("diff leaves tape's tests unchecked if ESLint now fails", async () => {
  const { status, stdout } = await diffAfter("a script that lints first", (code) => `var unused;\n${code}`);
  expect({ status, stdout, verdict: lastLine(stdout) }).toEqual({
    status: 0,
    stdout: expect.stringMatching(/Unchecked +npm test: A step of it that runs no test fails.*no-var/),
    verdict: "Passed, with 1 unchecked.",
  });
});
