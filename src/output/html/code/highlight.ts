import { LIMITS } from "../../../base/limits.ts";
import { type CodeBlock, eachBlock } from "../../../model/content.ts";
import type { Report } from "../../../model/report.ts";
import type { Cache } from "../../../base/cache.ts";
import { Html } from "../html.ts";
import { colourBlock } from "./tokens.ts";

/** The classes that highlight designs colour, by the variables of shiki's CSS theme. */
const CLASSES = new Map(
  Object.entries({
    keyword: "k",
    string: "s",
    "string-expression": "s",
    link: "s",
    comment: "c",
    constant: "n",
    function: "f",
    parameter: "p",
    inserted: "i",
    deleted: "d",
    changed: "n",
  }).map(([token, name]) => [`var(--shiki-token-${token})`, name]),
);
/** These are coloured from their tokens, which is far quicker than shiki. */
const SCRIPTS = new Set(["ts", "typescript", "mts", "cts", "js", "javascript", "mjs", "cjs"]);
/** An element's text is no code, and only a grammar can tell where it starts. */
const JSX = /<\/[\w.]*>|\/>/;

export type Highlighted = (block: CodeBlock) => Html | undefined;

/** Highlights every code block once, for both pages. shiki is loaded only for other languages, if the cache lacks a block. */
export async function highlightAll({ sections, features }: Report, cache: Cache): Promise<Highlighted> {
  const keyOf = ({ language, text }: CodeBlock): string => `${language}\n${text}`;
  const done = new Map<string, string>();
  const wanted = new Map<string, CodeBlock>();
  for (const { items } of [...sections, ...features]) {
    eachBlock(items, (block) => {
      if (block.type !== "code" || !block.language || block.text.length > LIMITS.colouredBlockCharacters) return;
      const key = keyOf(block);
      if (done.has(key)) return;
      const known =
        SCRIPTS.has(block.language) && !(block.language.includes("j") && JSX.test(block.text))
          ? cache.remember(key, () => colourBlock(block.text).markup)
          : cache.get<string>(key);
      if (known === undefined) wanted.set(key, block);
      else done.set(key, known);
    });
  }
  if (wanted.size > 0) {
    const markups = await highlight([...wanted.values()]);
    [...wanted.keys()].forEach((key, index) => {
      done.set(key, markups[index]!);
      cache.set(key, markups[index]);
    });
  }
  return (block) => (done.has(keyOf(block)) ? new Html(done.get(keyOf(block))!) : undefined);
}

async function highlight(blocks: CodeBlock[]): Promise<string[]> {
  // Loaded on demand: only code blocks need it.
  const { bundledLanguages } = await import("shiki/langs");
  const languages = new Set(
    blocks.map(({ language }) => language).filter((language) => Object.hasOwn(bundledLanguages, language)),
  );
  if (languages.size === 0) return blocks.map(({ text }) => Bun.escapeHTML(text));
  const [{ createHighlighterCore, createCssVariablesTheme }, { createOnigurumaEngine }] = await Promise.all([
    import("shiki/core"),
    import("shiki/engine/oniguruma"),
  ]);
  const highlighter = await createHighlighterCore({
    themes: [createCssVariablesTheme({ name: "classes" })],
    langs: [...languages].map((language) => bundledLanguages[language as keyof typeof bundledLanguages]),
    engine: createOnigurumaEngine(import("shiki/wasm")),
    warnings: false,
  });
  const markups = blocks.map(({ language, text }) => {
    if (!languages.has(language)) return Bun.escapeHTML(text);
    const lines = highlighter.codeToTokensBase(text, {
      lang: language,
      theme: "classes",
      tokenizeMaxLineLength: LIMITS.colouredLineCharacters,
      tokenizeTimeLimit: 0,
    });
    return lines
      .map((line) =>
        line
          .map(({ content, color = "" }) =>
            CLASSES.has(color)
              ? `<span class="${CLASSES.get(color)}">${Bun.escapeHTML(content)}</span>`
              : Bun.escapeHTML(content),
          )
          .join(""),
      )
      .join("\n");
  });
  highlighter.dispose();
  return markups;
}
