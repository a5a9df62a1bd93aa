import { cut, LIMITS } from "../../base/limits.ts";
import { lineFinder } from "../../base/text.ts";
import { parseDocComment } from "../../markup/doc-comment.ts";
import { type Declaration, placeholder, type SignatureFact } from "../facts/facts.ts";
import { ownMember } from "../program/entity.ts";
import { Program } from "../program/program.ts";
import type { SourceFile } from "../program/resolver.ts";
import type { Asked, FoundMember, TypeAnswer } from "./questions.ts";

/** A longer object type is shown as `{ … }`, because its members are listed below it. */
const SHORT_OBJECT = 72;

export interface AnsweredQuestion extends Asked {
  file: SourceFile;
  answer: TypeAnswer;
}

/** Writes the compiler's answers into the program. The features that the spec `described` keep their kinds. */
export function applyAnswers(program: Program, answered: AnsweredQuestion[], described: ReadonlySet<string>): void {
  const uses = Map.groupBy(answered, ({ answer }) => answer.text);
  const members = new FoundMembers(program);
  for (const one of answered) {
    const { entity, question, answer } = one;

    if (question.wants === "exports") {
      members.addExports(one);
      continue;
    }
    if (question.wants === "props") {
      members.addProps(one);
      continue;
    }
    // If several values have one named type, the members are listed once, with that type.
    const hasOwnType = answer.text?.startsWith("{") || uses.get(answer.text)!.length === 1;
    if ((question.wants === "members" || hasOwnType) && !entity.aliasOf) members.add(one);
    completeSignature(one, described);
  }
}

function completeSignature(
  { entity, declaration, signature, question, answer }: AnsweredQuestion,
  described: ReadonlySet<string>,
): void {
  const { text, calls } = answer;
  if (!signature || text === undefined || text === "any") return;
  const isLongObject = text.startsWith("{") && text.length > SHORT_OBJECT && question.wants === "type";
  const type = isLongObject && entity.members.length > 0 ? "{ … }" : cut(text, LIMITS.inferredTypeCharacters);
  if (signature.lacks === "result") signature.after += `: ${type}`;
  else if (calls && declaration.kind === "constant" && !described.has(entity.name)) {
    entity.kind = "function";
    declaration.signatures = calls.map((after) => inferredSignature("function ", after));
  } else {
    // A literal value says more than its type, but users need not see how a value is computed.
    const [, optional = "", value = ""] = /^(\??)([^]*)$/.exec(signature.after)!;
    signature.after = `${optional}: ${type}${declaration.made ? "" : value}`;
  }
  signature.inferred = true;
}

function inferredSignature(before: string, after: string): SignatureFact {
  return { before, after: cut(after, LIMITS.inferredTypeCharacters), returns: true, inferred: true };
}

/** Turns the members that the compiler has found into declarations, with their comments. */
class FoundMembers {
  readonly #program: Program;
  readonly #lineFinders = new Map<SourceFile, (offset: number) => number>();

  constructor(program: Program) {
    this.#program = program;
  }

  add({ entity, declaration, file, answer }: AnsweredQuestion): void {
    for (const member of answer.members ?? []) {
      const home = this.#fileOf(member, file);
      const found = this.#declare(member, declaration, home);
      if (ownMember(entity, found.side, found.name) || found.doc?.hidden) continue;
      const added = this.#program.addFound(home, found, entity, []);
      Object.assign(added, { inferred: true, referenced: entity.referenced, visibility: entity.visibility });
    }
  }

  /** Adds the exports that the compiler sees and reading has missed. */
  addExports({ declaration, file, answer }: AnsweredQuestion): void {
    const program = this.#program;
    const taken = new Set(program.top.flatMap(({ name, visibility }) => (visibility === "public" ? name : [])));
    for (const member of answer.members ?? []) {
      if (taken.has(member.name)) continue;
      const home = this.#fileOf(member, file);
      const found = this.#declare(member, declaration, home);
      const valueKind = member.calls ? "function" : "constant";
      found.kind = member.isType ? "type" : valueKind;
      if (member.isType) found.signatures = [inferredSignature("type ", "")];
      else for (const signature of found.signatures) signature.before = member.calls ? "function " : "const ";
      const added = program.addFound(home, found, undefined, ["*", member.name]);
      const from = program.importPaths.get(file.path);
      Object.assign(added, { home: file.path, inferred: true, exports: from ? [{ from, name: member.name }] : [] });
    }
  }

  addProps({ entity, declaration, file, answer }: AnsweredQuestion): void {
    const definitions = (answer.members ?? []).map((member) => {
      const { doc } = this.#declare(member, declaration, this.#fileOf(member, file));
      return {
        name: member.name + (member.optional ? "?" : ""),
        note: cut(member.text, LIMITS.inferredTypeCharacters),
        blocks: (doc?.items ?? []).filter((item) => item.type === "paragraph"),
      };
    });
    if (definitions.length > 0) entity.props = { type: "tag", tag: "props", title: "Props", definitions };
  }

  #fileOf({ place }: FoundMember, fallback: SourceFile): SourceFile {
    return place ? this.#program.resolver.file(place.file) : fallback;
  }

  #declare({ name, optional, text, calls, place }: FoundMember, owner: Declaration, file: SourceFile): Declaration {
    const lineAt = this.#lineFinders.getOrInsertComputed(file, () => lineFinder(file.text));
    const comment = place && /\/\*(\*(?:(?!\*\/)[^])*)\*\/\s*$/.exec(file.text.slice(place.trivia, place.start));
    const afters = calls ?? [`${optional ? "?" : ""}: ${text}`];
    return {
      ...placeholder(name, calls ? "method" : "property", place ? lineAt(place.start) : owner.line),
      side: ["type", "interface", "class"].includes(owner.kind) ? "instance" : "static",
      endLine: place ? lineAt(place.end) : owner.line,
      doc: comment ? parseDocComment(comment[1]!, lineAt(place.trivia + comment.index)) : undefined,
      signatures: afters.map((after) => inferredSignature("", after)),
    };
  }
}
