import { beforeAll, describe, expect, test } from "bun:test";
import { check } from "../support/project.ts";

const CODE = `
export const echo = (x) => x;
export function fail() { throw new RangeError("no"); }
export async function later(x) { await 0; return x; }
export function say(text) { console.log(text); process.stdout.write("!"); return 1; }
export function stray() { Promise.reject(new Error("stray")); return 1; }
export const LIMIT = 3;
export class Box { #v; size = 1; constructor(v) { this.#v = v; } get v() { return this.#v; } set v(v) { this.#v = v; } put(v) { this.#v = v; return this; } }
export function pair(x) { return x; }
export function pair__off(x) { return x + 1; }
`;

// Each row is the owner and label, the items, and the outcomes of their tests.
const ROWS = {
  "Bad test": {
    "it never exercises the feature": [".echo", "() => true", "bad-test"],
    "it takes UT and does not call it": [".echo", "({ UT }) => typeof UT === 'function'", "bad-test"],
    "it short-circuits past the exercise": [".echo", "({ UT }) => true || UT(1)", "bad-test"],
    "it takes a constant and ignores it": ["::LIMIT", "({ UT }) => true", "bad-test"],
    "it throws before the exercise": [".echo", "({ UT }) => UT(missing) === 1", "bad-test"],
    "raises catches what came before the exercise": [".fail", "({ UT }) => raises(() => UT(missing))", "bad-test"],
    "its answer is truthy but not true": [".echo", "({ UT }) => UT(1)", "bad-test"],
    "the exercise gave a promise and the test did not": [".later", "({ UT }) => UT(1) !== 2", "bad-test"],
    "it does not await a predicate": [".later", "async ({ UT }) => !!raises(() => UT(1))", "bad-test"],
    "it reads RETURN before its own exercise": [
      ".echo",
      "({ UT }) => UT(1) === 1, ({ UT, RETURN }) => UT(1) === RETURN",
      "success",
      "bad-test",
    ],
    "a setup fails": [".echo", "setup(() => { throw 1; }), ({ UT }) => UT(true), teardown", "bad-test"],
    "a setup is not active": [".echo", "({ UT }) => UT(idle.value) === 1", "bad-test"],
    "a test cannot catch its own rejection": [".echo", "({ UT }) => raises(() => UT(1) + idle.value)", "bad-test"],
    "expr cannot be parsed": [".echo", "({ UT }) => UT(expr('1 +')) === 1", "bad-test"],
    "expr cannot be evaluated": [".echo", "({ UT }) => UT(1) === expr('nowhere')", "bad-test"],
    "a constant is benchmarked": ["::LIMIT", "({ BM }) => BM()", "bad-test"],
    "eq cannot see the state": [
      ".echo",
      "({ UT }) => eq(UT(Promise.resolve(1) && new WeakMap()), new WeakMap())",
      "bad-test",
    ],
    "a method is called without a receiver": ["Box#put", "({ UT }) => UT(1) === 1", "bad-test"],
  },
  Untestable: {
    "the feature is unimplemented": [".absent", "({ UT }) => UT(1) === 1", "untestable"],
    "the receiver is of another class": ["Box#put", "({ on }) => on([]).UT(1) === 1", "untestable"],
    "a follow-up comes first": [".echo", "({ RETURN }) => RETURN === undefined", "untestable"],
    "the exercise before a follow-up threw": [
      ".fail",
      "({ UT }) => UT() === 1, ({ RETURN }) => RETURN === undefined",
      "bug",
      "untestable",
    ],
  },
  Bug: {
    "the exercise throws": [".fail", "({ UT }) => UT() === 1", "bug"],
    "the verification throws": [".echo", "({ UT }) => UT(null).length === 0", "bug"],
    "the answer is false": [".echo", "({ UT }) => UT(1) === 2", "bug"],
    "the answer is undefined": [".echo", "({ UT }) => { UT(1); }", "bug"],
    "it runs past the timeout": [".later", "async ({ UT }) => UT(new Promise(() => {}))", "bug"],
    "it calls process.exit": [".echo", "({ UT }) => { UT(1); try { process.exit(0); } catch {} return true; }", "bug"],
    "it leaves an unhandled rejection": [".stray", "({ UT }) => UT() === 1", "bug"],
    "one implementation is wrong": [".pair", "({ UT }) => UT(1) === 1", "bug"],
    "raises wants another class": [
      ".fail",
      "({ UT }) => raises(() => UT(), TypeError), ({ UT }) => raises(() => UT(), Error, { exact: true })",
      "bug",
      "bug",
    ],
    "private fields differ": ["Box.new", "({ UT }) => eq(new UT(1), new Box(2))", "bug"],
  },
  Success: {
    "a function": [".echo", "({ UT }) => UT(1) === 1, ({ RETURN }) => RETURN === 1", "success", "success"],
    "placeholders that are not taken apart": [
      ".echo",
      "(t) => t.UT(1) === 1, (t) => t.RETURN === 1",
      "success",
      "success",
    ],
    "RETURN is awaited": [
      ".later",
      "async ({ UT }) => (await UT(2)) === 2, ({ RETURN }) => RETURN === 2",
      "success",
      "success",
    ],
    "RETURN of a library's promise is awaited": [
      ".echo",
      "async ({ UT }) => (await UT({ then: (go) => go(2) })) === 2, ({ RETURN }) => RETURN === 2",
      "success",
      "success",
    ],
    "OUTPUT has both ways of printing": [
      ".say",
      "({ UT }) => UT('a') === 1, ({ OUTPUT }) => OUTPUT === 'a\\n!'",
      "success",
      "success",
    ],
    "a constant": ["::LIMIT", "({ UT }) => UT === 3", "success"],
    "a constructor": [
      "Box.new",
      "({ UT }) => eq(new UT(1), new Box(1)), ({ RETURN }) => RETURN instanceof Box",
      "success",
      "success",
    ],
    "a class": ["::Box", "({ UT }) => new UT(1).v === 1", "success"],
    "a method and its receiver": [
      "Box#put",
      "({ on }) => on(new Box(1)).UT(2).v === 2, ({ RECEIVER }) => RECEIVER.v === 2",
      "success",
      "success",
    ],
    "an accessor": [
      "Box#v",
      "({ on }) => on(new Box(1)).UT === 1, ({ on }) => (on(new Box(1)).UT = 5) === 5, ({ RECEIVER }) => RECEIVER.v === 5",
      "success",
      "success",
      "success",
    ],
    "a field": ["Box#size", "({ on }) => on(new Box()).UT === 1", "success"],
    "a private field": ["Box##v", "({ on }) => on(new Box(7)).UT === 7", "success"],
    "the predicates": [
      ".fail",
      "({ UT }) => raises(() => UT(), RangeError, { message: /n/, exact: true }), ({ UT }) => !succeeds(() => UT())",
      "success",
      "success",
    ],
    "a rejection": [".later", "({ UT }) => throws(() => UT(Promise.reject('x')), 'x')", "success"],
    "each row": [".echo", "each([1, 2], ({ UT }, row) => UT(row) === row)", "success", "success"],
    "expr sees the setups": [
      ".echo",
      "setup(() => ({ n: 4 })), ({ UT }) => UT(expr('n + 1')) === 5, teardown",
      "success",
    ],
  },
};

