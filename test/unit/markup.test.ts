import { expect, test } from "bun:test";
import { parseInline } from "../../src/markup/inline.ts";
import { parseMarkdown } from "../../src/markup/markdown.ts";
import { addEntry, parsePrefixed, parseTable } from "../../src/markup/prefix.ts";
import { plainText } from "../../src/model/content.ts";

const shape = (content) =>
  content
    .map((inline) =>
      typeof inline === "string"
        ? inline
        : `<${inline.type} ${inline.content ? shape(inline.content) : (inline.text ?? inline.source ?? "")}>`,
    )
    .join("");

test.each([
  ["a `* b *` **c** *d*", "a <code * b *> <strong c> <emphasis d>"],
  ["``` `a` `` ```", "<code `a` ``>"],
  ["a \n  b", "a b"],
  ["\\{a} {b}", "{a} <link b>"],
  ["**a {b}** `{c}`", "<strong a <link b>> <code {c}>"],
  ["{the name, https://example.com/a,b}", "<link the name>"],
  ["2 * 3 `", "2 * 3 `"],
])("inline %j", (text, expected) => expect(shape(parseInline(text))).toBe(expected));

test.each([
  ["**Note**: a", "paragraph", false, "Note: a"],
  ["#1 is first", "paragraph", false, "#1 is first"],
  ["- text", "paragraph", false, "- text"],
  ["---", "rule", false, ""],
  ["-!", "rule", true, ""],
  ["! Not a tag: a", "paragraph", true, "Not a tag: a"],
  ["! See https://example.com", "paragraph", true, "See https://example.com"],
  ["!tag: a", "annotation", undefined, "a"],
  [">! a", "citation", true, "a"],
  ["#*! a", "entry", true, "a"],
  ["?? a", "test-header", undefined, "a"],
])("%j is a %s", (text, type, dev, rest) => {
  const parsed = parsePrefixed(text);
  expect(parsed.type).toEqual(type);
  expect(parsed.dev).toEqual(dev);
  expect(plainText(parsed.content)).toEqual(rest);
});

test("entries nest by their markers", () => {
  const items = [];
  for (const text of ["# a", "## b", "##* c", "# d", "* e"]) addEntry(items, parsePrefixed(text));
  const outline = (blocks) =>
    blocks
      .map((block) =>
        block.entries
          ? `${block.ordered ? "#" : "*"}(${block.entries.map((entry) => outline(entry.blocks))})`
          : plainText(block.content),
      )
      .join("");
  expect(outline(items)).toBe("#(a#(b*(c)),d)*(e)");
});

test("spaces align a cell", () => {
  expect(parseTable([["a", "a ", " a", " a "]]).rows[0].map(({ align }) => align)).toEqual([
    "left",
    "left",
    "right",
    "center",
  ]);
});

test.each([
  ['<span class="x">a</span> <u>b</u>', false, "a <u>b</u>"],
  ['<img src="a.png">', false, '<img src="a.png">'],
  ['<p align="center"><a href="https://example.com"><img src="a.png"></a><br></p>', true, "<link <image a.png>>"],
  ['<img src="a.png" onerror="x">', true, '<img src="a.png" onerror="x">'],
])("HTML in Markdown: %s", (text, page, expected) =>
  expect(shape(parseMarkdown(text, 1, { page })[0].content)).toBe(expected),
);
