import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Program } from "../analyze/program/program.ts";
import { addReferenced } from "../analyze/program/referenced.ts";
import type { SourceFile } from "../analyze/program/resolver.ts";
import type { Declaration } from "../analyze/syntax/facts.ts";
import type { Spec } from "../model/spec.ts";
import { type Cache, digest } from "../source/cache.ts";
import { messageOf } from "../source/error.ts";
import { entryType, findUp, relativePath } from "../source/paths.ts";
import { plural, readText } from "../source/text.ts";
import { applyAnswers } from "./answers.ts";
import { type Answer, type Asked, questionsOf } from "./questions.ts";

/** What the compiler said of one file. Paths are from the file's folder, so a copy of the project can use it. */
interface Answered {
  answers: Answer[];
  /** What is not installed, if an answer has an `any` that may come from that. */
  absent: string[];
  /** The digests of the declaration files that were in the program, and of the files that the answers point into. */
  texts: [path: string, digest: string][];
}

const ANY = /(?<![\w$."'])any(?![\w$"']|\??:)/;
const INSTALLED = [
  "package.json",
  "node_modules",
  "node_modules/@types",
  "bun.lock",
  "package-lock.json",
  "pnpm-lock.yaml",
  "yarn.lock",
];

/** Completes a program's signatures and members with what only TypeScript's checker can tell. */
export class Inference {
  /** What the reader has to know of types that are missing. */
  readonly notes: string[] = [];
  readonly #program: Program;
  readonly #cache: Cache;
  readonly #described: Set<string>;
  readonly #asked = new Set<Declaration>();
  readonly #digests = new Map<string, string>();
  readonly #absent = new Set<string>();
  #withheld = 0;
  #failed = false;

  constructor(program: Program, { blocks }: Spec, cache: Cache) {
    this.#program = program;
    this.#cache = cache;
    this.#described = new Set(blocks.flatMap(({ label }) => (label.form === "feature" ? label.name : [])));
  }

  /** The compiler starts only for questions whose answers are not in the cache. */
  async run(): Promise<void> {
    // An inferred type may name a class that users cannot import, and that has questions of its own.
    for (let round = 0; round < 3 && !this.#failed; round++) {
      const questions = questionsOf(this.#program, this.#asked);
      if (questions.size === 0) break;
      const known = await this.#answersTo(questions);
      const answered = [...known].flatMap(([file, said]) =>
        questions.get(file)!.map((asked, at) => this.#trusted(file, asked, said.answers[at]!, said.absent)),
      );
      applyAnswers(this.#program, answered, this.#described);
      addReferenced(this.#program);
    }
    if (this.#withheld === 0) return;
    const names = [...this.#absent];
    const shown = names.slice(0, 5).join(", ") + (names.length > 5 ? ", …" : "");
    this.notes.push(
      `${plural(this.#withheld, "type")} cannot be inferred without the types of ${shown}. Install the project's packages.`,
    );
  }

  #trusted(file: SourceFile, asked: Asked, answer: Answer, absent: string[]): [SourceFile, Asked, Answer] {
    const doubtful = (text: string | undefined): boolean => absent.length > 0 && ANY.test(text ?? "");
    // In JavaScript, any parameter without a comment gives one too.
    if (doubtful(answer.text) && /tsx?$/.test(file.path)) {
      this.#withheld++;
      for (const name of absent) this.#absent.add(name);
    }
    const members = answer.members?.map((member) => ({
      ...member,
      ...(doubtful(member.text) && { text: "unknown", calls: undefined }),
      place: member.place && { ...member.place, file: join(dirname(file.path), member.place.file) },
    }));
    return [file, asked, doubtful(answer.text) ? { members } : { ...answer, members }];
  }

  async #answersTo(questions: Map<SourceFile, Asked[]>): Promise<Map<SourceFile, Answered>> {
    const known = new Map<SourceFile, Answered>();
    const keys = new Map([...questions].map(([file, asked]) => [file, this.#keyOf(file, asked)]));
    for (const [file, key] of keys) {
      const said = this.#cache.get<Answered>(key);
      if (said?.texts.every(([path, was]) => this.#digestOf(join(dirname(file.path), path)) === was))
        known.set(file, said);
    }
    const open = new Map([...questions].filter(([file]) => !known.has(file)));
    try {
      for (const [file, said] of open.size > 0 ? await this.#ask(open) : []) {
        known.set(file, said);
        this.#cache.set(keys.get(file)!, said);
      }
    } catch (error) {
      this.#failed = true;
      this.notes.push(
        `Types are shown only as they are written, as TypeScript's compiler failed: ${messageOf(error).split("\n", 1)[0]}`,
      );
    }
    return new Map([...questions.keys()].flatMap((file) => (known.has(file) ? [[file, known.get(file)!]] : [])));
  }

  async #ask(questions: Map<SourceFile, Asked[]>): Promise<[SourceFile, Answered][]> {
    // Lazy: a run without open questions never loads the compiler's client.
    const [{ Compiler }, { Asker }] = await Promise.all([import("./compiler.ts"), import("./ask.ts")]);
    const { resolver } = this.#program;
    const compiler = new Compiler(this.#cache.keeps);
    const projects = Map.groupBy(questions.keys(), ({ path }) => resolver.specifiers.tsconfigFor(path)[0]);
    const work = [...projects].map(async ([tsconfig, files]) => {
      const texts = new Map(files.flatMap((file) => this.#closureOf(file)).map(({ path, text }) => [path, text]));
      const { program, ambient } = await compiler.open(texts, tsconfig, dirname(files[0]!.path));
      const asker = new Asker(program);
      const missing = new Map<SourceFile, Promise<string[]>>();
      const missingIn = (file: SourceFile): Promise<string[]> => {
        if (!missing.has(file))
          missing.set(
            file,
            asker.notFound(file.path).then((names) => [...resolver.importsOf(file).missing, ...names]),
          );
        return missing.get(file)!;
      };
      return Promise.all(
        files.map(async (file): Promise<[SourceFile, Answered]> => {
          const from = (path: string): string => relativePath(dirname(file.path), path);
          const answers = await Promise.all(
            questions.get(file)!.map(({ question }) => asker.answer(file.path, question)),
          );
          const members = answers.flatMap((answer) => answer.members ?? []);
          const exact = new Set([...ambient, ...members.flatMap(({ place }) => place?.file ?? [])]);
          for (const { place } of members) if (place) place.file = from(place.file);
          const suspect = [...answers, ...members].some(({ text }) => ANY.test(text ?? ""));
          const near = suspect ? [file, ...resolver.importsOf(file).files] : [];
          const far = suspect ? this.#closureOf(file).flatMap((one) => resolver.importsOf(one).missing) : [];
          const absent = [...new Set([...(await Promise.all(near.map(missingIn))).flat(), ...far])].filter(
            (name) => name !== "manager",
          );
          return [file, { answers, absent, texts: [...exact].map((path) => [from(path), this.#digestOf(path)]) }];
        }),
      );
    });
    return (await compiler.finish(Promise.all(work))).flat();
  }

  /** A file with all that it imports from its project. */
  #closureOf(start: SourceFile): SourceFile[] {
    const files = new Set([start]);
    for (const file of files) for (const next of this.#program.resolver.importsOf(file).files) files.add(next);
    return [...files];
  }

  /** All that the answers rest on: the questions, the code that they can see, its options, and what is installed. */
  #keyOf(file: SourceFile, asked: Asked[]): string {
    const { resolver } = this.#program;
    const code = this.#closureOf(file).map(({ facts }) => facts.surface);
    const options = resolver.specifiers.tsconfigFor(file.path).map((path) => this.#digestOf(path));
    return JSON.stringify([
      asked.map(({ entity, question }) => [entity.path, entity.side, question.wants, question.members]),
      code,
      options,
      this.#installedFor(dirname(file.path)),
    ]);
  }

  #installedFor(folder: string): string {
    if (!this.#digests.has(`${folder}/`)) {
      const states = INSTALLED.map((name) => findUp(folder, name)).map(
        (path) => path && (entryType(path) === "file" ? this.#digestOf(path) : statSync(path).mtimeMs),
      );
      this.#digests.set(`${folder}/`, states.join());
    }
    return this.#digests.get(`${folder}/`)!;
  }

  #digestOf(path: string): string {
    if (!this.#digests.has(path)) this.#digests.set(path, digest(entryType(path) ? readText(path) : ""));
    return this.#digests.get(path)!;
  }
}
