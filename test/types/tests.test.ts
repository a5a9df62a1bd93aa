import { expect, test } from "bun:test";
import { Project } from "../support/project.ts";
import { describeRows } from "../support/rows.ts";

const lib = "export const label = (n: number): string => n.toFixed();";
const top = `import { expectTypeOf } from "vitest"; import assert from "node:assert"; import { right, wrong } from "./helper.ts";
const isWrong = (text: string): void => assert.equal(text, "WRONG");`;
const files = {
  "helper.ts": `import { expectTypeOf } from "vitest";
    export const right = ({ UT }: { UT(n: number): string }) => { expectTypeOf(UT(1)).toBeString(); };
    export const wrong = ({ UT }: { UT(n: number): string }) => { expectTypeOf(UT(1)).toBeNumber(); };`,
};
const of = (body) => [".label", `({ UT }) => { ${body} }`];
const WRONG_VALUES = [
  of('expectTypeOf(UT(1)).toBeString(); if (UT(1) !== "WRONG") return false;'),
  of("expectTypeOf(UT(1)).toBeString(); isWrong(UT(1));"),
  of("const checked = isWrong(UT(1)); expectTypeOf(checked).toBeVoid();"),
];
const ONLY_TYPES = [
  of("expectTypeOf(UT).returns.toBeString();"),
  of("\n// @ts-expect-error\nUT('a');\nUT(1);"),
  of("const box = {} as { get(): number }; const n = box.get(); expectTypeOf(UT(n)).toBeString();"),
  [".label", "right"],
];
const UNCALLED = [...of("expectTypeOf(UT(1)).toBeNumber;"), /not complete/];

describeRows(
  "with --typecheck",
  { lib, top, files, args: ["--typecheck"] },
  { success: ONLY_TYPES, bug: WRONG_VALUES, "bad-test": [[".label", "wrong", /Type error/], UNCALLED] },
);
describeRows("without it", { lib, top, files }, { skipped: ONLY_TYPES, bug: WRONG_VALUES, "bad-test": [UNCALLED] });

const SPEC = `import { spec } from "manager"; import { expectTypeOf } from "vitest";
spec("=Types", () => { expectTypeOf(1).toBeNumber(); }, () => { expectTypeOf(1).toBeString(); });`;
test.each([
  ["on one line", {}, "success", "Type error"],
  ["under noCheck", { "tsconfig.json": '{ "compilerOptions": { "noCheck": true } }' }, "success", "Type error"],
  ["under @ts-nocheck", { "spec.ts": `// @ts-nocheck\n${SPEC}` }, "bad-test", "@ts-nocheck"],
  ["with a misspelt extends", { "tsconfig.json": '{ "extends": "./bsae.json" }' }, "bad-test", "bsae.json"],
])("a right and a wrong test of types %s", async (_, more, first, message) => {
  const { sections } = await new Project({ "spec.ts": SPEC, ...more }).linkPackages().report("check", "--typecheck");
  expect(sections.flatMap(({ tests }) => tests)).toMatchObject([
    { outcome: first },
    { outcome: "bad-test", message: expect.stringContaining(message) },
  ]);
});
