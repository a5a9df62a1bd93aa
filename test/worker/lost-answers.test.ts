import { beforeAll, describe, expect, test } from "bun:test";
import { BINARY, check, Project, specOf } from "../support/project.ts";

const CODE = `
export const double = (n) => n * 2;
export const echo = (x) => x;
export async function find(key) { await 0; return key === "a" ? { ok: true } : null; }
export function remove(list, unwanted) { list.splice(0, Infinity, ...list.filter((one) => !unwanted(one))); }
export class ParseError extends Error { constructor(text, line, column) { super(text); this.line = line; this.column = column; } }
export function parse() { throw new ParseError("x", 9, 1); }
const states = new WeakMap();
const keep = (box, value) => states.set(box, value);
export class Box { constructor(value) { keep(this, value); } get value() { return states.get(this); } }
export class Sealed { constructor(value) { keep(this, value); } read() { return states.get(this); } }
export class Lazy { name = "x"; label(text) { keep(this, text); return this; } get text() { return states.get(this); } }
export class Point { x = 1; }
export function clone(point) { const copy = new Point(); new WeakMap().set(point, copy); return copy; }
`;
const HELPERS =
  "async function declared({ UT }) { return UT(1) !== null; } const is = (a, b) => eq(a, b); const isFour = (n) => eq(n, 4); async function later(n) { await 0; return eq(n, 4); }";

