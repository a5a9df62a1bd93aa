import { expect, test } from "bun:test";
import * as fc from "fast-check";
import { parseDocComment } from "../../src/markup/doc-comment.ts";
import { parseMarkdown } from "../../src/markup/markdown.ts";
import { parsePrefixed } from "../../src/markup/prefix.ts";
import { eachInline, eachText } from "../../src/model/content.ts";

// FUZZ=1000000 bun test test/markup runs these at length, with a new seed.
const RUNS = process.env.FUZZ ? { numRuns: Number(process.env.FUZZ) } : { numRuns: 1500, seed: 1 };

const SIGNS = [
  ..."`*{}\\!?#>-_~[]()|<,=:/ \n",
  "``",
  "**",
  "\n\n",
  "\n * ",
  "```",
  "https://",
  "javascript:",
  "mailto:",
  "\ud800",
];
const TAGS = [
  "{@link ",
  "{@inheritDoc}",
  "\n@param ",
  "\n@returns ",
  "\n@example ",
  "\n@see ",
  "\n@odd ",
  " @deprecated ",
  "<caption>",
  "</caption>",
  '<span class="a">',
  "</span>",
  '<a href="',
  '">',
  "</a>",
  "\n# ",
  "\n- ",
  "\n1. ",
];
const WORD = Symbol("word");

/** Signs among words that are each unlike the others. */
function texts(signs) {
  return fc
    .array(fc.oneof(fc.constant(WORD), fc.constantFrom(...signs), fc.constantFrom(...signs)), {
      maxLength: 30,
      size: "max",
    })
    .map((pieces) => pieces.map((piece, at) => (piece === WORD ? `w${at}w` : piece)).join(""));
}

const lost = (text, parsed) => (text.match(/w\d+w/g) ?? []).filter((word) => !JSON.stringify(parsed).includes(word));

function unsafeLinks(items) {
  const hrefs = [];
  eachText(items, (content) => eachInline(content, ({ href }) => href && hrefs.push(href)));
  return hrefs.filter((href) => !["http:", "https:", "ftp:", "mailto:"].includes(new URL(href).protocol));
}

test("the spec's markup never throws, loses no word, and makes only safe links", async () => {
  const holds = (text) => {
    const parsed = parsePrefixed(text);
    expect(lost(text, parsed)).toEqual([]);
    expect(unsafeLinks([parsed])).toEqual([]);
  };
  await fc.assert(fc.property(texts(SIGNS), holds), RUNS);
});

test("text without signs is kept as it is", async () => {
  const holds = (text) => expect(parsePrefixed(`a${text}z`).content).toEqual([`a${text}z`]);
  await fc.assert(
    fc.property(
      fc.string({ unit: "binary" }).map((text) => text.replace(/[`*{}\\\s]/g, "")),
      holds,
    ),
    RUNS,
  );
});

test("doc comments and pages never throw, and make only safe links", async () => {
  const holds = (text) =>
    expect(unsafeLinks([...parseDocComment(`*${text}`, 1).items, ...parseMarkdown(text, 1, { page: true })])).toEqual(
      [],
    );
  await fc.assert(fc.property(texts([...SIGNS, ...TAGS]), holds), RUNS);
});

test("a doc comment's tags lose no word", async () => {
  const holds = (text) => expect(lost(text, parseDocComment(`*${text}`, 1))).toEqual([]);
  await fc.assert(fc.property(texts([..."{}*` \n-", ...TAGS.slice(0, 10)]), holds), RUNS);
});
