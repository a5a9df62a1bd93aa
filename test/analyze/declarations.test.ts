import { expect, test } from "bun:test";
import { check } from "../support/project.ts";

test("default exports go by their own names", async () => {
  const report = await check('manage("./src");', {
    "src/a.ts": "export default class Kettle {}",
    "src/b.ts": "export default class Oven {}",
  });
  expect(report.paths()).toEqual(["Kettle", "Oven"]);
});

test("decorated classes keep their comments, and load with counters", async () => {
  const lib =
    "const keep = (x) => x;\n/** A. */\n@keep export class A { /** Runs. */ @keep run() { return 1; } }\n/** B. */\nexport @keep class B {}";
  const report = await check(
    'import { A } from "./a.ts"; manage("./a.ts"); spec(A, "#run", ({ on }) => on(new A()).UT() === 1);',
    { "a.ts": lib },
  );
  expect(report.outcomes("A#run")).toEqual(["success"]);
  expect(report.documentation).toEqual({ described: 3, total: 3 });
  expect(report.found("missing-doc").length).toBe(1);
});

test("CommonJS exports are testable with counters", async () => {
  const report = await check(
    `import mix from "./src/mix.js"; manage("./src");
    spec(".mix", ({ UT }) => UT() === 1); spec(mix, ".stir", ({ UT }) => UT() === 2);
    spec("./src/cut.js", ".cut", ({ UT }) => UT() === 3); spec("::SIZES", ({ UT }) => eq(UT, [1]));`,
    {
      "src/mix.js": "module.exports = function mix() { return 1; }; module.exports.stir = () => 2;",
      "src/cut.js": "function cut() { return 3; } module.exports = { cut, SIZES: Object.freeze([1]) };",
    },
  );
  expect(report.paths()).toEqual(["SIZES", "cut", "mix", "stir"]);
  expect(report.paths().flatMap(report.outcomes)).toEqual(Array(4).fill("success"));
});

test("a declaration file describes the JavaScript beside it", async () => {
  const files = { "lib.d.ts": "export function f(): number;", "lib.js": "export function f() { return 1; }" };
  expect((await check('manage("./lib.d.ts"); spec(".f", ({ UT }) => UT() === 1);', files)).outcomes("f")).toEqual([
    "success",
  ]);
});

test("code that passes types on without saying so can be tested", async () => {
  const report = await check(
    'import * as lib from "./index.ts"; manage("./index.ts"); spec(lib, ".f", ({ UT }) => UT() && Object.keys(lib).join() === "Both,Coin,K,f");',
    {
      "index.ts": 'import { B } from "./all"; export { B }; export { A as Renamed, K, Coin, Both, f } from "./all";',
      "all.ts": 'export * from "./x";',
      "x.ts":
        "export interface A {} export type B = 1; export class K {} export type Coin = 1; export namespace Coin { export const all = 1; } export interface Both {} export const Both = 1; export const f = () => true;",
    },
  );
  expect(report.outcomes("f")).toEqual(["success"]);
});
