import type { MissedPart } from "../../../model/coverage.ts";
import { type Mutant, scoreOf } from "../../../model/mutation.ts";
import type { Feature, Location, Report } from "../../../model/report.ts";
import { percent, ranges } from "../../figures.ts";
import type { Cache } from "../../../base/cache.ts";
import { LIMITS } from "../../../base/limits.ts";
import { dedent } from "../../../base/text.ts";
import { h, Html, type Part } from "../html.ts";
import { place } from "../reports.ts";
import { change, withMarks } from "./marks.ts";
import { colour } from "./tokens.ts";

const LINE_CHARACTERS = 500;
const LISTED_RANGES = 6;

/** What the tests have shown of one file, by line. */
interface Tested {
  counts: Map<number, number>;
  missed: Map<number, MissedPart[]>;
  survivors: Map<number, Mutant[]>;
}

/** The id of the listing of a feature's first implementation. No anchor holds a colon. */
export function listingId({ anchor }: Feature): string {
  return `${anchor}:source`;
}

/** Shows the source of features in the chart, with the code that no test has run and the mutants that survive. */
export class SourceListings {
  readonly #texts: Map<string, string>;
  readonly #cache: Cache;
  readonly #lines = new Map<string, string[]>();
  readonly #tested = new Map<string, Tested>();
  readonly #mutants: Map<string | null, Mutant[]>;

  constructor({ files, mutants = [] }: Report, texts: Map<string, string>, cache: Cache) {
    this.#texts = texts;
    this.#cache = cache;
    this.#mutants = Map.groupBy(mutants, ({ feature }) => feature);
    const survivors = Map.groupBy(
      mutants.filter(({ status }) => status === "survived"),
      ({ location }) => location.file,
    );
    for (const { file, coverage } of files)
      this.#tested.set(file, {
        counts: new Map(coverage?.lines),
        missed: Map.groupBy(coverage?.missed ?? [], ({ line }) => line),
        survivors: Map.groupBy(survivors.get(file) ?? [], ({ location }) => location.line),
      });
  }

  /** How many of a feature's mutants the tests have noticed. */
  score({ path }: Feature): Part {
    const { covered, total } = scoreOf(this.#mutants.get(path) ?? []);
    const look = covered === total ? "covered" : "uncovered";
    return (
      total > 0 && h`<p class="score ${look}">Mutants: ${percent(covered, total)} (${covered} of ${total} killed)</p>`
    );
  }

  /** A module's source is shown with its members. */
  implementations(feature: Feature, isModule: boolean): Part {
    const { implementations, visibility } = feature;
    const several = implementations.length > 1 || visibility === "unimplemented";
    const entries = implementations.map((one, at) => {
      const { name, location, endLine } = one;
      const title = several
        ? h`<code>${name}</code>${one.visibility !== visibility && h` <span class="differing">(${one.visibility})</span>`}`
        : "Source";
      const id = at === 0 ? listingId(feature) : undefined;
      const listing = location && endLine !== null && !isModule && this.#listing(location, endLine, title, id);
      return listing || (several && h`<p class="line"><span>${title}</span>${place(location)}</p>`);
    });
    return several && entries.length > 0
      ? h`<div class="candidates"><p class="label">Implementation candidates</p>${entries}</div>`
      : entries;
  }

  #listing(location: Location, endLine: number, title: Part, id: string | undefined): Part {
    const { file, line: first } = location;
    const lines = this.#linesOf(file)?.slice(first - 1, Math.min(endLine, first - 1 + LIMITS.sourceLines));
    const tested = this.#tested.get(file);
    if (!lines?.length || !tested) return undefined;
    const numbers = Array.from({ length: endLine - first + 1 }, (_, index) => first + index);
    const shown = lines.map((line) => (line.length > LINE_CHARACTERS ? `${line.slice(0, LINE_CHARACTERS)}…` : line));
    const text = dedent(shown.join("\n"));
    const shift = shown[0]!.search(/\S|$/) - text.search(/\S|$/);
    const rows = this.#cache
      .remember(`\n${lines.join("\n")}`, () => colour(text).markup)
      .split("\n")
      .map((markup, index) => row(markup, first + index, tested, shift));
    const cut = numbers.length > lines.length && `… and ${numbers.length - lines.length} more lines`;
    const open = numbers.some((line) => tested.survivors.has(line)) && h` open`;
    return h`<details class="source"${open}><summary>${title}${stateOf(numbers, tested)}${place(location)}</summary><pre tabindex="0"${id && h` id="${id}"`} style="counter-reset:line ${first - 1}"><code>${rows}${cut}</code></pre></details>`;
  }

  #linesOf(file: string): string[] | undefined {
    if (!this.#lines.has(file) && this.#texts.has(file)) this.#lines.set(file, this.#texts.get(file)!.split("\n"));
    return this.#lines.get(file);
  }
}

function row(markup: string, line: number, { counts, missed, survivors }: Tested, shift: number): Html {
  if (counts.get(line) === 0) return new Html(`<span class="l missed">${markup}\n</span>`);
  const marked = new Html(withMarks(markup, missed.get(line) ?? [], shift));
  const mutants = survivors.get(line)?.map((one) => h`<span class="survivor">survived: ${change(one)}\n</span>`);
  return h`<span class="l">${marked}\n</span>${mutants}`;
}

function stateOf(numbers: number[], { counts, missed }: Tested): Part {
  const list = (label: string, lines: number[]): Part => {
    const runs = ranges(lines).map(([from, to]) => (from === to ? from : `${from}–${to}`));
    const more = runs.length > LISTED_RANGES && ", …";
    return (
      runs.length > 0 && h` <span class="uncovered">${label}: ${runs.slice(0, LISTED_RANGES).join(", ")}${more}</span>`
    );
  };
  const never = numbers.filter((line) => counts.get(line) === 0);
  const partly = numbers.filter((line) => missed.has(line) && counts.get(line) !== 0);
  if (never.length + partly.length > 0) return [list("not covered", never), list("partly covered", partly)];
  return numbers.some((line) => counts.has(line)) && h` <span class="covered">covered</span>`;
}