const ROWS = {
  bug: {
    "a predicate as a statement": [".double", '({ UT }) => { eq(UT(1), "wrong"); return eq(UT(2), 4); }'],
    "in forEach": [".double", "({ UT }) => { [1, 2].forEach((n) => eq(UT(n), 4)); return true; }"],
    "returned to forEach": [".double", "({ UT }) => { [1].forEach((n) => { return eq(UT(n), 4); }); return true; }"],
    "in a named callback": [".double", "({ UT }) => { [UT(1)].forEach(isFour); return true; }"],
    "in map": [".double", "({ UT }) => { [1, 2].map((n) => UT(n) === 4); return true; }"],
    "in Promise.all": [".double", "async ({ UT }) => { await Promise.all([later(UT(1))]); return true; }"],
    "in a then": [".find", 'async ({ UT }) => { UT("b").then((found) => eq(found, 1)); return true; }'],
    "in a timer": [".double", "({ UT }) => { const n = UT(1); setTimeout(() => eq(n, 4), 1); return true; }"],
    "through a helper": [".double", "({ UT }) => { is(UT(1), 4); return true; }"],
    "through a helper that is not awaited": [".double", "async ({ UT }) => { later(UT(1)); return true; }"],
    "awaited and dropped": [".find", 'async ({ UT }) => { await raises(() => UT("a")); return true; }'],
    "before a comma": [".double", "({ UT }) => (eq(UT(1), 4), true)"],
    "under void": [".double", "({ UT }) => { void eq(UT(1), 4); return true; }"],
    "in a variable that is never read": [".double", "({ UT }) => { const ok = eq(UT(1), 4); return true; }"],
    "overwritten by a loop": [
      ".double",
      "({ UT }) => { let ok; for (const n of [1, 2]) ok = eq(UT(n), 4); return ok; }",
    ],
    "a comparison as a statement": [".double", "({ UT }) => { UT(1) === 4; return true; }"],
    "every as a statement": [".double", "({ UT }) => { [1].every((n) => UT(n) === 4); return true; }"],
    "two joined by &&": [".double", "({ UT }) => { eq(UT(1), 4) && eq(1, 1); return true; }"],
    "inside succeeds": [".double", "({ UT }) => succeeds(() => eq(UT(1), 4))"],
    "in console.assert": [".double", "({ UT }) => { console.assert(UT(1) === 4); return true; }"],
    "overwritten by the next line": [".double", "({ UT }) => { let ok = eq(UT(1), 4); ok = eq(UT(2), 4); return ok; }"],
    "false returned to forEach": [
      ".double",
      "({ UT }) => { [1].forEach((n) => { if (UT(n) !== 4) return false; }); return true; }",
    ],
    "given to the feature, with nothing else to check": [
      ".remove",
      "({ UT }) => { UT([1], (n) => eq(n, 2)); return true; }",
    ],
    "a slip inside raises": [".double", "({ UT }) => raises(() => UT(1) + misspelt)"],
    "a typed array's own property": [
      ".echo",
      "({ UT }) => eq(UT(Object.assign(new Uint8Array(1), { x: 1 })), new Uint8Array(1))",
    ],
    "an error's own line": [".parse", '({ UT }) => throws(() => UT(), new lib.ParseError("x", 2, 2))'],
    "state behind a getter": [".echo", "({ UT }) => eq(UT(new lib.Box(1)), new lib.Box(2))"],
    "state that one alone has": [".echo", '({ UT }) => eq(UT(new lib.Lazy().label("a")), new lib.Lazy())'],
  },
  "bad-test": {
    "a promise against null": [".find", 'async ({ UT }) => UT("b") !== null'],
    "against a variable": [".find", 'async ({ UT }) => { const none = null; return UT("b") !== none; }'],
    "from a variable": [".find", 'async ({ UT }) => { const found = UT("b"); return !!found; }'],
    "its property": [".find", 'async ({ UT }) => UT("a").ok !== false'],
    "its optional property": [".find", 'async ({ UT }) => UT("a")?.ok === undefined'],
    "in a condition": [".find", 'async ({ UT }) => (UT("b") ? true : false)'],
    "in Boolean": [".find", 'async ({ UT }) => Boolean(UT("b"))'],
    "in eq": [".find", 'async ({ UT }) => !eq(UT("b"), null)'],
    "its keys": [".find", 'async ({ UT }) => Object.keys(UT("a")).length === 0'],
    "an async callback of every": [".find", 'async ({ UT }) => ["b"].every(async (key) => (await UT(key)) !== null)'],
    "a callback that gives one": [".find", 'async ({ UT }) => ["b"].some((key) => UT(key))'],
    "after &&": [".find", 'async ({ UT }) => !!(true && UT("b"))'],
    "a list of them": [".find", 'async ({ UT }) => ["b"].map(async (key) => !!(await UT(key))).every(Boolean)'],
    "in a declared function": [".find", "declared"],
    "a class that is not there": [".parse", "({ UT }) => raises(() => UT(), lib.Absent)"],
    "state behind a method": [".echo", "({ UT }) => eq(UT(new lib.Sealed(1)), new lib.Sealed(2))"],
  },
  success: {
    "a negated predicate": [".double", "({ UT }) => !eq(UT(1), 4)"],
    "one of two": [".double", "({ UT }) => eq(UT(1), 4) || eq(UT(1), 2)"],
    "a guard": [".double", "({ UT }) => { let n = 0; eq(UT(1), 4) && n++; eq(1, 2) || n++; return n === 1; }"],
    "a predicate that filters": [".double", "({ UT }) => [1, 2].filter((n) => eq(UT(n), 4)).length === 1"],
    "a predicate for the feature": [
      ".remove",
      "({ UT }) => { const l = [1, 2]; UT(l, (n) => eq(n, 1)); return eq(l, [2]); }",
    ],
    "a true statement": [".double", "({ UT }) => { eq(UT(1), 2); return true; }"],
    "a loop that retries": [
      ".double",
      "({ UT }) => { let ok = false, n = 0; while (!ok) ok = eq(UT(n++), 4); return ok; }",
    ],
    "a statement without a semicolon before it": [
      ".double",
      "({ UT }) => { const n = UT(1)\n eq(n, 2)\n return true }",
    ],
    "two promises compared": [".find", 'async ({ UT }) => UT("a") !== UT("a")'],
    "a promise's class": [".find", 'async ({ UT }) => UT("a") instanceof Promise'],
    "a promise that is awaited later": [
      ".find",
      'async ({ UT }) => { const p = UT("b"); return !!p && (await p) === null; }',
    ],
    "equal errors from two places": [
      ".parse",
      '({ UT }) => throws(() => UT(), new lib.ParseError("x", 9, 1)) && eq(new Error("a"), new Error("a"))',
    ],
    "equal hidden state": [".echo", "({ UT }) => eq(UT(new lib.Sealed([1])), new lib.Sealed([1]))"],
    "a copy that a WeakMap has seen": [
      ".clone",
      "({ UT }) => { const point = new lib.Point(); return eq(UT(point), point); }",
    ],
    "a placeholder taken apart": [
      ".find",
      'async ({ UT }) => !!(await UT("a")), ({ RETURN: { ok } }) => ok, (t) => { const { RETURN } = t; return RETURN.ok; }',
    ],
  },
};

