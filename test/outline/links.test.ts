import { expect, test } from "bun:test";
import { eachInline, eachText } from "../../src/model/content.ts";
import { check, listing } from "../support/project.ts";

function targets({ items }) {
  const found = [];
  eachText(items, (content) =>
    eachInline(
      content,
      (inline) =>
        inline.type === "link" && found.push(inline.anchor ?? inline.href ?? (inline.problem ? "bad" : "plain")),
    ),
  );
  return found;
}

const LIB = {
  "src/a.ts":
    "export class Path { static join() {} join() {} #own() {} } export class Sub extends Path { m() {} } export function twice() {} export const MAX = 1;",
  "src/b.ts": "export function twice() {}",
};

test("links reach features by every form of name", async () => {
  const report = await check(
    `manage("./src");
    spec("Path", "#join", "{#join} {.join} {Path.join} {::Path#join} {##own} {MAX} {::MAX} {Sub#join} {twice} {b.twice}");
    spec(null, "{twice} {#join} {Path#jion}");`,
    LIB,
  );
  const join = "Path.prototype.join";
  expect(targets(report.feature("Path#join"))).toEqual([
    join,
    "Path.join",
    "Path.join",
    join,
    "Path.prototype.-own",
    "MAX",
    "MAX",
    join,
    "twice",
    "twice-b.ts",
  ]);
  expect(report.found("bad-doc").map(({ message }) => message)).toEqual([
    expect.stringContaining("More than one"),
    expect.stringContaining("no such feature"),
    expect.stringContaining("Did you mean Path#join?"),
  ]);
});

test("links reach the least deep section, or the one under the titles given", async () => {
  const report = await check(
    `manage("./src");
    spec("=Summary"); spec("=Foo"); spec("==Summary"); spec("=Bar"); spec("==Summary"); spec("==Bar"); spec("===Summary", "{=Summary} {=Foo=Summary} {=Bar=Summary} {=Bar=Bar=Summary} {Path=Summary}");
    spec("Path", "=Summary", "{=Summary} {::=Summary} {=Foo}");`,
    LIB,
  );
  const numberOf = (anchor) => report.sections.find((section) => section.anchor === anchor)?.number ?? anchor;
  expect(targets(report.sections[6]).map(numberOf)).toEqual(["1.", "2.1.", "3.1.", "3.2.1.", "1."]);
  expect(targets(report.sections[7])).toEqual(["Path--summary", "summary", "bad"]);
  expect(report.sections[7].items[0].content[2].content).toEqual(["1. Summary (main)"]);
});

test("only four schemes make a link", async () => {
  const report = await check(
    'spec(null, "{https://a.example} {mail, mailto:a@example.com} {x, javascript://alert(1)} {file:///etc}");',
  );
  expect(targets(report.sections[0])).toEqual(["https://a.example", "mailto:a@example.com", "bad", "bad"]);
});

test("a comment's links go by the names of its own file", async () => {
  const report = await listing({
    "index.ts": 'export { inner as outer, K } from "./x.ts";',
    "x.ts":
      'import { Alien } from "pkg";\nexport function inner() {}\nexport class K { a() {}\n/** {@link inner} {@link a} {@link K.a | text} {@link Promise} {@link Alien} {@link gone} */ b() {} }',
  });
  expect(targets(report.feature("K#b"))).toEqual(["outer", "K.prototype.a", "K.prototype.a", "plain", "plain", "bad"]);
});

test("a page's headings are sections, and its links reach them and its neighbours", async () => {
  const report = await check('spec("=Guide", page("./docs/a.md"), page("./docs/b.md"));', {
    "docs/a.md":
      "---\ntitle: x\n---\nIntro [1](#two-words) [2](b.md) [3](../LICENSE) [4](gone.md) [5](#gone)\n\n# Two words\n\n### Deeper",
    "docs/b.md": "# Other",
    LICENSE: "",
  });
  expect(report.sections.map(({ number, title }) => number + title)).toEqual([
    "1.Guide",
    "Two words",
    "Deeper",
    "Other",
  ]);
  expect(targets(report.sections[0])).toEqual(["two-words", "other", "./LICENSE", "bad", "bad"]);
});

test("source links come from the repository or from the template", async () => {
  const files = {
    "package.json": '{ "repository": { "url": "git+https://token@github.com/o/r.git", "directory": "pkg" } }',
    "a b.ts": "\nexport function f() {}",
  };
  expect((await check('manage("./a b.ts");', files)).feature("f").sourceUrl).toBe(
    "https://github.com/o/r/blob/HEAD/pkg/a%20b.ts#L2",
  );
  expect(
    (await check('manage("./a b.ts");', files, "--source-url", "https://x.example/{file}?l={line}")).feature("f")
      .sourceUrl,
  ).toBe("https://x.example/a%20b.ts?l=2");
});
