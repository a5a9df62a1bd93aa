import { expect, test } from "bun:test";
import { check, Project } from "../support/project.ts";
import { describeRows } from "../support/rows.ts";

describeRows(
  "implementations share nothing that one has changed",
  {
    top: 'import * as fc from "fast-check"; const data = [3, 1, 2], other = [3, 1, 2], box = new lib.Box([3, 1, 2]);',
    lib: `export function sort(list: number[]) { return list.sort(); }
    function sort__idle(list: number[]) { return list; }
    export function order(list: number[]) { list.sort(); }
    function order__reverse(list: number[]) { list.reverse(); }
    export function shift(list: number[]) { return list.shift(); }
    function shift__splice(list: number[]) { return list.splice(0, 1)[0]; }
    export const product = (a: number, b: number) => a * b;
    const product__sum = (a: number, b: number) => a + b;
    export const loose = (a: any, b?: any) => a + (b ?? 1);
    const loose__same = (a: any, b?: any) => (b ?? 1) + a;
    export function* upTo(n: number) { for (let at = 0; at < n; at++) yield at; }
    function* upTo__keys(n: number) { yield* Array(n).keys(); }
    export function* endless(n: number) { for (;;) yield n++; }
    function* endless__twice(n: number) { for (;;) yield (n += 2); }
    export class Box { #items; constructor(items: number[]) { this.#items = items; } sorted() { return this.#items.sort(); } sorted__idle() { return this.#items; } }`,
  },
  {
    bug: [
      [".sort", "({ UT }) => eq(UT(data), [1, 2, 3])"],
      [".sort", "forAll([fc.nat()], ({ UT }) => eq(UT(other), [1, 2, 3]))"],
      [".sort", "agree([fc.constant([3, 1, 2])])"],
      [".order", "agree([fc.array(fc.nat(9))])", /order gave undefined, and left \[/],
      [".endless", "agree([fc.nat()])"],
    ],
    success: [
      [".shift", "({ UT }) => UT(data) === 3"],
      [".shift", "agree([fc.constant([3, 1, 2])])"],
      [".loose", "agree([fc.nat()])"],
      [".upTo", "agree([fc.nat(5)])"],
      [".echo", "forAll([fc.array(fc.nat())], ({ UT }, a) => a.every((n) => UT(n) >= 0))"],
      [".echo", "forAll([fc.array(fc.nat())], ({ UT }, a) => { for (const n of a) verify(UT(n) >= 0); })"],
    ],
    "bad-test": [
      [".product", "agree([fc.integer()])", /needs 2 values, and has an arbitrary for 1/],
      [".product", "forAll([fc.integer()], ({ UT }, a, b) => eq(UT(a, b), UT(b, a)))"],
      [".echo", "forAll([fc.constant([])], ({ UT }, a) => a.every((n) => UT(n) >= 0))", /never exercises/],
    ],
  },
);

test("in JavaScript, agree notices a missing argument by its results, and a receiver is put back", async () => {
  const report = await new Project({
    "lib.js": `export const times = (a, b) => a * b, times__sum = (a, b) => a + b;
      export class Box { #items = [3, 1]; first() { return this.#items.sort()[0]; } first__idle() { return this.#items[0]; } }`,
    "spec.ts": `import { agree, manage, spec } from "manager"; import * as fc from "fast-check"; import { Box } from "./lib.js";
      manage("./lib.js"); const box = new Box();
      spec(".times", agree([fc.integer()])); spec(Box, "#first", ({ on }) => on(box).UT() === 1);`,
  })
    .linkPackages()
    .report("check");
  expect(report.outcomes("times")).toEqual(["bad-test"]);
  expect(report.outcomes("Box#first")).toEqual(["bug"]);
});

describeRows(
  "misuse, and dropped answers",
  {
    lib: `export const lookUp = (key: string) => ({})[key];
    export function keep(list: number[], wanted: (n: number) => boolean) { list.splice(0, Infinity, ...list.filter(wanted)); }
    export function later(callback: () => void) { setTimeout(callback, 50); }
    export const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms, true));`,
  },
  {
    "bad-test": [
      [".lookUp", 'each([["a", 1]], ({ UT }, key, expected) => UT(key) === expected)', /one argument/],
      ["verify(UT(true), false);", /one condition/],
      [
        ".later",
        "async ({ UT }) => { const time = clock(), fn = spy(); UT(fn); time.advanceAsync(100); eq(fn.calls, []); }",
        /await/,
      ],
    ],
    bug: [
      ["verify(true); /x/.test(UT('y'));", /dropped/],
      "verify(true); UT([1]).some((n) => n === 2);",
      "verify(true); UT(new Set()).has(1);",
    ],
    success: [
      [".keep", "({ UT }) => { const a = [1, 2, 3]; UT(a, (n) => n > 1); eq(a, [2, 3]); return true; }"],
      "const like = (n) => n > 5; like(UT(1)); return true;",
      "verify(UT(true), 'it holds');",
      [".wait", "async ({ UT }) => { const time = clock(), done = UT(5); time.advanceAsync(5); return await done; }"],
    ],
  },
);

test("a benchmark of a function that calls the feature is a Bad test", async () => {
  const report = await check('spec(".f", ({ BM, UT }) => BM(() => UT([1], 2)));\n// __END__\nfunction f() {}');
  expect(report.found("bad-test")[0].message).toContain("BM takes the feature's arguments");
});

const waits = (wait) =>
  `const time = clock(); let done = false; ${wait}; await time.advanceAsync(UT(99)); verify(!done); await time.advanceAsync(1); verify(done);`;
const moves = (read) =>
  `const time = clock(), read = () => ${read}, start = read(); time.advance(UT(2000)); near(read() - start, 2000, 0.01);`;
describeRows(
  "the clock",
  {
    top: 'import { setTimeout as after } from "node:timers"; import { setTimeout as sleep, scheduler } from "node:timers/promises"; import { performance as hooks } from "node:perf_hooks"; const { now } = Date; const START = new Date(2020, 0, 2);',
    args: ["--timeout", "1000"],
  },
  {
    success: [
      "clock(START); return eq(UT(new Date()), START);",
      "clock(START); return UT(new Date()).constructor === Date && new Intl.DateTimeFormat('en').format() === '1/2/2020';",
      "const time = clock(); let seen; setTimeout(() => (seen = Date.now()), 5); time.advance(UT(9)); return seen === 5;",
      waits("after(() => (done = true), 100)"),
      waits("sleep(100).then(() => (done = true))"),
      waits("scheduler.wait(100).then(() => (done = true))"),
      waits("Bun.sleep(100).then(() => (done = true))"),
      waits("AbortSignal.timeout(100).onabort = () => (done = true)"),
      ...[
        "now()",
        "hooks.now()",
        "performance.now()",
        "Number(process.hrtime.bigint()) / 1e6",
        "process.uptime() * 1000",
        "Bun.nanoseconds() / 1e6",
        "Temporal.Now.instant().epochMilliseconds",
      ].map(moves),
      "await sleep(1); await Bun.sleep(1); await new Promise((resolve) => after(resolve, 1)); return UT(now()) > 1e12;",
    ],
    bug: [["clock(); await sleep(UT(1));", /A clock is running/]],
  },
);

const date = (day) => `Temporal.PlainDate.from("2020-01-0${day}")`;
const request = (body) => `new Request("https://example.com/", { method: "POST", body: "${body}" })`;
const PAIRS = [
  [date(1), date(2)],
  ['Temporal.Duration.from("PT1H")', 'Temporal.Duration.from("PT2H")'],
  ['new Response("a")', 'new Response("a", { status: 500 })'],
  ["Response.json(1)", "Response.json(2)"],
  [request("a"), request("b")],
  ['new Blob(["a"])', 'new Blob(["b"])'],
  ["new Headers({ a: 1 })", "new Headers({ a: 2 })"],
  ["new Set([1])", "new Set([2])"],
  ["new lib.Hidden(1)", "new lib.Hidden(2)"],
  ["new lib.Kept(1)", "new lib.Kept(2)"],
];
const VALUES = `export class Hidden { #n; constructor(n: number) { this.#n = n; } }
  const kept = new WeakMap(); export class Kept { constructor(n: number) { kept.set(this, n); } get n() { return kept.get(this); } }`;
const UNSEEN = ["(function* () {})()", "new Response(new ReadableStream())", "new WeakMap()"];
const comparisons = (a, b) => ["eq", "near", "like"].map((name) => `${name}(UT([${a}]), [${b}]);`);
describeRows(
  "one view of a value",
  { lib: VALUES },
  {
    success: [
      ...PAIRS.flatMap(([one]) => comparisons(one, one)),
      "near(UT(new Set([0.1 + 0.2, 'a'])), new Set(['a', 0.3]));",
      "near(UT(new lib.Hidden(0.1 + 0.2)), new lib.Hidden(0.3));",
      "const response = UT(new Response('a')); eq(response, new Response('a')); return (await response.text()) === 'a';",
    ],
    bug: [
      ...PAIRS.flatMap(([one, other]) => comparisons(one, other)),
      "snapshot(UT(new Response('', { status: 500 })), `Response {}`);",
      `snapshot(UT(${date(1)}), \`PlainDate {}\`);`,
      "snapshot(UT(new Blob(['a'])), `Blob {}`);",
      "near(UT(new Date(0)), new Date(1), 5);",
      "near(UT([1, ,]), [1], 5);",
    ],
    "bad-test": [
      ...UNSEEN.flatMap((one) => comparisons(one, one)),
      ...UNSEEN.map((one) => [`snapshot(UT(${one}), \`Generator {}\`);`, /cannot see the whole state/]),
      "like(UT(Promise.resolve()), {});",
    ],
  },
);

test("a snapshot that --update writes holds for its value, and for no other", async () => {
  const pairs = [
    ...PAIRS,
    ["{ get a() { return 1; } }", "{ get a() { return 2; } }"],
    ["new Proxy({ a: 1 }, {})", "new Proxy({ a: 2 }, {})"],
  ];
  const values = (side) => ({
    "lib.ts": `${VALUES}\nconst lib = { Hidden, Kept }; export const make = (at) => [${pairs.map((pair) => pair[side])}][at];`,
  });
  const tests = pairs.map((_, at) => `({ UT }) => snapshot(UT(${at}))`);
  const project = new Project({
    ...values(0),
    "spec.ts": `import { manage, snapshot, spec } from "manager"; manage("./lib.ts"); spec(".make",\n${tests.join(",\n")});`,
  });
  expect((await project.report("check", "--update")).outcomes("make")).toEqual(pairs.map(() => "success"));
  expect((await project.write(values(1)).report("check")).outcomes("make")).toEqual(pairs.map(() => "bug"));
});

test("no message shows the loader's edits", async () => {
  const { stdout } = await check(`spec("Box", "#size", ({ on }) => { const n = 1; return on(new Box(n)).UT() === 1; });
    // __END__
    class Box { get size() { return 1; } }
    function f(n) { return n; }
    spec(".f", ({ UT }) => { const one = UT(1); return one === 2; });`);
  expect(stdout).toMatch(/const one = UT\(1\);\s+return one === 2[^]*on\(new Box\(\w\)\)\.UT is not a function/);
  expect(stdout).not.toMatch(/\$[mc]_/);
});