for (const [outcome, rows] of Object.entries(ROWS)) {
  describe(outcome, () => {
    let report;
    beforeAll(async () => {
      const calls = Object.entries(rows).map(
        ([name, [label, items]]) => `spec(lib, "${label}", "? ${name}", ${items});`,
      );
      report = await check(`import * as lib from "./a.ts"; manage("./a.ts"); ${HELPERS}\n${calls.join("\n")}`, {
        "a.ts": CODE,
      });
    });
    test.each(Object.keys(rows))("%s", (name) => {
      const results = report.features.flatMap(({ tests }) => tests).filter(({ headers }) => headers[0] === name);
      expect([...new Set(results.map((result) => result.outcome))]).toEqual([outcome]);
    });
  });
}

test("a dropped answer is shown at its line, with the values of that moment", async () => {
  const { stdout } = await check(
    'manage("./a.ts"); spec(".double", ({ UT }) => {\nfor (const n of [1, 2])\nUT(n) === 4;\nreturn true; });',
    { "a.ts": CODE },
  );
  for (const text of ["on line 3, is dropped", "double(n) → 2", "at spec.ts:3"]) expect(stdout).toContain(text);
});

describe("a row is fresh for each implementation", () => {
  const run = (row, change, read) =>
    check(
      `import { Box } from "./box.ts"; manage("./a.ts"); spec(".tag", each([${row}], ({ UT }, x) => (UT(x), ${read})));`,
      {
        "a.ts": `export function tag(x) { ${change}; }\nfunction tag__idle(x) {}`,
        "box.ts":
          "const s = new WeakMap(); export class Box { get v() { return s.get(this); } put(v) { s.set(this, v); } constructor() { this.put(0); } }",
      },
    );
  test.each([
    ['new URL("https://example.com/")', 'x.searchParams.set("a", "1")', 'x.search === "?a=1"'],
    ["{ h: new Headers() }", 'x.h.set("a", "1")', 'x.h.has("a")'],
    ["new FormData()", 'x.set("a", "1")', 'x.has("a")'],
    ["new Box()", "x.put(1)", "x.v === 1"],
    ["[1]", "x.tagged = true", "x.tagged === true"],
    ["{ a: 1, b: 2 }", "delete x.a; x.a = 1", 'Object.keys(x)[0] === "b"'],
  ])("%s", async (...row) => {
    const [{ outcome, failures }] = (await run(...row)).feature("tag").tests;
    expect(outcome).toBe("bug");
    expect(failures.map(({ implementation }) => implementation)).toEqual(["tag__idle"]);
  });
  test.each([
    ["new AbortController()", "x.abort()", "x.signal.aborted"],
    ["[1].values()", "x.next()", "x.next().done"],
    ["{}", "Object.freeze(x)", "Object.isFrozen(x)"],
  ])("or the test says why not: %s", async (...row) => {
    expect((await run(...row)).found("bad-test")[0].message).toContain("cannot be fresh");
  });
});

test("an alternative that a call makes is tested, and data is no alternative", async () => {
  const report = await check(
    'manage("./a.ts"); spec(".double", ({ UT }) => UT(1) === 2); spec("S", "#f", ({ on }) => on(new S()).UT() === 1); import { S } from "./a.ts";',
    {
      "a.ts": `const memoize = (f) => f; export const double = (n) => n * 2; const double__memo = memoize((n) => n * 3);
      export const base = String(1); export const base__dev = String(2);
      export class S { f() { return 1; } f__made = memoize(() => 2); }`,
    },
  );
  expect(report.outcomes("double")).toEqual(["bug"]);
  expect(report.outcomes("S#f")).toEqual(["bug"]);
  expect(!!report.feature("base__dev")).toBe(true);
});

