import { expect, test } from "bun:test";
import { plainText } from "../../src/model/content.ts";
import { check, listing } from "../support/project.ts";

const paragraphs = ({ items }) =>
  items.filter(({ type }) => type === "paragraph").map(({ content }) => plainText(content));
const annotations = ({ items }) =>
  items
    .filter(({ type }) => type === "annotation")
    .map(({ kind, tag, content, places }) => [
      kind,
      tag,
      plainText(content),
      places.map(({ line, quoted }) => (quoted ? `*${line}` : line)).join(),
    ]);

test("a doc comment documents a feature that the spec gives no paragraph", async () => {
  const report = await check('manage("./a.ts"); spec(".a", "From the spec."); spec(".b");', {
    "a.ts":
      "/** The file.\n * @module */\n/** A. */ export const a = 1;\n/** B. */ export const b = 1;\n/** C. */ export const c = 1;\nexport const d = 1;",
  });
  expect(["a", "b", "c"].flatMap((path) => paragraphs(report.feature(path)))).toEqual(["From the spec.", "B.", "C."]);
  expect(report.feature("c").status).toBe(null);
  expect(report.documentation).toEqual({ described: 3, total: 4 });
  expect(paragraphs(report.sections[0])).toEqual(["The file."]);
  expect(report.stdout).toContain("75% (3 of 4 public features)");
});

test("every tag is shown, an unknown one with its text", async () => {
  const tags =
    "@template T - t\n@param {number} [n=1] - n\n@returns {string} r\n@throws {Error} e\n@example f()\n@see g\n@since 2\n@deprecated d\n@remarks more\n@category Maths\n@odd kept";
  const { items, category, deprecated } = (
    await listing({ "a.js": `/** Text.\n${tags} */\nexport function f(n) {}\nexport function g() {}` })
  ).feature("f");
  expect(items[0].text).toBe("function f<T>(n?: number): string");
  expect(items.flatMap(({ title }) => title ?? [])).toEqual([
    "Deprecated",
    "Type parameters",
    "Parameters",
    "Returns",
    "Throws",
    "Examples",
    "See also",
    "Since",
    "@odd",
  ]);
  expect(category).toBe("Maths");
  expect(deprecated).toBe(true);
  expect(paragraphs({ items })).toEqual(["Text.", "more"]);
  expect(paragraphs({ items: items.at(-1).definitions[0].blocks })).toEqual(["kept"]);
});

test("the hiding tags act as hide, and on an overload hide only that", async () => {
  const report = await listing({
    "a.ts":
      "/** @internal */ export const a = 1;\n/** @hidden */ export class B { m() {} }\n/** @ignore */ export const c = 1;\n/** @internal */ export function d(x: 1): 1;\nexport function d(): 2;\nexport function d() {}",
  });
  expect(report.features.filter(({ inManual }) => inManual).map(({ path }) => path)).toEqual(["d"]);
  expect(report.feature("d").items.map(({ dev }) => !!dev)).toEqual([true, false]);
});

test("comments are inherited by name and by overriding", async () => {
  const report = await listing({
    "a.ts":
      "export class A { /** From A. */ m() {} /** N. */ n() {} }\nexport class B extends A { m() {} /** {@inheritDoc} */ n() {} /** {@inheritDoc A.m} */ o() {} }",
  });
  expect(["B#m", "B#n", "B#o"].flatMap((path) => paragraphs(report.feature(path)))).toEqual([
    "From A.",
    "N.",
    "From A.",
  ]);
});

test("annotations are joined by tag and scope", async () => {
  const lib = `export function f() {
    //! why: in code,
    // continued.
    //!! wide:
    //! Untagged.
  }
  export function g() {
    //! why: Another.
    //!! wide: More.
  }`;
  const report = await check('manage("./a.ts"); spec(null, "!! wide: Begun."); spec(".f", "! why: In the spec,");', {
    "a.ts": lib,
  });
  expect(annotations(report.feature("f"))).toEqual([
    ["log", "why", "In the spec, in code, continued.", "*1,*2"],
    ["agenda", null, "Untagged.", "*5"],
  ]);
  expect(annotations(report.feature("g"))).toEqual([["log", "why", "Another.", "*8"]]);
  expect(annotations(report.sections[0])).toEqual([["log", "wide", "Begun. More.", "*1,4,*9"]]);
  expect(report.found("agenda")).toMatchObject([{ feature: "f", location: { file: "a.ts", line: 5 }, fails: false }]);
});

test("editorial markings are agenda, and prose is not", async () => {
  const lines = [
    "debugger;",
    "console.log(1);",
    "console.error(1);",
    "// const old = f(2);",
    "",
    "// This calls f (twice).",
    "",
    "/* FIXME: soon */",
    'const s = "// TODO";',
    "// f(1)",
    "export function f() {}",
  ];
  expect((await listing({ "a.ts": lines.join("\n") })).found("agenda").map(({ location }) => location.line)).toEqual([
    1, 2, 4, 8,
  ]);
});

test("spelling spares code, links, names and listed words", async () => {
  const body = `config({ caseSensitive: ["Bunn"], caseInsensitive: ["falsy"] });
    spec(".slugify", "Call slugify with \`zzzq\`, {qqqz, https://example.com}, Bunn, bunn and FALSY to recieve it.");\n// __END__\nfunction slugify() {}`;
  const [finding, more] = (await check(body, {}, "--spell-check", "en")).found("bad-doc");
  expect(finding.message.replace(/ \(.*?\)/g, "")).toBe("Not in the dictionary: bunn, recieve.");
  expect(finding.message.includes("receive")).toBe(true);
  expect(more).toEqual(undefined);
  expect((await check(body)).found("bad-doc")).toEqual([]);
});

test("another language comes from a dictionary package", async () => {
  const files = {
    "node_modules/dictionary-xx/index.aff": "SET UTF-8\n",
    "node_modules/dictionary-xx/index.dic": "2\nhäus\nbaum\n",
  };
  expect(
    (await check('spec(null, "häus baum house");', files, "--spell-check", "xx")).found("bad-doc")[0].message,
  ).toStartWith("Not in the dictionary: house");
});