describe.each(Object.entries(ROWS))("%s", (_, rows) => {
  test.concurrent.each(Object.entries(rows))("%s", async (_name, [path, items, ...outcomes]) => {
    const [, owner, label] = /^(\w*)(.*)$/.exec(path);
    const body = `import * as lib from "./lib.js"; const { Box } = lib; const idle = setup(() => 1); manage("./lib.js");
      spec(${owner || "lib"}, "${label}", ${items});`;
    const report = await check(body, { "lib.js": CODE }, "--timeout", items.includes("new Promise") ? "200" : "20000");
    const { tests, benchmarks } = report.feature(path.replace(/^(\.|::)/, ""));
    expect([...tests, ...benchmarks].map(({ outcome }) => outcome)).toEqual(outcomes);
    expect(report.status).toBe(outcomes.every((outcome) => outcome === "success") ? 0 : 1);
  });
});

describe("setups", () => {
  let report;
  beforeAll(async () => {
    report = await check(`const log = [];
      const list = setup(async () => (log.push("make"), []), () => void log.push("clean"));
      spec(".add", list,
        ({ UT }) => UT(list.value) === 1,
        ({ RETURN }) => list.value.length === RETURN,
        ({ UT }) => UT(list.value) === 9,
        teardown,
        ({ UT }) => UT(list.value) === 1);
      spec("=After", example(() => log.join() === "make,clean,make,clean,make,clean,make,clean"));
// __END__
function add(list) { return list.push(0); }
function add__again(list) { return list.unshift(0); }`);
  });

  test("live through the follow-ups, and end at teardown", () =>
    expect(report.outcomes("add")).toEqual(["success", "success", "bug", "bad-test"]));
  test("are made afresh for each implementation, and cleaned up after a failure too", () =>
    expect(report.sections[0].tests[0].outcome).toBe("success"));
});

