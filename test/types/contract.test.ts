import { expect, test } from "bun:test";
import { Project } from "../support/project.ts";
import { typeErrors } from "../support/types.ts";

const FILES = {
  "src/stack.ts": `export class Stack<T = unknown> {
  #items: T[] = [];
  static full(): Stack<number> { const stack = new Stack<number>(); stack.push(1); stack.push(2); return stack; }
  push(item: T): number { if (this.#items.length > 1) throw new RangeError("It is full."); return this.#items.push(item); }
  pop(): T | undefined { return this.#items.pop(); }
  [Symbol.iterator](): Iterator<T> { return this.#items.values(); }
}`,
  "src/text.ts": `export const STOP_WORDS = new Set(["the"]);
export function slugify(title: string): string { return title.normalize("NFD").replace(/\\p{M}/gu, "").toLowerCase().replace(/\\W+/g, "-"); }`,
};
const HEAD = `/// <reference path="./manager.d.ts" />
import { spec, manage, config, example, each, eq, raises, error, code, hide, setup } from "manager";
import { Stack } from "./src/stack.ts";
import * as text from "./src/text.ts";
`;

async function projectWith(body) {
  const project = new Project({ ...FILES, "spec.ts": HEAD + body });
  await project.manager("init");
  return project;
}

test("a typed spec checks under strict, and passes", async () => {
  const project = await projectWith(`config({ title: "Toolbox" });
manage("./src");
spec("=Getting started", "Toolbox has a {Stack} and {text helpers, https://example.com/text}.", code\`import { Stack } from "toolbox";\`);
spec(Stack, "#push",
  { "(item)": [Number, error(RangeError)] },
  "Puts \`item\` on top and returns the new size. See {#pop}.",
  "! Developers only: the size is cached.",
  "? On an empty stack",
  ({ on }) => on(new Stack<string>()).UT("a") === 1,
  ({ RECEIVER }) => eq([...RECEIVER], ["a"]),
  "? On a full stack",
  ({ on }) => raises(() => on(Stack.full()).UT(0), RangeError, { message: /full/ }),
  ({ on }) => on(new Stack<string>()).BM("a"),
);
spec(text, ".slugify",
  "Turns a title into a URL path segment.",
  example(({ UT }) => UT("Hello, World") === "hello-world"),
  each([["", ""], ["Été", "ete"]], ({ UT }, [title, slug]) => UT(title) === slug),
  ({ BM }) => BM("A fairly long title"),
);
hide(spec(text, "::STOP_WORDS", ({ UT }) => UT.has("the")));`);
  const report = await project.report("check");
  expect(await typeErrors(project)).toBe("");
  expect(report.status).toBe(0);
  expect(report.found("bad-doc")).toEqual([]);
  expect(report.stdout).toContain("7 passed");
});

test("misuse does not check, and a label that is yet to be written does", async () => {
  const misuses = [
    'spec(text, ".slugify", ({ UT }) => UT(1) === "");',
    'spec(text, ".slugify", ({ BM }) => BM(1));',
    'spec(text, ".slugify", ({ UT }) => UT("a"));',
    'spec(text, ".slugify", example(({ UT }) => UT(1) === ""));',
    'spec(text, ".slugify", each([1], ({ UT }, row) => UT(row) === ""));',
    'spec(Stack, "#push", ({ on }) => on([1]).UT(1) === 1);',
    'spec(Stack, "#push", ({ on }) => on(new Stack<string>()).UT(1) === 1);',
    'spec(Stack, "#push", ({ UT }) => UT(1) === 1);',
    "spec(null, 3);",
    "setup(() => 1).value.length;",
  ];
  const body = `${misuses.map((line) => `// @ts-expect-error\n${line}`).join("\n")}\nspec(Stack, "#peek", ({ on }) => on(new Stack()).UT() === undefined);`;
  expect(await typeErrors(await projectWith(body))).toBe("");
});
