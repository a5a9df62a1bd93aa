import { expect, test } from "bun:test";
import { analysed } from "../support/in-process.ts";

// The first file is the one that is listed. After the files come the public paths.
const FORMS = {
  "a namespace of re-exports": [
    {
      "index.ts": 'export * as geo from "./geo";',
      "geo/index.ts": 'export * from "./area";',
      "geo/area.ts": "export function area() {}",
    },
    "geo geo.area",
  ],
  "a cycle of re-exports": [
    {
      "a.ts": 'export * from "./b"; export * as again from "./a"; export const x = 1;',
      "b.ts": 'export * from "./a"; export const y = 1;',
    },
    "again x y",
  ],
  "renames, defaults and .js specifiers": [
    {
      "index.ts": 'export { a as b, default as Oven } from "./x.js"; export type { T } from "./x.js";',
      "x.ts": "export const a = 1, c = 2; export type T = 1; export default class {}",
    },
    "Oven T b",
  ],
  "an import that is exported": [
    {
      "index.ts": 'import d, { a } from "./x"; import * as all from "./y"; export { a, d, all };',
      "x.ts": "export function a() {} export default function d() {}",
      "y.ts": "export let z;",
    },
    "a all all.z d",
  ],
  "tsconfig paths": [
    {
      "src/index.ts": 'export * from "@lib/x";',
      "tsconfig.json": '{ "compilerOptions": { "paths": { "@lib/*": ["./src/lib/*"] } } }',
      "src/lib/x.ts": "export function x() {}",
    },
    "x",
  ],
  patterns: [{ "a.ts": "export const { a, b: [c, ...d], e = 1, ...f } = source();" }, "a c d e f"],
  "a type with a namespace": [
    { "a.ts": "export type Coin = 1 | 5; export namespace Coin { export const all = [1, 5]; }" },
    "Coin Coin.all",
  ],
  "a function with a property": [{ "a.ts": "export function toss() {} toss.fair = true;" }, "toss toss.fair"],
  "an interface with a constant": [
    { "a.ts": "export interface E { errors: 1 } export const E = make();" },
    "E E#errors",
  ],
  "merged interfaces": [
    { "a.ts": "export interface A { x: 1 } export interface A { y(): void; (n: 1): 2 }" },
    "A A#x A#y",
  ],
  "nested namespaces and enums": [
    { "a.ts": 'export namespace A.B { export const enum C { D, "e-f" } function hidden() {} }' },
    "A A.B A.B.C A.B.C.D A.B.C.e-f",
  ],
  "an object as a module": [
    {
      "a.ts":
        "export const tools = { cut() {}, glue: () => 1, get size() { return 1; } } as const; export const data = { a: 1 };",
    },
    "data tools tools.cut tools.glue tools.size",
  ],
  accessors: [
    { "a.ts": "export class A { get level() { throw 1; } set level(v) {} accessor lit = false; }" },
    "A A#level A#lit",
  ],
  "all kinds of key": [
    {
      "a.ts":
        'const k = Symbol(); export abstract class A { "a b"() {} 1() {} [k]() {} [Symbol.iterator]() {} abstract x: 1; static __proto__ = 1; toString() {} constructor(public p: 1, private q: 1) {} static {} }',
    },
    "A A#1 A#[Symbol.iterator] A#[k] A#a b A#p A#toString A#x A.__proto__ A.new",
  ],
  "assigned fields": [{ "a.js": "export class Tab { constructor() { this.total = 0; } }" }, "Tab Tab#total Tab.new"],
  "a prototype-style class": [
    {
      "a.cjs":
        "function Pen() { this.ink = 1; } Pen.prototype.write = function () {}; Pen.make = () => 1; module.exports = Pen;",
    },
    "Pen Pen#ink Pen#write Pen.make Pen.new",
  ],
  "a prototype in a variable": [
    { "a.js": "export function Pen() {} var proto = Pen.prototype; proto.write = function () {};" },
    "Pen Pen#write Pen.new",
  ],
  "a mixin": [
    { "a.ts": "const Loud = (Base) => class extends Base { shout() {} }; export class Dog extends Loud(Object) {}" },
    "Dog Dog#shout",
  ],
  "a class expression": [{ "a.mjs": "export const A = class { m() {} };" }, "A A#m"],
  JSX: [{ "a.tsx": "export const View = <T,>(p: T) => <b>{p}</b>;" }, "View"],
  "JSX in JavaScript": [{ "a.jsx": "export default function App() { return <i />; }" }, "App"],
  "export =": [{ "a.cts": "class Door { open() {} } export = Door;" }, "Door Door#open"],
  "a declaration file": [{ "a.d.ts": "export declare function f(a: 1): 2; declare class C { m(): void }" }, "C C#m f"],
  "compiled CommonJS": [
    {
      "a.js":
        'Object.defineProperty(exports, "__esModule", { value: true }); exports.f = exports.g = void 0; function f() {} exports.f = f; exports.g = 1;',
    },
    "f g",
  ],
  "a name in quotes": [{ "a.mts": 'function f() {} export { f as "a name" };' }, "a name"],
  "a JSDoc type": [{ "a.js": "/** @typedef {{ x: number }} Point */\nexport const origin = 0;" }, "Point origin"],
};

test.each(Object.entries(FORMS))("%s", async (_, [files, paths]) => {
  expect((await analysed(files)).paths().join(" ")).toBe(paths);
});

test("a re-exported declaration is located where it is declared", async () => {
  const report = await analysed({
    "index.ts": 'export * as geo from "./geo";',
    "geo/index.ts": 'export * from "./area";',
    "geo/area.ts": "\nexport function area() {}",
  });
  expect(report.features.filter(({ name }) => name === "area").map(({ location }) => location)).toEqual([
    { file: "geo/area.ts", line: 2 },
  ]);
});

test("overloads are one feature with one implementation", async () => {
  const { features } = await analysed({
    "a.ts":
      "export function pad(a: string): string;\nexport function pad(a: number): string;\nexport function pad(a: any) { return a; }",
  });
  expect(features).toHaveLength(1);
  expect(features[0].items.map(({ text }) => text)).toEqual([
    "function pad(a: string): string",
    "function pad(a: number): string",
  ]);
  expect(features[0].implementations).toHaveLength(1);
});

test("a #private member and a public one of the same name are two", async () => {
  const report = await analysed({ "a.ts": "export class Safe { #open() {} open() {} }" });
  expect(report.paths()).toEqual(["Safe", "Safe#open"]);
  expect(report.paths("private")).toEqual(["Safe##open"]);
});

test.each(["\n", "\r\n"])("text and lines are exact after wide characters, with %j", async (end) => {
  const report = await analysed({ "a.ts": `\uFEFFconst tag = "é日😀";${end}export function f(a = "é"): 1 {${end}}` });
  expect(report.feature("f")).toMatchObject({
    location: { line: 2 },
    endLine: 3,
    items: [{ text: 'function f(a = "é"): 1' }],
  });
});
