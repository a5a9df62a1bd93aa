import { expect, test } from "bun:test";
import { once } from "../support/once.ts";
import { BINARY, Project, specOf } from "../support/project.ts";

const project = once(
  () =>
    new Project({
      "spec.ts": specOf(`spec("=Getting started", "Read on. ${"More words. ".repeat(80)}", "* An entry", [["a", "b"]]);
spec("Stack", "#push", "Puts an item on top.", "! A secret.", example(({ on }) => on(new Stack()).UT(1) === 1));
hide(spec("Stack", "#inner"));
// __END__
/** A pile. */
class Stack { push(item: number): number { require("node:fs").writeFileSync("ran", ""); } inner() {} /** Makes one. */ static of() {} }
class Queue { /** Joins the end. */ push() {} }`),
    }),
);
const show = async (...args) => (await project().manager("show", ...args)).output;

test.each([
  [["Stack"], ["A pile.", "Stack#push"], ["on top", "inner"]],
  [["Stack", "--all"], ["A pile.", "on top", "Makes one."], ["inner"]],
  [["Stack#push"], ["push(item: number): number", "on top", "new Stack().push(1) // => 1"], ["secret", "Joins"]],
  [["Stack.of"], ["Makes one."], []],
  [["push"], ["on top", "Joins the end."], []],
  [["Sta"], ["A pile."], []],
  [["getting started", "spec.ts"], ["1. Getting started", "• An entry", "a  b"], []],
  [["--list"], ["Getting started\n", "Queue#push\n"], ["inner"]],
  [["Stack#psuh"], ["Did you mean Stack#push"], []],
  [["pu"], ["Choose one: "], []],
  [[], ["no name to show"], []],
])("show %j", async (args, present, absent) => {
  const output = await show(...args);
  expect([...present, ...absent].filter((text) => output.includes(text))).toEqual(present);
  expect(project().has("ran")).toBe(false);
});

test("on a terminal the text is wrapped and coloured, and a long one is paged", async () => {
  const { stdout } = await project().exec([BINARY, "show", "Getting"], {
    terminal: true,
    env: { PAGER: "sed s/^/PAGED/" },
  });
  expect(stdout).toContain("PAGED\x1b[1m1. Getting started");
  expect(Math.max(...stdout.split("\n").map((line) => Bun.stringWidth(line)))).toBeLessThanOrEqual(60 + "PAGED".length);
});

test("with no name it prompts, and Tab completes", async () => {
  const { child, until, done } = project().start([BINARY, "show"], { terminal: true });
  await until(">> ");
  child.terminal.write("Queue#p");
  await until("Queue#p");
  child.terminal.write("\t");
  await until("ush");
  child.terminal.write("\r");
  await until("Joins the end");
  child.terminal.write("\r");
  expect((await done).status).toBe(0);
});