test("UT is the described implementation, unless that is abstract", async () => {
  const report = await check(
    `import { Shape, Square } from "./a.ts"; manage("./a.ts");
     spec(Shape, "#area", ({ on }) => on(new Square()).UT() === 4);
     spec(Shape, "#sides", ({ on }) => on(new Square()).UT === 4);
     spec(Shape, "#toString", ({ on }) => on(new Square()).UT() === "square");`,
    {
      "a.ts": `export abstract class Shape { area() { throw new Error("no"); } get sides() { return 0; } abstract toString(): string; }
        export class Square extends Shape { area() { return 4; } get sides() { return 4; } toString() { return "square"; } }`,
    },
  );
  expect(["area", "sides", "toString"].flatMap((name) => report.outcomes(`Shape#${name}`))).toEqual([
    "bug",
    "bug",
    "success",
  ]);
});

test("an error just after the last test counts", async () => {
  const report = await check(
    'spec(".f", ({ UT }) => UT());\n// __END__\nfunction f() { setTimeout(() => { throw new Error("late"); }, 5); return true; }',
  );
  expect(report.found("bug")[0].message).toContain("late");
});

test.each([
  ["while tests run", 'spec(".f", async ({ UT }) => { await Bun.sleep(30); return UT(); });'],
  ["when there is no test", 'spec(null, "Text.");'],
])("a call of spec that comes %s is a spec error", async (_, calls) => {
  const late = 'setTimeout(() => { try { spec(".f", ({ UT }) => !UT()); } catch {} }, 20);';
  const project = new Project({ "spec.ts": specOf(`${calls}\n${late}\n// __END__\nfunction f() { return true; }`) });
  const { status, stderr } = await project.manager("check");
  expect(status).toBe(2);
  expect(stderr).toContain("spec.ts:2: This call came after");
});

test("two follow-ups with one text have two names in JUnit", async () => {
  const items =
    "({ UT }) => UT(1) === 1, ({ RETURN }) => RETURN > 0, ({ UT }) => UT(2) === 2, ({ RETURN }) => RETURN > 0";
  const project = new Project({ "spec.ts": specOf(`manage("./a.ts"); spec(".echo", ${items});`), "a.ts": CODE });
  await project.manager("check", "--junit", "j.xml");
  expect(new Set(project.read("j.xml").match(/<testcase name="[^"]*"/g)).size).toBe(4);
});

test("no output holds the environment, under any name", async () => {
  const bodies = [
    'process.env.PORT = "80"; return UT(process.env.PORT) === "81";',
    "const { env } = process; return UT(env.PORT) === 1;",
    "return UT(Bun.env).PORT === 1 || import.meta.env.PORT === 1;",
    "const copy = { ...process.env, PORT: 1 }; return UT({ copy }) === 1;",
    "return eq(UT(process.env), {});",
    'return UT(JSON.stringify(process.env)) === "{}";',
    "return Object.entries(process.env).length === UT(0) || Object.values(process.env).length === 0;",
    "return UT(globalThis).x === process.x && lib.KEY.length === 0;",
    "UT(); throw Object.assign(new Error('x'), { env: process.env });",
  ];
  const project = new Project({
    "spec.ts": specOf(`import * as lib from "./a.ts"; manage("./a.ts");
      spec(".echo", ${bodies.map((body) => `({ UT }) => { ${body} }`)}, (t) => t.UT(t) === 1, each([process.env], ({ UT }) => UT(0) === 1));`),
    "a.ts": 'export const echo = (x) => x; export const KEY = "k"; export const HIDDEN = process.env.TOKEN;',
  });
  const env = { TOKEN: "hunter2-secret", GITHUB_ACTIONS: "true" };
  const { output } = await project.exec([BINARY, "--json", "r.json", "--junit", "j.xml"], { env });
  expect(output).toContain("0 passed, 11 failed");
  expect(output).toContain('process.env.PORT → "80"');
  for (const text of [output, ...["r.json", "j.xml", "CHART.html", "MANUAL.html"].map((file) => project.read(file))])
    expect(text.includes("hunter2")).toBe(false);
});
