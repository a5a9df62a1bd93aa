import type { Comment, Node } from "oxc-parser";
import { parseInline } from "../../../markup/inline.ts";
import { splitTag } from "../../../markup/prefix.ts";
import { cut } from "../../../base/limits.ts";
import { parseSnippet, type Source } from "../../../syntax/parse.ts";
import { dottedPath } from "../../../syntax/nodes.ts";
import type { Note } from "../facts.ts";
import { isDocComment } from "../reader.ts";

const REMINDER = /^[\s*/@]{0,40}((?:TODO|FIXME|XXX|HACK)\b.*)/m;
/** Only a comment whose last line looks like this is parsed, to see whether it is code. */
const CODE_LIKE =
  /[;{}]$|^(?:(?:await |return )?[\w$.]+\(.*\)|(?:const|let|var) \S+ =.*|[\w$.]+ [-+*|&?]{0,2}= \S+|import .* from .*)$/;
const TOOL_COMMENT = /^\s*(?:[@#/<]|eslint|oxlint|prettier|biome|tslint|istanbul|c8|v8)/;

function marking(name: string, line: number, text?: string): Note {
  return { marking: name, wide: true, tag: null, content: text ? [cut(text.trim(), 300)] : [], line };
}

export function markingOf(node: Node, { lineAt }: Source): Note | undefined {
  if (node.type === "DebuggerStatement") return marking("debugger", lineAt(node.start));
  if (
    node.type !== "CallExpression" ||
    node.callee.type !== "MemberExpression" ||
    node.callee.object.type !== "Identifier"
  )
    return undefined;
  const callee = node.callee.object.name === "console" ? dottedPath(node.callee)?.join(".") : undefined;
  return callee && /\.(?:log|debug|trace)$/.test(callee) ? marking(callee, lineAt(node.start)) : undefined;
}

/** The annotations and markings in the comments from an offset on. */
export function commentNotes(source: Source, from: number): Note[] {
  const notes: Note[] = [];
  for (const group of paragraphs(source, from)) {
    const first = group[0]!;
    const line = source.lineAt(first.start);
    const text = group.map(({ value }) => value).join("\n");
    if (first.type === "Line" && text.startsWith("!")) {
      const wide = text.startsWith("!!");
      const [tag, rest] = splitTag(text.slice(wide ? 2 : 1));
      notes.push({ wide, tag, content: parseInline(rest), line });
      continue;
    }
    const lines = text.split("\n");
    const reminders = lines.flatMap(
      (one, index) =>
        REMINDER.exec(one)
          ?.slice(1)
          .map((found) => marking("Reminder", line + index, found)) ?? [],
    );
    notes.push(...reminders);
    if (reminders.length > 0 || isDocComment(first) || TOOL_COMMENT.test(text)) continue;
    // `// zip(a, b)` above an overload of `zip` is its caption.
    const called = /^\s*([\w$]+)\(/.exec(text)?.[1];
    if (called && source.text.slice(group.at(-1)!.end, group.at(-1)!.end + 400).includes(`function ${called}`))
      continue;
    const index = firstLineOfCode(lines);
    if (index >= 0) notes.push(marking("Commented-out code", line + index));
  }
  return notes;
}

/** The index of the line at which commented-out code starts, or -1. */
function firstLineOfCode(lines: string[]): number {
  if (isCode(lines.join("\n"))) return 0;
  if (lines.length === 1) return -1;
  return lines.slice(0, 50).findIndex((line) => line.trimEnd().endsWith(";") && isCode(line));
}

/** Line comments that stand alone on consecutive lines belong together, until one starts with `!`. */
function paragraphs({ comments, text }: Source, from: number): Comment[][] {
  const groups: Comment[][] = [];
  for (const comment of comments) {
    if (comment.start < from || text.startsWith("#!", comment.start)) continue;
    const last = groups.at(-1)?.at(-1);
    const follows =
      last?.type === "Line" && comment.type === "Line" && /^\n[ \t]*$/.test(text.slice(last.end, comment.start));
    if (follows && !comment.value.startsWith("!")) groups.at(-1)!.push(comment);
    else groups.push([comment]);
  }
  return groups;
}

function isCode(comment: string): boolean {
  const text = comment.trim();
  if (
    text.length > 20_000 ||
    !CODE_LIKE.test(
      text
        .slice(text.lastIndexOf("\n") + 1)
        .trim()
        .slice(0, 500),
    )
  )
    return false;
  return !!parseSnippet(text)?.program.body.some((statement) => {
    if (statement.type === "ExpressionStatement")
      return /^(?:Call|Assignment|Update|Await|New|Chain)Expression$/.test(statement.expression.type);
    return !/^(?:Labeled|Empty|Block)Statement$/.test(statement.type);
  });
}
