import type { Feature, Report } from "../../../model/report.ts";
import { ranges } from "../../figures.ts";
import type { Cache } from "../../../base/cache.ts";
import { LIMITS } from "../../../base/limits.ts";
import { dedent } from "../../../base/text.ts";
import { h, Html, type Part } from "../html.ts";
import { place } from "../reports.ts";
import { colour } from "./tokens.ts";

const LINE_CHARACTERS = 500;

/** Shows the source of features in the chart, with the lines that no test has run. */
export class Sources {
  readonly #texts: Map<string, string>;
  readonly #cache: Cache;
  readonly #lines = new Map<string, string[]>();
  readonly #counts: Map<string, Map<number, number>>;

  constructor({ files }: Report, texts: Map<string, string>, cache: Cache) {
    this.#texts = texts;
    this.#cache = cache;
    this.#counts = new Map(files.map(({ file, coverage }) => [file, new Map(coverage?.lines)]));
  }

  /** A module's source is shown with its members. */
  implementations({ implementations, visibility }: Feature, isModule: boolean): Part {
    const several = implementations.length > 1 || visibility === "unimplemented";
    const entries = implementations.map((one) => {
      const { name, location, endLine } = one;
      const title = several
        ? h`<code>${name}</code>${one.visibility !== visibility && h` <span class="differing">(${one.visibility})</span>`}`
        : "Source";
      const lines =
        location && endLine !== null && !isModule
          ? this.#linesOf(location.file)?.slice(
              location.line - 1,
              Math.min(endLine, location.line - 1 + LIMITS.sourceLines),
            )
          : undefined;
      if (!lines?.length) return several && h`<p class="line"><span>${title}</span>${place(location)}</p>`;
      const counts = this.#counts.get(location!.file);
      const numbers = Array.from({ length: endLine! - location!.line + 1 }, (_, index) => location!.line + index);
      const missed = numbers.filter((line) => counts?.get(line) === 0);
      const runs = ranges(missed).map(([from, to]) => (from === to ? from : `${from}–${to}`));
      const state =
        missed.length > 0
          ? h` <span class="uncovered">not covered: ${runs.slice(0, 6).join(", ")}${runs.length > 6 && ", …"}</span>`
          : numbers.some((line) => counts?.has(line)) && h` <span class="covered">covered</span>`;
      const rows = this.#coloured(lines)
        .split("\n")
        .map(
          (line, index) => `<span class="${counts?.get(numbers[index]!) === 0 ? "l missed" : "l"}">${line}\n</span>`,
        );
      const cut = numbers.length > lines.length && `… and ${numbers.length - lines.length} more lines`;
      return h`<details class="source"><summary>${title}${state}${place(location)}</summary><pre tabindex="0" style="counter-reset:line ${location!.line - 1}"><code>${new Html(rows.join(""))}${cut}</code></pre></details>`;
    });
    return several && entries.length > 0
      ? h`<div class="candidates"><p class="label">Implementation candidates</p>${entries}</div>`
      : entries;
  }

  #coloured(lines: string[]): string {
    const shorten = (line: string): string =>
      line.length > LINE_CHARACTERS ? `${line.slice(0, LINE_CHARACTERS)}…` : line;
    return this.#cache.remember(`\n${lines.join("\n")}`, () => colour(dedent(lines.map(shorten).join("\n"))).markup);
  }

  #linesOf(file: string): string[] | undefined {
    if (!this.#lines.has(file) && this.#texts.has(file)) this.#lines.set(file, this.#texts.get(file)!.split("\n"));
    return this.#lines.get(file);
  }
}
