import { beforeAll, expect, test } from "bun:test";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readPage } from "../support/page.ts";
import { BINARY, check, listing, Project, specOf } from "../support/project.ts";

const FILES = {
  "spec.ts": specOf('manage("./a.tsx");'),
  "a.tsx": `import { forwardRef, memo } from "react";
    import { open } from "./b.ts";
    /** é😀 */ interface Api { /** Gets. */ get(): string }
    type Impl = () => void; type Pub = (n: number) => string;
    const impl: Impl = () => {};
    export const pub = impl as unknown as Pub;
    export function isA(s: string) { return s === "a"; }
    export function isText(s: unknown) { return typeof s === "string"; }
    function make() { return { /** Adds. */ add: (n: number) => n + 1, size: 1 }; }
    export const api = make();
    const curry = (n: number) => (m: number) => n + m;
    export const plus = curry(1);
    export function create(): Api { return { get: () => "" }; }
    export const store = open();
    export type Loose = Partial<Api>;
    export class C { seen = new Set<string>(); count = 0; get size() { return 1; } async load() { return 1; } }
    export const LIMIT = 3, NAMES = ["a"];
    interface Props { /** The text. */ label: string; big?: boolean }
    export const Tag = memo(function Tag({ label }: Props) { return <i>{label}</i>; });
    export const Field = forwardRef<unknown, Props>((props, ref) => <i />);
    export default function (n: number) { return [n]; }`.replaceAll("\n", "\r\n"),
  "b.ts":
    "class Store { /** Reads. */ read() { return 1; } #inner() {} private own() {} } export const open = () => new Store();",
};

let project, report;
beforeAll(async () => {
  project = new Project(FILES);
  report = await project.report();
});

test.each([
  ["pub", "const pub: Pub\nfunction pub(n: number): string"],
  ["isA", 'function isA(s: string): s is "a"'],
  ["isText", "function isText(s: unknown): s is string"],
  ["api", "const api: { add: (n: number) => number; size: number; }"],
  ["api.add", "add(n: number): number"],
  ["plus", "function plus(m: number): number"],
  ["store", "const store: Store"],
  ["Store#read", "read(): number"],
  ["Loose#get", "get?: () => string"],
  ["C#seen", "seen: Set<string>"],
  ["C#count", "count: number = 0"],
  ["C#size", "get size(): number"],
  ["C#load", "async load(): Promise<number>"],
  ["LIMIT", "const LIMIT = 3"],
  ["NAMES", 'const NAMES: string[] = ["a"]'],
  ["Tag", "function Tag({ label }: Props)"],
  ["Field", "function Field(props: Props)"],
  ["a", "function a(n: number): number[]"],
])("with nothing installed, %s is %s", (path, signature) =>
  expect(report.feature(path).signatures).toEqual(signature.split("\n")),
);

test("types that users meet are in the manual, linked, and fail nothing", async () => {
  const { text, elements } = readPage(project.read("MANUAL.html"));
  for (const said of ["Gets.", "Reads.", "Adds.", "Referenced types"]) expect(text).toContain(said);
  for (const hidden of ["Impl", "inner", "own()"]) expect(text).not.toContain(hidden);
  for (const href of ["#Api", "#Store"])
    expect(elements.some((one) => one.class === "f" && one.href === href)).toBe(true);
  const strict = await project.report("check", "--strict");
  expect(strict.findings.filter(({ feature }) => /^(?:Api|Store|Pub|api\.)/.test(feature))).toEqual([]);
});

test.each(["Tag", "Field"])("the component %s has its props", (path) => {
  const { category, items } = report.feature(path);
  expect([category, items.find(({ tag }) => tag === "props").definitions]).toMatchObject([
    "Components",
    [
      { name: "label", note: "string", blocks: [{ content: ["The text."] }] },
      { name: "big?", note: "boolean" },
    ],
  ]);
});

test("--no-infer shows what is written", async () => {
  const plain = await project.report("check", "--no-infer");
  expect(["isA", "api"].map((path) => plain.feature(path).signatures[0])).toEqual([
    "function isA(s: string)",
    "const api = make()",
  ]);
});

