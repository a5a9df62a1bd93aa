import { distance } from "fastest-levenshtein";
import type { Speller } from "../../markup/spelling.ts";
import { eachBlock, eachText, type ContentItem } from "../../model/content.ts";
import { didYouMean } from "../../base/suggest.ts";
import type { Entry, Outline, OutlineFinding } from "../outline.ts";

/** Known without loading shiki's list. */
const COMMON_LANGUAGES = new Set(
  "ts tsx js jsx typescript javascript json sh bash text txt plain plaintext none".split(" "),
);

/** Finds code blocks in a language that cannot be highlighted. */
export async function checkLanguages(outline: Outline): Promise<OutlineFinding[]> {
  const doubtful: { language: string; isMarkdown: boolean; entry: Entry; item: ContentItem }[] = [];
  for (const entry of outline.entries) {
    for (const item of entry.topic.items) {
      eachBlock([item], (block) => {
        if (block.type === "code" && block.language && !COMMON_LANGUAGES.has(block.language))
          doubtful.push({ language: block.language, isMarkdown: !!block.fence, entry, item });
      });
    }
  }
  if (doubtful.length === 0) return [];

  // Loaded on demand: the common languages do not need it.
  const { bundledLanguages } = await import("shiki/langs");
  // Markdown is written for other tools too, which know other languages. There, only a typo is a fault.
  const isTypo = (language: string): boolean =>
    language.length > 5 && Object.keys(bundledLanguages).some((known) => distance(known, language) === 1);
  return doubtful
    .filter(({ language, isMarkdown }) => !isMarkdown || isTypo(language))
    .filter(({ language }) => !Object.hasOwn(bundledLanguages, language))
    .map(({ language, entry, item }) => {
      const advice = didYouMean(language, Object.keys(bundledLanguages), 'Write "text" for none.');
      const message = `The language ${language} is not known, so the block is plain text. ${advice}`;
      return outline.finding(entry, {
        rule: "unknown-language",
        about: language,
        message,
        location: outline.origins.get(item),
      });
    });
}

/** The names that may be used as words: those of features and their parameters. */
export function ownWords({ features }: Outline): Set<string> {
  const words = new Set<string>();
  for (const { entity } of features.values()) {
    for (const { name } of [entity, ...entity.alternatives]) words.add(name);
    for (const { after } of entity.declaration?.signatures ?? [])
      for (const word of after.match(/\p{L}+/gu) ?? []) words.add(word);
  }
  return words;
}

/** Marks misspelt words, with one finding for each feature or section that has any. */
export function checkSpelling(outline: Outline, speller: Speller): OutlineFinding[] {
  return outline.entries.flatMap((entry) => {
    const typos = new Set(entry.entity ? [] : speller.mark(entry.topic.heading ?? [entry.topic.title ?? ""]));
    let location = entry.location;
    for (const item of entry.topic.items) {
      if (item.type === "annotation" && item.kind === "agenda") continue;
      eachText([item], (content) => {
        for (const word of speller.mark(content))
          if (typos.add(word).size === 1) location = outline.origins.get(item) ?? location;
      });
    }
    const shown = [...typos].map((word) =>
      speller.suggest(word).length > 0 ? `${word} (${speller.suggest(word).join(", ")}?)` : word,
    );
    if (typos.size === 0) return [];
    const message = `Not in the dictionary: ${shown.join(", ")}.`;
    return outline.finding(entry, { rule: "misspelt-words", about: [...typos].join(", "), message, location });
  });
}
