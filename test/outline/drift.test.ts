import { expect, test } from "bun:test";
import { check, listing } from "../support/project.ts";

const features = (findings) => findings.map(({ feature }) => feature);
const LIB = {
  "lib.ts": `export class Base { old(): number { return 1; } }
    export class Heir extends Base { own(): number { return 1; } static Inner = class { deep() {} }; }
    export function real(): number { return 1; }
    export const twin = real;
    export { real as renamed };
    export function untyped() { return 1; }
    function secret() {}`,
  "other.ts": "export function outside(): number { return 1; }",
};
const HEAD = 'import * as lib from "./lib.ts"; import * as other from "./other.ts"; manage("./lib.ts");';

test("Misplaced gives each of its causes, and move() accepts them", async () => {
  const calls = [
    'spec(other, ".outside")',
    'spec(lib.Heir, "#old")',
    'spec(lib, ".twin")',
    'spec(lib, ".renamed")',
    'spec(Math, ".abs")',
  ];
  const report = await check(HEAD + calls.join(";"), LIB);
  expect(Object.fromEntries(report.found("misplaced").map(({ feature, message }) => [feature, message]))).toEqual({
    outside: expect.stringContaining("other.ts, which is not listed"),
    "Heir#old": expect.stringContaining("ancestor Base"),
    twin: expect.stringContaining("alias of real"),
    renamed: expect.stringContaining("alias of real"),
    "Math.abs": expect.stringContaining("manage(null)"),
  });
  expect(report.feature("real").aliases.toSorted()).toEqual(["renamed", "twin"]);
  const moved = await check(HEAD + calls.map((call) => `move(${call})`).join(";"), LIB);
  expect(moved.found("misplaced")).toEqual([]);
  expect(moved.found("missing-doc")).toEqual([]);
  expect(moved.feature("twin").status).toBe("moved");
});

test("manage(null) admits built-ins, and a listed file may add to them", async () => {
  const report =
    await check(`manage(null); spec(Array, "#at", ({ on }) => on([1]).UT(0) === 1); spec(Array, "#last", ({ on }) => on([1, 2]).UT() === 2);
// __END__
Array.prototype.last = function () { return this.at(-1); };`);
  expect(report.found("misplaced")).toEqual([]);
  expect(report.outcomes("Array#at")).toEqual(["success"]);
  expect(report.outcomes("Array#last")).toEqual(["success"]);
});

test("hide and move are inherited, and hide overrides move", async () => {
  const report = await check(
    `${HEAD} move(spec(lib, "::Heir")); hide(spec(lib.Heir, "#own")); hide(spec(lib, "::Base")); spec(lib.Base, "=Notes", "Text.");`,
    LIB,
  );
  expect(["Heir", "Heir.Inner#deep", "Heir#own", "Base#old"].map((path) => report.feature(path).status)).toEqual([
    "moved",
    "moved",
    "hidden",
    "hidden",
  ]);
  expect(features(report.found("undocumented"))).toEqual(["real", "untyped"]);
  expect(report.sections[0].inManual).toBe(false);
});

test("a user item in a hidden feature is a Bad doc", async () => {
  expect(features((await check(`${HEAD} hide(spec(lib, ".real", "For users."));`, LIB)).found("bad-doc"))).toEqual([
    "real",
  ]);
});

test("Missing doc wants a paragraph and a signature, and Missing test a test", async () => {
  const report = await check(
    `${HEAD}
    spec(lib, ".real", "Text.", ({ UT }) => UT() === 1);
    spec(lib, ".untyped", "Text.", ({ BM }) => BM());
    spec(lib.Heir, "#own", "! For developers.", ({ on }) => on(new lib.Heir()).UT() === 1);`,
    LIB,
  );
  expect(report.found("missing-doc").map(({ message }) => message)).toEqual([
    expect.stringContaining("a signature"),
    expect.stringContaining("a paragraph"),
  ]);
  expect(features(report.found("missing-test"))).toEqual(["untyped"]);
  expect(report.status).toBe(0);
});

