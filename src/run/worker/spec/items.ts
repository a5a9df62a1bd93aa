import type { Location } from "../../../api.d.ts";
import type { SpecContent } from "../../../model/spec.ts";
import { ManagerError } from "../../../base/error.ts";
import { dedent } from "../../../base/text.ts";
import { inspect } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { callSite, runningTest } from "./session.ts";

export type TestFunction = (placeholders: object, ...row: unknown[]) => unknown;

export interface ContentItem {
  managerItem: "content";
  content: SpecContent | { type: "coda" } | { type: "dev"; item: unknown };
  /** Set where the item holds a path, which is relative to the file that it is written in. */
  location?: Location;
}

export interface TestsItem {
  managerItem: "tests";
  test: TestFunction;
  rows: unknown[] | undefined;
  example: boolean;
  skipped?: string;
  only?: boolean;
  property?: Property;
  /** What stands for the source of a test that has none. */
  text?: string;
}

export interface Property {
  arbitraries: unknown[];
  /** The file whose project has the fast-check that made them. */
  file: string;
  /** Whether the implementations are held against each other. */
  agrees: boolean;
}

export interface SetupItem {
  managerItem: "setup";
  make: () => unknown;
  cleanUp: ((value: unknown) => unknown) | undefined;
  readonly value: unknown;
}

export type ResultItem = { managerItem: "result" } & (
  | { value: unknown }
  | { error: Function; message?: string | RegExp }
);

function need(fits: boolean, callee: Function, given: unknown, usage: string): void {
  if (!fits) throw new ManagerError(`${inspect(given)} does not fit here.`, `Write ${usage}.`, callSite(callee));
}

export const teardown: ContentItem = { managerItem: "content", content: { type: "teardown" } };
export const coda: ContentItem = { managerItem: "content", content: { type: "coda" } };

function testsOf(test: TestFunction | TestsItem, callee: Function, name: string): TestsItem {
  if (typeof test === "object" && test?.managerItem === "tests") return test;
  need(typeof test === "function", callee, test, `${name}(({ UT }) => …)`);
  return { managerItem: "tests", test: test as TestFunction, rows: undefined, example: false };
}

export function example(test: TestFunction | TestsItem): TestsItem {
  return { ...testsOf(test, example, "example"), example: true };
}

export function skip(test: TestFunction | TestsItem, why = ""): TestsItem {
  need(typeof why === "string", skip, why, 'skip(test, "why")');
  return { ...testsOf(test, skip, "skip"), skipped: why };
}

export function todo(text: string): TestsItem {
  need(typeof text === "string" && text !== "", todo, text, 'todo("what is to be tested")');
  return { ...testsOf(() => false, todo, "todo"), skipped: text, text: "" };
}

export function only(test: TestFunction | TestsItem): TestsItem {
  return { ...testsOf(test, only, "only"), only: true };
}

function propertyOf(arbitraries: unknown[], callee: Function, usage: string): Property {
  const fits =
    Array.isArray(arbitraries) &&
    arbitraries.length > 0 &&
    arbitraries.every((one) => isObject(one) && "generate" in one);
  need(fits, callee, arbitraries, `${usage}, with arbitraries of fast-check in an array`);
  return { arbitraries, file: callSite(callee).file, agrees: callee === agree };
}

export function forAll(arbitraries: unknown[], test: TestFunction): TestsItem {
  const usage = "forAll([fc.integer()], ({ UT }, n) => …)";
  const property = propertyOf(arbitraries, forAll, usage);
  need(typeof test === "function", forAll, test, usage);
  return { ...testsOf(test, forAll, "forAll"), property };
}

export function agree(arbitraries: unknown[]): TestsItem {
  const property = propertyOf(arbitraries, agree, "agree([fc.integer()])");
  return { ...testsOf(() => false, agree, "agree"), property, text: "// All implementations agree." };
}

export function each(rows: Iterable<unknown>, test: TestFunction): TestsItem {
  const usage = "each(rows, ({ UT }, row) => …), with at least one row";
  const list = isObject(rows) && Symbol.iterator in rows ? [...rows] : [];
  need(list.length > 0, each, rows, usage);
  need(typeof test === "function", each, test, usage);
  return { managerItem: "tests", test, rows: list, example: false };
}

export function setup(make: () => unknown, cleanUp?: (value: unknown) => unknown): SetupItem {
  const usage = "setup(() => value, (value) => …)";
  need(typeof make === "function", setup, make, usage);
  need(cleanUp === undefined || typeof cleanUp === "function", setup, cleanUp, usage);
  const item: SetupItem = {
    managerItem: "setup",
    make,
    cleanUp,
    get value(): unknown {
      const running = runningTest();
      if (!running) throw new Error("A setup has a value only inside a test.");
      if (running.setups.has(item)) return running.setups.get(item);
      return running.reject("It reads a setup that is not active. Place the setup among the items before this test.");
    },
  };
  return item;
}

export function code(text: string | TemplateStringsArray, ...rest: unknown[]): ContentItem {
  if (typeof text !== "string") {
    need(Array.isArray(text?.raw), code, text, "code`…` or code(text, language)");
    // Backslashes are kept, as code needs them, except the two that a template forces on its author.
    const raw = text.raw.map((part) => unescapeTemplate(part));
    return code(String.raw({ raw }, ...rest));
  }
  const [language = "ts"] = rest;
  need(typeof language === "string", code, language, 'code(text, "css")');
  return { managerItem: "content", content: { type: "code", text: dedent(text), language: language as string } };
}

function unescapeTemplate(raw: string): string {
  return raw.replace(/\\(`|\$(?=\{)|\\)/g, (whole, char: string) => (char === "\\" ? whole : char));
}

export function image(caption: string, path: string, style: Record<string, string | number> = {}): ContentItem {
  const usage = 'image("Caption", "./picture.png", { width: 200 })';
  need(typeof caption === "string", image, caption, usage);
  need(typeof path === "string", image, path, usage);
  need(
    isObject(style) && Object.values(style).every((part) => ["string", "number"].includes(typeof part)),
    image,
    style,
    usage,
  );
  const content: SpecContent = { type: "image", caption, path, style: Object.entries(style) };
  return { managerItem: "content", content, location: callSite(image) };
}

export function page(path: string): ContentItem {
  need(typeof path === "string", page, path, 'page("./README.md")');
  return { managerItem: "content", content: { type: "page", path }, location: callSite(page) };
}

export function dev(item: unknown): ContentItem {
  return { managerItem: "content", content: { type: "dev", item } };
}

export function value(result: unknown): ResultItem {
  return { managerItem: "result", value: result };
}

export function error(type: Function, { message }: { message?: string | RegExp } = {}): ResultItem {
  need(typeof type === "function", error, type, "error(RangeError)");
  return { managerItem: "result", error: type, message };
}
