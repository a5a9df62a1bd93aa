import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { LIMITS } from "../base/limits.ts";
import type { Inline } from "../model/content.ts";
import { ManagerError } from "../base/error.ts";
import { folderAndParents } from "../base/paths.ts";
import { readBytes } from "../base/text.ts";

const WORD = /\S{1,2000}/g;
/** A word of letters alone, between punctuation. Paths, addresses, numbers and snake_case are not words. */
const SPELLED = /^([\p{Pi}\p{Ps}"'¿¡„]{0,4})([\p{L}\p{M}]+(?:['’-][\p{L}\p{M}]+)*)[\p{Pf}\p{Pi}\p{Pe}"'.,;:!?…]{0,6}$/u;

function entries(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The dictionaries within reach of a folder, each by its files' path without the extension. English is built in. */
export function dictionaries(folder: string): Map<string, string | undefined> {
  const found = new Map<string, string | undefined>([["en", undefined]]);
  const add = (language: string, stem: string): void => {
    if (!found.has(language) && existsSync(`${stem}.aff`)) found.set(language, stem);
  };
  for (const at of folderAndParents(folder)) {
    for (const name of entries(join(at, "node_modules"))) {
      if (name.startsWith("dictionary-"))
        add(name.slice("dictionary-".length), join(at, "node_modules", name, "index"));
    }
  }
  const { DICPATH = "", HOME = "" } = process.env;
  const system = [
    "/usr/share/hunspell",
    "/usr/share/myspell",
    "/usr/local/share/hunspell",
    "/Library/Spelling",
    join(HOME, "Library/Spelling"),
  ];
  for (const place of [...DICPATH.split(delimiter).filter(Boolean), ...system]) {
    for (const name of entries(place).toSorted())
      if (name.endsWith(".dic")) add(name.slice(0, -4), join(place, name.slice(0, -4)));
  }
  return found;
}

async function readDictionary(language: string, folder: string): Promise<[aff: string, dic: string]> {
  const known = dictionaries(folder);
  const simple = (name: string): string => name.toLowerCase().replace("_", "-");
  const names = [...known.keys()];
  const wanted = simple(language);
  const name =
    [wanted, `${wanted}-${wanted}`].map((one) => names.find((other) => simple(other) === one)).find(Boolean) ??
    names.find((other) => simple(other).startsWith(`${wanted}-`));
  if (name === undefined) {
    throw new ManagerError(
      `There is no dictionary for ${language}.`,
      `Install dictionary-${wanted} or its Hunspell files. These are here: ${names.join(", ")}.`,
    );
  }
  const stem = known.get(name);
  // Loaded on demand: only --spell-check needs it.
  const { aff, dic } = stem
    ? { aff: readBytes(`${stem}.aff`), dic: readBytes(`${stem}.dic`) }
    : (await import("dictionary-en")).default;
  const encoding = /^SET\s+(\S+)/m.exec(Buffer.from(aff).toString("latin1"))?.[1] ?? "latin1";
  const decoder = new TextDecoder(encoding.replace(/^microsoft-/, "") as "utf-8");

  return [decoder.decode(aff), decoder.decode(dic)];
}

export class Speller {
  readonly #dictionary: import("nspell");
  readonly #exact: Set<string>;
  readonly #loose: Set<string>;
  readonly #suggestions = new Map<string, string[]>();

  private constructor(dictionary: import("nspell"), exact: Iterable<string>, loose: readonly string[]) {
    this.#dictionary = dictionary;
    this.#exact = new Set(exact);
    this.#loose = new Set(loose.map((word) => word.toLowerCase()));
  }

  static async load(
    language: string,
    folder: string,
    exact: Iterable<string>,
    loose: readonly string[],
  ): Promise<Speller> {
    const { default: nspell } = await import("nspell");
    return new Speller(nspell(...(await readDictionary(language, folder))), exact, loose);
  }

  accepts(word: string): boolean {
    const plain = word.replaceAll("’", "'");
    const exempt = (form: string): boolean => this.#exact.has(form) || this.#loose.has(form.toLowerCase());
    if (exempt(plain) || exempt(plain.replace(/'s$/, "")) || this.#dictionary.correct(plain)) return true;
    return plain.includes("-") && plain.split("-").every((part) => this.accepts(part));
  }

  /** Marks the misspelt words in place, and returns them. Code and links are left alone. */
  mark(content: Inline[]): string[] {
    const typos: string[] = [];
    for (const inline of content.splice(0)) {
      if (typeof inline !== "string") {
        if (inline.type !== "link" && "content" in inline) typos.push(...this.mark(inline.content));
        content.push(inline);
        continue;
      }
      let done = 0;
      for (const match of inline.replace(/[–—]/g, " ").matchAll(WORD)) {
        const [, lead = "", text] = SPELLED.exec(match[0]) ?? [];
        if (!text || text.length < 2 || this.accepts(text)) continue;
        content.push(inline.slice(done, match.index + lead.length), {
          type: "typo",
          text,
          suggestions: this.suggest(text),
        });
        done = match.index + lead.length + text.length;
        typos.push(text);
      }
      content.push(inline.slice(done));
    }
    return typos;
  }

  suggest(word: string): string[] {
    if (!this.#suggestions.has(word) && this.#suggestions.size < LIMITS.suggestedWords && word.length <= 16) {
      this.#suggestions.set(word, this.#dictionary.suggest(word).slice(0, 3));
    }
    return this.#suggestions.get(word) ?? [];
  }
}
