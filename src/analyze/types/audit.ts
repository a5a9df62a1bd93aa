// The checker audits the list of exports and members, wherever the syntax does not spell all of them out.
import { type Declaration, placeholder } from "../facts/facts.ts";
import { type Entity, newEntity } from "../program/entity.ts";
import { forebearsOf } from "../program/inheritance.ts";
import type { Program } from "../program/program.ts";
import type { SourceFile } from "../program/resolver.ts";
import type { Asked } from "./questions.ts";

const AUGMENTS = /\bdeclare\s+module\s+["']/;

export class Audit {
  readonly #program: Program;
  /** With `declare module`, a file can add to any other. */
  readonly #isAugmented: boolean;

  constructor(program: Program) {
    this.#program = program;
    this.#isAugmented = [...program.listed].some(({ text }) => AUGMENTS.test(text));
  }

  /** For each entry point: which of its exports has reading missed? The entity only stands for the file. */
  ofExports(): [SourceFile, Asked][] {
    const program = this.#program;
    return program.entryFiles.flatMap((file): [SourceFile, Asked][] => {
      const isEntry = program.listing.entries.has(file.path) || program.importPaths.has(file.path);
      if (!isEntry || file.facts.whole || !(this.#isAugmented || this.#mayHideExports(file))) return [];
      const known = program.exportsOf(file).map(({ name }) => name);
      const entity = newEntity("", "namespace", "static", "public", undefined);
      const question = { wants: "exports", name: 0, end: undefined, known } as const;
      return [[file, { entity, declaration: placeholder("", "namespace", 1), signature: undefined, question }]];
    });
  }

  /** Which members of a class or an interface has reading missed? They may come from a mixin or from `Omit`. */
  ofMembers(entity: Entity, declaration: Declaration, file: SourceFile): Asked[] {
    const isOpen = (entity.kind === "class" || entity.kind === "interface") && !entity.aliasOf;
    if (!isOpen || !/tsx?$/.test(file.path)) return [];
    const forebears = forebearsOf(this.#program, entity);
    const isSpelledOut = forebears.every(({ name, entity: above }) =>
      above ? above.kind === "class" || above.kind === "interface" : name in globalThis,
    );
    if (isSpelledOut && !this.#isAugmented) return [];
    const owners = [entity, ...forebears.flatMap((forebear) => forebear.entity ?? [])];
    const known = [...new Set(owners.flatMap(({ members }) => members.map(({ name }) => name)))];
    const question = { wants: "members", name: declaration.at![0], end: undefined, known } as const;
    return [{ entity, declaration, signature: undefined, question }];
  }

  /** In TypeScript, `export` statements name every export. JavaScript has more ways, such as CommonJS and JSDoc. */
  #mayHideExports(file: SourceFile): boolean {
    const { resolver } = this.#program;
    return !resolver.lacks(file, "") || [...resolver.exportsOf(file).passed].some(({ path }) => !/tsx?$/.test(path));
  }
}
