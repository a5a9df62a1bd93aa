import { expect, test } from "bun:test";
import { Project, specOf } from "../support/project.ts";

const FILES = {
  "src/a.ts": "export function twice() {} export function f() {} export function f__alt() {}",
  "src/b.ts": "export function twice() {}",
  "broken.ts": "\n\nlet = = 1;",
};

// Each stands on line 2 of a spec. After it comes what the error has to say.
const ERRORS = [
  ["spec(null, undefined)", "undefined is not an item"],
  ["spec(null, 3)", "3 is not an item"],
  ['spec(".f", true)', "A test is a function"],
  ['spec(null, [["a"], "b"])', "is not a table"],
  ['spec(".f", { "()": 3 })', "The signature () cannot give 3"],
  ['spec("f", "Text.")', "is a label"],
  ['spec(undefined, "#m")', "The owner is undefined"],
  ['spec("#m")', "its owner is no class"],
  ['spec("=a=b")', "is not a section header"],
  ['spec("=A"); spec("=B"); spec("=A")', "same title as its sibling"],
  ['spec(null, coda, "Text.")', "An item follows coda"],
  ['hide(move(spec(".f")))', "both hidden and moved"],
  ['hide(spec(".f")); move(spec(".f"))', "both hidden and moved"],
  ['spec(".f", "!! tag: Text.")', "section of the main context"],
  ['spec(".f__alt")', "Describe .f"],
  ['spec(".twice")', "src/a.ts:1 and in src/b.ts:1"],
  ['spec(".f", each([], () => true))', "at least one row"],
  ['spec(null, page("./gone.md"))', "no such file"],
  ['manage("./scr")', "Did you mean src?"],
  ['manage("./src/*.py")', "matches no source file"],
  ['packageJson("./gone.json")', "There is no gone.json"],
  ["config({ titel: 1 })", "Did you mean title?"],
  ["config({ timeout: -1 })", "a number of milliseconds"],
  ['import "./gone.ts"', "Cannot find ./gone.ts"],
  ['import "not-installed"', "Install the package"],
  ['import { g } from "./src/a.ts"; g()', "does not export g"],
  ["spec(null, (", "Syntax error"],
  ['throw new Error("at load")', "at load"],
];

test.concurrent.each(ERRORS)("%s", async (line, said) => {
  const { status, stderr, stdout } = await new Project({
    ...FILES,
    "spec.ts": specOf(`manage("./src");\n${line}`),
  }).manager();
  const [cause, fix] = stderr.split("\n");
  expect(status).toBe(2);
  expect(stdout).toBe("");
  expect(stderr).toContain(said);
  expect(cause).toContain("spec.ts:2: ");
  expect(fix).toMatch(/^ +\S/);
});

test.each(['manage("./broken.ts")', 'import "./broken.ts"'])(
  "%s names the file with the syntax error",
  async (line) => {
    const { status, stderr } = await new Project({ ...FILES, "spec.ts": specOf(line) }).manager();
    expect(status).toBe(2);
    expect(stderr).toContain("broken.ts:3: Syntax error");
  },
);

test("a spec that describes nothing does not pass", async () => {
  const { status, stderr } = await new Project({ "spec.ts": "" }).manager();
  expect(status).toBe(2);
  expect(stderr).toContain("describes nothing");
});
