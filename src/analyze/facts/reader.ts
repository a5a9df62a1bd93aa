import type { Comment, Node } from "oxc-parser";
import { type Doc, parseDocComment } from "../../markup/doc-comment.ts";
import { parseLineComments, TOMDOC } from "../../markup/tomdoc.ts";
import type { Kind } from "../../model/report.ts";
import type { Source } from "../../syntax/parse.ts";
import { unindent } from "../../base/text.ts";
import type { Declaration } from "./facts.ts";
import { LineComments } from "./comments/line-comments.ts";

const OVERLOAD = /@overload\b/;
const NAMED_FUNCTION = /@(?:function|func|method)[ \t]+([\w$#.~]+)/;

export function isDocComment({ type, value }: Comment): boolean {
  return type === "Block" && value.startsWith("*") && !value.startsWith("**");
}

function declaresName(statement: Node): boolean {
  if (statement.type === "ExportAllDeclaration") return !!statement.exported;
  return statement.type !== "ImportDeclaration";
}

/** A file's text and its doc comments, for the readers of each kind of declaration. */
export class Reader {
  readonly source: Source;
  readonly javascript: boolean;
  readonly fileDoc: Doc | undefined;
  /** The comments that declare a type by themselves. */
  readonly typedefs: Doc[] = [];
  /** The comments that declare a function by themselves. */
  readonly functions: Doc[] = [];
  /** The `@overload` comments, by the offset of the code that follows them. */
  readonly #overloads = new Map<number, Comment[]>();
  /** Each doc comment by the offset of the code that follows it. */
  readonly #comments = new Map<number, Comment>();

  readonly #lines: LineComments;

  /** The file's first comment, parsed already, if it describes a declaration. Callers may change it, so it is used once. */
  readonly #parsedAhead = new Map<Comment, Doc>();

  constructor(source: Source) {
    this.source = source;
    this.#lines = new LineComments(source);
    this.javascript = /\.[cm]?jsx?$/.test(source.file);
    this.#sortComments();
    this.fileDoc = this.#takeFileDoc();
  }

  /** Goes backwards, so that each comment knows the offset of the code that follows its run of comments. */
  #sortComments(): void {
    const { comments, text } = this.source;
    const space = /\s*/y;
    let code = 0;
    for (let index = comments.length - 1; index >= 0; index--) {
      const comment = comments[index]!;
      space.lastIndex = comment.end;
      space.test(text);
      if (space.lastIndex !== comments[index + 1]?.start) code = space.lastIndex;
      const isLicence = /@license\b|^\W*Copyright\b/.test(comment.value.slice(0, 300));
      if (isDocComment(comment) && !isLicence) this.#sortComment(comment, code);
    }
  }

  #sortComment(comment: Comment, code: number): void {
    const mayDefine = this.javascript && /@(?:typedef|callback)\b/.test(comment.value);
    const typedef = mayDefine ? this.#parse(comment) : undefined;
    if (typedef?.defines?.name) this.typedefs.unshift(typedef);
    else if (this.javascript && OVERLOAD.test(comment.value))
      this.#overloads.set(code, [comment, ...(this.#overloads.get(code) ?? [])]);
    else if (this.#standsAlone(comment, code)) this.functions.unshift(this.#parse(comment));
    else if (!this.#comments.has(code)) this.#comments.set(code, comment);
  }

  /** The leading comment, if it describes the file and not the first declaration. */
  #takeFileDoc(): Doc | undefined {
    const { comments, text, program } = this.source;
    const first = program.body.find((statement) => !("directive" in statement && statement.directive));
    const candidates = comments.filter(
      (comment) =>
        isDocComment(comment) &&
        comment.end <= (first?.start ?? Infinity) &&
        !/@(?:license|typedef|callback|overload)\b|Copyright/.test(comment.value) &&
        !NAMED_FUNCTION.test(comment.value),
    );
    // A comment such as `/** @ignore lint */`, right above another one, is for some other tool.
    const leading = candidates.find((comment, at) => {
      const isDirectlyAbove = /^[ \t]*\n?[ \t]*$/.test(text.slice(comment.end, candidates[at + 1]?.start ?? Infinity));
      if (!isDirectlyAbove || at === candidates.length - 1) return true;
      const { hidden, module } = this.#parse(comment);
      return !hidden || module;
    });
    if (!leading) return undefined;
    const doc = this.#parse(leading);
    const attached = [...this.#comments].find(([, comment]) => comment === leading)?.[0];
    if (attached === undefined) return doc;
    const isSetApart =
      /^[ \t]*\n[ \t]*\n/.test(text.slice(leading.end, leading.end + 200)) &&
      !/@(?:param|returns?)\b/.test(leading.value);
    const precedesDeclaration = first && (first.start === attached ? declaresName(first) : attached < first.start);
    if (precedesDeclaration && !doc.module && !isSetApart) {
      this.#parsedAhead.set(leading, doc);
      return undefined;
    }
    this.#comments.delete(attached);
    return doc;
  }

  /** The comment before the first of these nodes that has one, decorators included. */
  docOf(...nodes: Node[]): Doc | undefined {
    for (const node of nodes) {
      const decorator = "decorators" in node ? node.decorators?.[0] : undefined;
      const comment = (decorator && this.#comments.get(decorator.start)) ?? this.#comments.get(node.start);
      if (!comment) continue;
      const doc = this.#parsedAhead.get(comment) ?? this.#parse(comment);
      this.#parsedAhead.delete(comment);
      return doc;
    }
    return undefined;
  }

  /** The `@overload` comments before a node. One comment may hold several. */
  overloadsOf(node: Node): Doc[] {
    return (this.#overloads.get(node.start) ?? []).flatMap((comment) => {
      const [lead = "", ...parts] = comment.value.split(OVERLOAD);
      // An overload ends with its `@returns`. Any `@param` after that is the implementation's.
      return parts
        .map((part) => part.replace(/(@returns?\b[^]*?)[\s*]*@param\b[^]*/, "$1"))
        .map((part) => this.#parse({ ...comment, value: `${lead.replace(/[\s*]*$/, "") || "*"}\n * ${part}` }));
    });
  }

  /** Whether a comment declares a function by name, and the code after it does not. */
  #standsAlone({ value }: Comment, code: number): boolean {
    const name = this.javascript ? NAMED_FUNCTION.exec(value)?.[1]?.split(/[#.~]/).at(-1) : undefined;
    const line = name && this.source.text.slice(code, code + 300).split("\n", 1)[0]!;
    return !!name && (this.#comments.has(code) || !line!.split(/[^\w$]+/).includes(name));
  }

  /** A node's text without comments, indented as if it started its line. */
  text({ start, end }: { start: number; end: number }): string {
    const { text, comments } = this.source;
    let excerpt = text.slice(start, end);
    if (/\/[/*]/.test(excerpt)) {
      excerpt = "";
      let done = start;
      for (const comment of comments) {
        if (comment.start < start || comment.end > end) continue;
        excerpt += text.slice(done, comment.start);
        done = comment.end;
      }
      excerpt = (excerpt + text.slice(done, end))
        .split("\n")
        .map((line) => line.trimEnd())
        .filter(Boolean)
        .join("\n");
    }
    return unindent(text, start, excerpt);
  }

  /** Starts a declaration. `at` is the node of its name, and `whole` is the node of all of it. */
  declare(name: string, kind: Kind, at: Node, whole: Node, written: Doc | undefined): Declaration {
    const { lineAt } = this.source;
    const above = written ? undefined : this.#lines.above(whole.start);
    const isTomDoc = above && TOMDOC.test(above.lines[0]!);
    let doc = isTomDoc ? parseLineComments(above.lines, above.line) : written;
    if (this.#lines.hides(whole.start)) doc = { items: [], line: lineAt(whole.start), ...doc, hidden: true };
    return {
      name,
      kind,
      side: "static",
      access: "public",
      line: lineAt(at.start),
      endLine: lineAt(whole.end),
      // The name of `[Symbol.iterator]` has the type of its key, so the compiler is asked about the whole member.
      at: name.startsWith("[") ? [whole.start, whole.end] : [at.start],
      doc,
      comments: doc ? undefined : above,
      signatures: [],
      members: [],
    };
  }

  #parse({ value, start }: Comment): Doc {
    return parseDocComment(value, this.source.lineAt(start));
  }
}