test("literals and rows are not shared between implementations", async () => {
  const report = await check(`spec(".take", ({ UT }) => UT([1]) === 1, each([[1]], ({ UT }, row) => UT(row) === 1));
// __END__
function take(list) { return list.pop(); }
function take__first(list) { return list.shift(); }`);
  expect(report.outcomes("take")).toEqual(["success", "success"]);
});

test("private, protected and unexported features are tested like any other", async () => {
  const lib = `function helper() { return 1; }
    namespace Inner { function deep() { return 2; } export const x = deep; }
    export class Safe { private a() { return 3; } protected b() { return 4; } static #c() { return 5; } static self() { return this; } *[Symbol.iterator]() { yield 6; } }`;
  const report = await check(
    `import * as lib from "./lib.ts"; import { Safe } from "./lib.ts"; manage("./lib.ts");
    spec(lib, ".helper", ({ UT }) => UT() === 1);
    spec("Inner", ".deep", ({ UT }) => UT() === 2);
    spec(Safe, "#a", ({ on }) => on(new Safe()).UT() === 3);
    spec("Safe", "#b", ({ on }) => on(new Safe()).UT() === 4);
    spec(Safe, ".#c", ({ UT }) => UT() === 5);
    spec("Safe", ".self", ({ UT }) => UT() === Safe);
    spec(Safe, "#[Symbol.iterator]", ({ on }) => eq([...on(new Safe()).UT()], [6]));`,
    { "lib.ts": lib },
  );
  expect(report.features.flatMap(({ tests }) => tests.map(({ outcome }) => outcome))).toEqual(Array(7).fill("success"));
  expect(report.paths("private")).toContain("Safe.#c");
  expect(report.paths("protected")).toEqual(["Safe#b"]);
});

test("alternatives are found in the module, in other files, in scratch code and on prototypes", async () => {
  const report = await check(
    `import { Row } from "./src/a.js"; manage("./src");
    spec(".one", ({ UT }) => UT() === 1);
    spec(".only", ({ UT }) => UT() === 1);
    spec(Row, "#two", ({ on }) => on(new Row()).UT() === 2);
// __END__
function one__scratch() { return 1; }
Row.prototype.two__patched = function () { return 3; };`,
    {
      "src/a.js":
        "export function one() { return 1; } function one__() { return 1; } export function one__a__b() {} export class Row { two() { return 2; } }",
      "src/b.js": "export function one__other() { return 1; } export function only__this() { return 1; }",
    },
  );
  expect(
    report
      .feature("one")
      .implementations.map(({ name }) => name)
      .toSorted(),
  ).toEqual(["one", "one__", "one__other", "one__scratch"]);
  expect(report.feature("one__a__b")).toBeDefined();
  expect(report.outcomes("one")).toEqual(["success"]);
  expect(report.outcomes("only")).toEqual(["success"]);
  expect(report.feature("only").visibility).toBe("unimplemented");
  expect(report.feature("Row#two").tests[0].failures.map(({ implementation }) => implementation)).toEqual([
    "two__patched",
  ]);
});
