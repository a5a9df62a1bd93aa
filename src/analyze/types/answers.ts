import { ownMember } from "../program/entity.ts";
import type { Program } from "../program/program.ts";
import type { SourceFile } from "../program/resolver.ts";
import { type Declaration, placeholder } from "../facts/facts.ts";
import { type Doc, parseDocComment } from "../../markup/doc-comment.ts";
import type { Item } from "../../model/content.ts";
import { cut } from "../../base/limits.ts";
import { lineFinder } from "../../base/text.ts";
import type { TypeAnswer, Asked, FoundMember } from "./questions.ts";

const TYPE_WIDTH = 2000;
/** An object type that is longer is left to its members. */
const SHORT_OBJECT = 72;

/** Writes the compiler's answers into the program. `described` are the names in the spec, whose kinds its tests rest on. */
export function applyAnswers(
  program: Program,
  answered: [file: SourceFile, asked: Asked, answer: TypeAnswer][],
  described: ReadonlySet<string>,
): void {
  const uses = Map.groupBy(answered, ([, , { text }]) => text);
  const lines = new Map<SourceFile, (offset: number) => number>();

  function declarationOf(member: FoundMember, owner: Declaration, fallback: SourceFile): [SourceFile, Declaration] {
    const { name, optional, text, calls, place } = member;
    const file = place ? program.resolver.file(place.file) : fallback;
    if (!lines.has(file)) lines.set(file, lineFinder(file.text));
    const lineAt = lines.get(file)!;
    const comment = place && /\/\*(\*(?:(?!\*\/)[^])*)\*\/\s*$/.exec(file.text.slice(place.trivia, place.start));
    const doc: Doc | undefined = comment
      ? parseDocComment(comment[1]!, lineAt(place.trivia + comment.index))
      : undefined;
    const afters = calls ?? [`${optional ? "?" : ""}: ${text}`];
    const declaration: Declaration = {
      ...placeholder(name, calls ? "method" : "property", place ? lineAt(place.start) : owner.line),
      side: owner.kind === "type" ? "instance" : "static",
      endLine: place ? lineAt(place.end) : owner.line,
      doc,
      signatures: afters.map((after) => ({ before: "", after: cut(after, TYPE_WIDTH), returns: true, inferred: true })),
    };
    return [file, declaration];
  }

  for (const [file, { entity, declaration, signature, question }, { text, calls, members = [] }] of answered) {
    if (question.wants === "props") {
      const definitions = members.map((member) => ({
        name: member.name + (member.optional ? "?" : ""),
        note: cut(member.text, TYPE_WIDTH),
        blocks: (declarationOf(member, declaration, file)[1].doc?.items ?? []).filter(
          (item) => item.type === "paragraph",
        ),
      }));
      if (definitions.length > 0)
        entity.props = { type: "tag", tag: "props", title: "Props", definitions } satisfies Item;
      continue;
    }
    // Where several values have one named type, its members stand once, with that type.
    const listsMembers = question.wants === "members" || text?.startsWith("{") || uses.get(text)!.length === 1;
    for (const member of listsMembers && !entity.aliasOf ? members : []) {
      const [from, found] = declarationOf(member, declaration, file);
      if (ownMember(entity, found.side, found.name) || found.doc?.hidden) continue;
      const added = program.addFound(from, found, entity, []);
      Object.assign(added, { inferred: true, referenced: entity.referenced, visibility: entity.visibility });
    }
    if (!signature || text === undefined || text === "any") continue;
    const type =
      text.startsWith("{") && text.length > SHORT_OBJECT && entity.members.length > 0 && question.wants === "type"
        ? "{ … }"
        : cut(text, TYPE_WIDTH);
    if (signature.lacks === "result") signature.after += `: ${type}`;
    else if (calls && declaration.kind === "constant" && !described.has(entity.name)) {
      entity.kind = "function";
      declaration.signatures = calls.map((after) => ({
        before: "function ",
        after: cut(after, TYPE_WIDTH),
        returns: true,
        inferred: true,
      }));
    } else {
      // A literal says more than its type. How a value is worked out is no concern of users.
      const [, optional = "", value = ""] = /^(\??)([^]*)$/.exec(signature.after)!;
      signature.after = `${optional}: ${type}${declaration.made ? "" : value}`;
    }
    signature.inferred = true;
  }
}
