import { expect, test } from "bun:test";
import { check } from "../support/project.ts";

async function resultOf(item, code) {
  const report = await check(`spec(".f", ${item});\n// __END__\n${code}`);
  const [result] = report.feature("f").tests;
  const [failure] = result.failures;
  return {
    ...result,
    ...failure,
    operands: Object.fromEntries(failure?.operands.map(({ text, value }) => [text, value]) ?? []),
    printed: report.stdout,
  };
}

test("an awaited value is shown", async () => {
  const { outcome, expression, operands } = await resultOf(
    "async ({ UT }) => (await UT(2)) === 3",
    "async function f(n) { return n * 2; }",
  );
  expect(outcome).toBe("bug");
  expect(expression).toBe("(await f(2)) === 3");
  expect(operands["await f(2)"]).toBe("4");
});

test("odd values are all printed", async () => {
  const { operands } = await resultOf(
    "({ UT }) => UT() === 1",
    `function f() {
    const o = { big: 10n, sign: Symbol("s"), bare: Object.assign(Object.create(null), { k: 1 }), get trap() { throw new Error("trap"); } };
    return (o.self = o);
  }`,
  );
  for (const part of ["10n", "Symbol(s)", "k: 1", "trap", "Circular"]) expect(operands["f()"]).toContain(part);
});

test("typeof keeps its meaning", async () => {
  expect(
    (await resultOf(`({ UT }) => typeof notDeclared === "undefined" && UT() === 1`, "function f() { return 1; }"))
      .outcome,
  ).toBe("success");
});

test("an operand is shown as it was passed", async () => {
  const { operands } = await resultOf(
    "({ UT }) => { const xs = [1, 2]; return UT(xs) === 9; }",
    "function f(xs) { return xs.splice(0).length; }",
  );
  expect(operands).toEqual({ xs: "[1, 2]", "f(xs)": "2" });
});

test("this is kept", async () => {
  expect(
    (await resultOf(`({ UT }) => ({ k: 4, m() { return this.k } })["m"]() === UT()`, "function f() { return 4; }"))
      .outcome,
  ).toBe("success");
});

test("no operand runs twice, and short-circuits hold", async () => {
  const { operands, output } = await resultOf(
    "({ UT }) => UT() === 5 && UT() === 6",
    'let n = 0; function f() { console.log("call"); return ++n; }',
  );
  expect(operands).toEqual({ "f()": "1" });
  expect(output).toBe("call\n");
});

test("eq and long strings get a diff", async () => {
  const objects = await resultOf("({ UT }) => eq(UT(), { a: 1, b: 3 })", "function f() { return { a: 1, b: 2 }; }");
  expect(objects.diff.filter((line) => /^[-+]/.test(line))).toEqual(["-  b: 3,", "+  b: 2,"]);
  const texts = await resultOf(
    '({ UT }) => UT() === "x".repeat(90) + "a"',
    'function f() { return "x".repeat(90) + "b"; }',
  );
  expect(texts.diff[0]).toContain("index 90");
});

test("a backtrace has true lines, and none of Manager's frames", async () => {
  const { backtrace, printed } = await resultOf(
    "({ UT }) => UT() === 1",
    'function f() {\n  throw new Error("no");\n}',
  );
  expect(backtrace.map(({ file, line }) => `${file}:${line}`)).toEqual(["spec.ts:4", "spec.ts:1"]);
  expect(printed).toContain("at f (spec.ts:4)");
});
