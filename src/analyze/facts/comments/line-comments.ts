import type { Comment } from "oxc-parser";
import type { Source } from "../../../syntax/parse.ts";

/** Comments that are for a tool or a developer. */
const DIRECTIVE =
  /^(?:[!/#]|\s*(?:@ts-|eslint|oxlint|biome-|prettier-|tslint|deno-|istanbul |[cv]8 |#(?:end)?region|__END__|:\w+:|TODO\b|FIXME\b|[-=*]{3}))/;
const STARTS_LINE = /^\s*(?:(?:export|default|declare|const|let|var)\s+)*$/;

/** What `//` comments say of the declarations that they stand at. */
export class LineComments {
  readonly #source: Source;
  readonly #byLine = new Map<number, Comment & { alone: boolean }>();
  /** The lines from each `:stopdoc:` to its `:startdoc:`. */
  readonly #stopped: [from: number, to: number][] = [];

  constructor(source: Source) {
    this.#source = source;
    for (const comment of source.comments) {
      if (comment.type !== "Line") continue;
      const [line, word] = [source.lineAt(comment.start), comment.value.trim()];
      this.#byLine.set(line, { ...comment, alone: !this.#before(comment.start).trim() });
      if (word === ":stopdoc:") this.#stopped.push([line, Infinity]);
      if (word === ":startdoc:") for (const range of this.#stopped) range[1] = Math.min(range[1], line);
    }
  }

  /** Whether RDoc's marks leave out the declaration that starts here. */
  hides(start: number): boolean {
    if (this.#byLine.size === 0) return false;
    const line = this.#source.lineAt(start);
    const marks = [this.#byLine.get(line), this.#byLine.get(line - 1)?.alone && this.#byLine.get(line - 1)];
    return (
      this.#stopped.some(([from, to]) => from < line && line < to) ||
      marks.some((comment) => comment && /^\s*:nodoc:/.test(comment.value))
    );
  }

  /** The comments right above the declaration that starts here, and the line of the first. */
  above(start: number): { lines: string[]; line: number } | undefined {
    if (this.#byLine.size === 0) return undefined;
    let line = this.#source.lineAt(start);
    let lines: string[] = [];
    for (; this.#byLine.get(line - 1)?.alone; line--) lines.unshift(this.#byLine.get(line - 1)!.value);
    // An annotation goes on to the end of its comments.
    const note = lines.findIndex((text) => text.startsWith("!"));
    lines = lines.slice(0, note < 0 ? undefined : note).map((text) => (DIRECTIVE.test(text) ? "" : text));
    const first = lines.findIndex((text) => text.trim());
    return first >= 0 && STARTS_LINE.test(this.#before(start))
      ? { lines: lines.slice(first), line: line + first }
      : undefined;
  }

  #before(offset: number): string {
    const lead = this.#source.text.slice(Math.max(0, offset - 200), offset);
    return lead.slice(lead.lastIndexOf("\n") + 1);
  }
}