test("a member that only the compiler knows can be described and tested", async () => {
  const tested = await check('manage("./a.ts"); spec("api", ".add", "Adds.", ({ UT }) => UT(1) === 2);', {
    "a.ts": "const make = () => ({ add: (n: number) => n + 1 }); /** It. */ export const api = make();",
  });
  expect(tested.outcomes("api.add")).toEqual(["success"]);
  expect(tested.findings).toEqual([]);
});

test("an any that comes of a missing package is not shown, and the summary says so", async () => {
  const { feature, stdout } = await listing({
    "a.ts":
      'import { z } from "absent"; export const schema = z.object(); export const both = () => ({ a: z.a, n: 1 }); export const n = () => 1;',
  });
  expect(["schema", "both", "n"].map((path) => feature(path).signatures[0])).toEqual([
    "const schema = z.object()",
    "function both()",
    "function n(): number",
  ]);
  expect(stdout).toContain("2 types cannot be inferred without the types of absent");
});

test("the project's tsconfig holds", async () => {
  const files = {
    "a.ts": "export const first = (list: string[]) => list[0];",
    "tsconfig.json": '{ "compilerOptions": { "noUncheckedIndexedAccess": true } }',
  };
  expect((await listing(files)).feature("first").signatures[0]).toEndWith("string | undefined");
});

test("the compiler starts only for an open question, and the run goes on if it cannot", async () => {
  const own = new Project({
    "spec.ts": specOf('manage("./a.ts");'),
    "a.ts": "export function f(): number { return 1; }",
    "b.ts": "export const n = 1;",
  });
  const cache = own.path("../cache");
  const run = async () => (await own.exec([BINARY, "show", "f"], { env: { MANAGER_CACHE_DIR: cache } })).stdout;
  const unpacked = () => readdirSync(cache).filter((name) => name.startsWith("typescript"));
  await run();
  expect(unpacked()).toEqual([]);
  own.write({ "a.ts": 'import { n } from "./b.ts"; export function f() { return [n]; }' });
  expect(await run()).toContain("f(): number[]");
  writeFileSync(join(cache, unpacked()[0], "tsc"), "#!/bin/sh\nexit 1\n");
  expect(await run()).toContain("f(): number[]");
  own.write({ "b.ts": 'export const n = "";' });
  const { status, stdout } = await own.exec([BINARY, "check"], { env: { MANAGER_CACHE_DIR: cache } });
  expect(status).toBe(0);
  expect(stdout).toContain("Types are shown only as they are written");
  expect(await run()).not.toContain("number[]");
});

test("an edit that no type can come from needs no compiler, and any other does", async () => {
  const b = (comment, body, value) =>
    `${comment}\nexport function g(): number { ${body} }\nexport const make = () => ({ /** ${value}. */ n: ${value} });`;
  const own = new Project({
    "spec.ts": specOf('manage("./a.ts");'),
    "a.ts": 'import { g } from "./b.ts"; export function f() { return [g()]; }',
    "b.ts": b("", "return 1;", 1),
  });
  const env = { MANAGER_CACHE_DIR: own.path("../cache") };
  const run = async (...args) => (await own.exec([BINARY, ...args], { env })).stdout;
  expect(await run("show", "f")).toContain("f(): number[]");
  own.write({
    "c.ts": 'import { make } from "./b.ts"; export const made = make();',
    "c-spec.ts": specOf('manage("./c.ts");'),
  });
  expect(await run("show", "made.n", "c-spec.ts")).toContain("1.");
  own.write({ "b.ts": b("// Moved down.\n", "return 1;", 1).replace("/** 1. */", "/** Said anew. */") });
  expect(await run("show", "made.n", "c-spec.ts")).toContain("Said anew.");

  const unpacked = readdirSync(env.MANAGER_CACHE_DIR).find((name) => name.startsWith("typescript"));
  writeFileSync(join(env.MANAGER_CACHE_DIR, unpacked, "tsc"), "#!/bin/sh\nexit 1\n");
  own.write({ "a.ts": `/** F. */\n${own.read("a.ts")}`, "b.ts": b("// More.", "const two = 2; return two;", 1) });
  expect(await run("show", "f")).toContain("f(): number[]");
  own.write({ "b.ts": b("", "return 1;", 1).replace("(): number", "()") });
  expect(await run("check")).toContain("Types are shown only as they are written");
});