test("what is private and not described never fails", async () => {
  const report = await check(
    'manage("./a.ts");',
    { "a.ts": "/** {@link nowhere} */ function a() {} function b() {} /** C. */ export const c = 1;" },
    "--strict",
  );
  expect(report.status).toBe(0);
  expect(report.feature("b").status).toBe("undocumented");
  expect(report.feature("b").inManual).toBe(false);
});

test("an Unimplemented feature suggests the rename", async () => {
  const report = await check(
    `${HEAD} spec(lib, ".untypd"); spec("Future", "#soon"); spec("./later.ts", ".todo");`,
    LIB,
  );
  expect(features(report.found("unimplemented"))).toEqual(["untypd", "Future#soon", "todo"]);
  expect(report.found("unimplemented")[0].message).toContain("renamed to untyped");
  expect(report.status).toBe(1);
});

test("a result that fits no signature is a Bad doc", async () => {
  const found = async (signature) =>
    (await check(`${HEAD} spec(lib, ".real", { "()": ${signature} }, ({ UT }) => UT() === 1);`, LIB)).found("bad-doc")
      .length;
  expect(
    await Promise.all(["String", "value(2)", '"string"', "[String, Number]", "value(1)", '"Count"'].map(found)),
  ).toEqual([1, 1, 1, 0, 0, 0]);
});

test("calls for one feature are gathered at the first", async () => {
  const report = await check(
    `${HEAD} spec(lib, ".untyped", "One."); spec(lib, ".real"); spec("./lib.ts", "::untyped", "Two.");`,
    LIB,
  );
  expect(report.features.slice(0, 2).map(({ path, items }) => [path, items.length])).toEqual([
    ["untyped", 3],
    ["real", 1],
  ]);
});

test("the diagrams give the order of lookup", async () => {
  const { modules } = await listing({
    "a.ts":
      "export interface I {} export class A {} export const M = (B) => class extends B { m() {} }; export class C extends M(A) implements I { c() {} }",
  });
  const { diagram, inherited } = modules.find(({ name }) => name === "C");
  expect(diagram.instance.map(({ name, role }) => `${role} ${name}`)).toEqual([
    "class C",
    "interface I",
    "mixin M",
    "class A",
    "class Object",
  ]);
  expect(diagram.static.map(({ anchor, name }) => anchor ?? `(${name})`)).toEqual([
    "C",
    "M",
    "A",
    "(Function)",
    "(Object)",
  ]);
  expect(inherited).toMatchObject([{ from: { name: "M" }, members: [{ name: "m" }] }]);
});

test("an Undocumented finding offers a skeleton that loads and does not pass", async () => {
  const files = { "a.ts": "export function f() {} export class K { m() {} }" };
  const skeletons = (await listing(files)).found("undocumented").map(({ skeleton }) => skeleton);
  const report = await check(`import { K } from "./a.ts"; manage("./a.ts"); ${skeletons.join("\n")}`, files);
  expect(report.found("undocumented")).toEqual([]);
  expect(features(report.found("bug")).toSorted()).toEqual(["K", "K#m", "f"]);
});

test("a section of a module that is not there fails", async () => {
  const report = await check(`${HEAD} spec("Hier", "=Notes", "Text.");`, LIB);
  expect(report.status).toBe(1);
  expect(report.found("unimplemented")[0].message).toContain("no module Hier");
});

test("the only public name of a private function is no alias, and has its comment", async () => {
  const files = {
    "a.ts":
      "/** Works. */ function inner(): 1 { return 1; }\nexport const outer = inner;\nfunction bare() {}\nexport const loose = bare;",
  };
  const report = await check('manage("./a.ts"); spec(".outer", ({ UT }) => UT() === 1);', files);
  expect(report.findings.map(({ code, feature }) => [code, feature])).toEqual([["undocumented", "loose"]]);
});
