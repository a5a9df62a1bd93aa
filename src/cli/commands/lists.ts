import { bundledLanguages } from "shiki/langs";
import type { Options } from "../../api.d.ts";
import { designs } from "../../output/html/themes.ts";
import { dictionaries, Speller } from "../../markup/spelling.ts";
import { ManagerError } from "../../base/error.ts";
import type { Arguments } from "../flags.ts";
import { Exit } from "../../output/conclusion.ts";
import { stdout } from "../streams.ts";

/** The options that print something and run no spec. */
export async function list(own: Arguments["own"], words: string[], options: Options): Promise<Exit> {
  const lines: string[] = [];
  const named = (kind: "theme" | "highlight"): string[] =>
    designs(kind).map(({ name, comment }) => (comment ? `${name} [${comment}]` : name));
  if (own.themeList) lines.push("Themes:", ...named("theme"), "");
  if (own.themeList || own.highlightList) lines.push("Highlight designs:", ...named("highlight"));
  if (own.highlightList)
    lines.push("", "Languages:", Bun.wrapAnsi(Object.keys(bundledLanguages).toSorted().join(" "), 100));
  if (own.spellCheckList) lines.push(...dictionaries(process.cwd()).keys());
  if (typeof own.spellCheckFilter === "string") {
    const language = own.spellCheckFilter;
    if (words.length === 0)
      throw new ManagerError("There are no words to check.", `Write --spell-check-filter ${language} WORD…`);
    const speller = await Speller.load(
      language,
      process.cwd(),
      options.caseSensitive ?? [],
      options.caseInsensitive ?? [],
    );
    const lacking = words.filter((word) => !speller.accepts(word));
    lines.push(
      lacking.length > 0 ? `Not in the dictionary ${language}:` : `All are in the dictionary ${language}.`,
      ...lacking,
    );
  }
  stdout.write(`${stdout.paint(lines.join("\n"))}\n`);
  return Exit.passed;
}
