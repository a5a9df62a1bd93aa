import { type Entity } from "../program/entity.ts";
import type { Program } from "../program/program.ts";
import { signedBy } from "../program/referenced.ts";
import type { SourceFile } from "../program/resolver.ts";
import { type Declaration, type SignatureFact } from "../facts/facts.ts";
import { Audit } from "./audit.ts";

/** Something about a declaration that its syntax does not tell. The numbers are offsets in its file. */
export interface Question {
  wants: "result" | "type" | "members" | "props" | "exports";
  name: number;
  /** The range of what to ask about, where the name does not do. */
  start?: number | undefined;
  end: number | undefined;
  /** With a type: its members too. */
  members?: boolean | undefined;
  /** For an audit of exports or members: the names that reading has found, which the answer leaves out. */
  known?: readonly string[];
}

export interface FoundMember {
  name: string;
  optional: boolean;
  text: string;
  /** Its signatures, if it is a function. */
  calls: string[] | undefined;
  /** Set for an export that is only a type. */
  isType?: boolean;
  /** Its declaration, whose comment stands from `trivia` on. */
  place: { file: string; trivia: number; start: number; end: number } | undefined;
}

export interface TypeAnswer {
  text?: string;
  calls?: string[] | undefined;
  members?: FoundMember[] | undefined;
  /** How many members there are, if they are too many to list. */
  unlistedMembers?: number;
}

export interface Asked {
  entity: Entity;
  declaration: Declaration;
  signature: SignatureFact | undefined;
  question: Question;
}

/** The questions about what users see, by file. What has been asked before is in `done`, and is added to it. */
export function questionsOf(
  program: Program,
  done: Set<Declaration>,
  { withExports }: { withExports: boolean },
): Map<SourceFile, Asked[]> {
  const all = new Map<SourceFile, Asked[]>();
  const audit = new Audit(program);
  if (withExports) for (const [file, asked] of audit.ofExports()) all.set(file, [asked]);
  const visit = (entity: Entity): void => {
    if ((entity.visibility === "private" && !entity.referenced) || entity.doc?.hidden) return;
    const { declaration, file } = signedBy(entity);
    if (declaration?.at && file && !done.has(declaration)) {
      done.add(declaration);
      const asked = [...questionsAbout(entity, declaration), ...audit.ofMembers(entity, declaration, file)];
      if (asked.length > 0) all.getOrInsert(file, []).push(...asked);
    }
    entity.members.forEach(visit);
  };
  program.top.forEach(visit);
  return all;
}

function questionsAbout(entity: Entity, declaration: Declaration): Asked[] {
  const [name, end] = declaration.at!;
  const { signatures, derived, props, kind } = declaration;
  const about = (
    signature: SignatureFact | undefined,
    question: Omit<Question, "name" | "end"> & Partial<Question>,
  ): Asked => ({
    entity,
    declaration,
    signature,
    question: { name, end, start: declaration.name.startsWith("[") ? name : undefined, ...question },
  });
  const asked: Asked[] = [];
  const signature = signatures.find(({ lacks }) => lacks);
  // An overload has no body to tell from, and an object shows its members one by one.
  const overloaded =
    signature?.lacks === "result" && kind !== "accessor" && signatures.filter(({ lacks }) => lacks).length > 1;
  if (signature && !overloaded && entity.kind !== "object" && entity.kind !== "class")
    asked.push(
      about(signature, {
        wants: kind === "accessor" ? "type" : signature.lacks!,
        members: derived && entity.side === "static",
      }),
    );
  if (derived && (declaration.stated || kind === "type")) asked.push(about(undefined, { wants: "members" }));
  if (props?.[1]) asked.push(about(undefined, { wants: "props", start: props[0], end: props[1] }));
  return asked;
}
