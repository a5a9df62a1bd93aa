import { expect, test } from "bun:test";
import { join } from "node:path";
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
const project = new Project({ ...side("old", 0), ...side("new", 1) });
await project.exec([BINARY, "diff", "../old", "--no-tests", "--json", "../diff.json"], { cwd: "new" });
const { changes } = JSON.parse(project.read("diff.json"));
const changesOf = (at) => changes.filter(({ from }) => from === `p/${at}`);
const proofOf = (at) => changesOf(at).find(({ proof }) => proof)?.proof;

/** The numbers of the breaks whose programs the compiler's own command refuses. */
async function refusedIn(folder) {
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
const [refusedBefore, refusedAfter] = [await refusedIn("old"), await refusedIn("new")];

test.each(BREAKS.map(([before, after], at) => [before, after, at]))("major: %s → %s", (_, __, at) => {
  expect(changesOf(at)).toContainEqual(expect.objectContaining({ level: "major", proof: expect.any(String) }));
  expect([proofOf(at), refusedBefore.has(at), refusedAfter.has(at)]).toEqual([proofOf(at), false, true]);
});

test.each(SAFE.map((pair, at) => [...pair, BREAKS.length + at]))("%s → %s is %s", (_, __, level, at) => {
  const found = changesOf(at);
  expect([found[0]?.level, found]).toEqual([level, found]);
});
