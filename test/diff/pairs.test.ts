import { expect, test } from "bun:test";
import { join } from "node:path";
import { once } from "../support/once.ts";
import { BINARY, CHECKOUT, Project } from "../support/project.ts";
import { BREAKS, SAFE } from "./pairs.ts";

const PAIRS = [...BREAKS, ...SAFE];
const manifest = JSON.stringify({
  name: "p",
  type: "module",
  version: "1.0.0",
  exports: { "./*": { types: "./types/*.d.ts" } },
});
const side = (folder, which) => ({
  [`${folder}/package.json`]: manifest,
  ...Object.fromEntries(
    PAIRS.map((pair, at) => [`${folder}/types/${at}.d.ts`, pair[which].replaceAll("E ", "export declare ")]),
  ),
});
const compared = once(async () => {
  const project = new Project({ ...side("old", 0), ...side("new", 1) });
  await project.exec([BINARY, "diff", "../old", "--no-tests", "--json", "../diff.json"], { cwd: "new" });
  const { changes } = JSON.parse(project.read("diff.json"));
  const changesOf = (at) => changes.filter(({ from }) => from === `p/${at}`);
  return { project, changesOf, proofOf: (at) => changesOf(at).find(({ proof }) => proof)?.proof };
});

/** The numbers of the breaks whose programs the compiler's own command refuses. */
async function refusedIn(folder) {
  const { project, proofOf } = await compared();
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "preserve",
    target: "esnext",
    skipLibCheck: true,
    types: [],
  };
  project.write({
    [`${folder}/tsconfig.json`]: JSON.stringify({ compilerOptions, include: ["uses"] }),
    ...Object.fromEntries(BREAKS.map((_, at) => [`${folder}/uses/${at}.ts`, proofOf(at) ?? ""])),
  });
  const { stdout } = await project.exec([process.execPath, join(CHECKOUT, "node_modules/typescript/bin/tsc")], {
    cwd: folder,
  });
  return new Set([...stdout.matchAll(/^uses\/(\d+)\.ts/gm)].map(([, at]) => Number(at)));
}
const refused = once(async () => ({ before: await refusedIn("old"), after: await refusedIn("new") }));

test.each(BREAKS.map(([before, after], at) => [before, after, at]))("major: %s → %s", async (_, __, at) => {
  const { changesOf, proofOf } = await compared();
  const { before, after } = await refused();
  expect(changesOf(at)).toContainEqual(expect.objectContaining({ level: "major", proof: expect.any(String) }));
  expect(before.has(at), `The base refuses ${proofOf(at)}`).toBe(false);
  expect(after.has(at), `Today's release accepts ${proofOf(at)}`).toBe(true);
});

test.each(SAFE.map((pair, at) => [...pair, BREAKS.length + at]))("%s → %s is %s", async (_, __, level, at) => {
  const found = (await compared()).changesOf(at);
  expect(found[0]?.level, JSON.stringify(found)).toBe(level);
});
