import { dirname, join, normalize } from "node:path";
import { LIMITS } from "../../base/limits.ts";
import type { Unchecked } from "../../model/report.ts";
import type { Program } from "../program/program.ts";
import { addReferenced } from "../program/referenced.ts";
import type { SourceFile } from "../program/resolver.ts";
import type { Declaration } from "../facts/facts.ts";
import type { Spec } from "../../model/spec.ts";
import { type Cache, digest } from "../../base/cache.ts";
import { messageOf } from "../../base/error.ts";
import { areLooksWanted } from "../../base/looks.ts";
import { entryType, relativePath } from "../../base/paths.ts";
import { plural, readText } from "../../base/text.ts";
import { type AnsweredQuestion, applyAnswers } from "./answers.ts";
import type { Asker } from "./ask.ts";
import { TypeProject } from "./project.ts";
import { type Asked, questionsOf, type TypeAnswer } from "./questions.ts";
import { areUnchanged, type Read, type StoredReads, storeReads } from "./reads.ts";

/** What the compiler said of one file. Paths are from the file's folder, so a copy of the project can use it. */
interface FileAnswers {
  answers: TypeAnswer[];
  /** The packages that are not installed, if an `any` in an answer may be due to them. */
  absent: string[];
  /** The digests of the files that the answers point into. */
  texts: [path: string, digest: string][];
}

/** What the cache keeps of one project. The answers hold only while the reads are unchanged. */
interface Kept {
  /** All that the compiler read or looked for, apart from the project's sources and its own library. */
  reads: StoredReads;
  /** By the key of each file. */
  answers: Record<string, FileAnswers>;
}

/** A project that has questions, with the answers that are known so far. */
interface Inquiry {
  project: TypeProject;
  key: string;
  /** Each file's questions, and its key. */
  asked: Map<SourceFile, { questions: Asked[]; key: string }>;
  known: Map<SourceFile, FileAnswers>;
}

const ANY = /(?<![\w$."'])any(?![\w$"']|\??:)/;
const COMPILER_LIBRARY = /[\\/]typescript[^\\/]*[\\/](?:lib[\\/])?lib\.[\w.]+\.d\.ts$/;

/** Completes a program's signatures and members with what only TypeScript's checker can tell. */
export class Inference {
  /** The types and members that could not be inferred. */
  readonly unchecked: Unchecked[] = [];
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
      const questions = questionsOf(this.#program, this.#asked, { withExports: round === 0 });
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
    const reason = `${plural(this.#withheld, "type")} cannot be inferred without the types of ${shown}. Install the project's packages.`;
    this.unchecked.push({ reason, count: this.#withheld });
  }

  #trusted(file: SourceFile, asked: Asked, answer: TypeAnswer, absent: string[]): AnsweredQuestion {
    const doubtful = (text: string | undefined): boolean => absent.length > 0 && ANY.test(text ?? "");
    // In JavaScript, an `any` may just as well come from a parameter without a comment.
    if (doubtful(answer.text) && /tsx?$/.test(file.path)) {
      this.#withheld++;
      for (const name of absent) this.#absent.add(name);
    }
    if (answer.unlistedMembers) {
      const reason = `The ${answer.unlistedMembers} inferred members of ${asked.entity.path} are not listed, as there are more than ${LIMITS.inferredMembers}.`;
      this.unchecked.push({ reason, count: 1 });
    }
    const members = answer.members?.map((member) => ({
      ...member,
      ...(doubtful(member.text) && { text: "unknown", calls: undefined }),
      place: member.place && { ...member.place, file: join(dirname(file.path), member.place.file) },
    }));
    return { ...asked, file, answer: doubtful(answer.text) ? { members } : { ...answer, members } };
  }

  async #answersTo(questions: Map<SourceFile, Asked[]>): Promise<Map<SourceFile, FileAnswers>> {
    const { resolver } = this.#program;
    const groups = Map.groupBy(questions.keys(), ({ path }) => resolver.specifiers.tsconfigFor(path)[0]);
    const inquiries = [...groups].map(([tsconfig, files]) =>
      this.#fromCache(new TypeProject(resolver, tsconfig, files), questions),
    );
    const open = inquiries.filter(({ asked, known }) => known.size < asked.size);
    try {
      if (open.length > 0) await this.#ask(open);
    } catch (error) {
      this.#failed = true;
      const reason = `Types are shown only as they are written, as TypeScript's compiler failed: ${messageOf(error).split("\n", 1)[0]}`;
      this.unchecked.push({ reason, count: 1 });
    }
    const known = new Map(inquiries.flatMap((inquiry) => [...inquiry.known]));
    return new Map([...questions.keys()].flatMap((file) => (known.has(file) ? [[file, known.get(file)!]] : [])));
  }

  #fromCache(project: TypeProject, questions: Map<SourceFile, Asked[]>): Inquiry {
    const { keeps } = this.#cache;
    const inquiry: Inquiry = { project, key: keeps ? project.key() : "", asked: new Map(), known: new Map() };
    const kept = this.#cache.get<Kept>(inquiry.key);
    const answers = kept && areUnchanged(kept.reads, project.folder) ? kept.answers : {};
    for (const file of project.files) {
      const key = keeps ? project.keyOf(file, questions.get(file)!) : "";
      inquiry.asked.set(file, { questions: questions.get(file)!, key });
      const said = answers[key];
      if (said?.texts.every(([path, was]) => this.#digestOf(join(dirname(file.path), path)) === was))
        inquiry.known.set(file, said);
    }
    return inquiry;
  }

  /** Completes the inquiries, and keeps them in the cache. */
  async #ask(inquiries: Inquiry[]): Promise<void> {
    // Loaded on demand: a run without open questions never loads the compiler's client.
    const [{ Compiler }, { Asker }] = await Promise.all([import("./compiler.ts"), import("./ask.ts")]);
    const searches = new Map<string, Read>();
    const isObserved = this.#cache.keeps || areLooksWanted();
    const onSearch = (read: Read): void => void searches.set(`${read.kind} ${read.path}`, read);
    const compiler = new Compiler(this.#cache.keeps, isObserved ? onSearch : undefined);
    const work = inquiries.map(async (inquiry): Promise<string[]> => {
      const { project, asked, known } = inquiry;
      // The program has all files, also those whose answers are known, so that it is the same with and without a cache.
      const texts = new Map(project.sources.map(({ path, text }) => [path, text]));
      const program = await compiler.open(texts, project.tsconfig, project.folder);
      const asker = new Asker(program);
      const open = [...asked].filter(([file]) => !known.has(file));
      await Promise.all(
        open.map(async ([file, { questions }]) => known.set(file, await this.#answer(asker, project, file, questions))),
      );
      const files = isObserved ? await program.getSourceFileNames() : [];
      return files.filter((path) => !texts.has(normalize(path)) && !COMPILER_LIBRARY.test(path));
    });
    const others = await compiler.finish(Promise.all(work));
    inquiries.forEach(({ project, key, asked, known }, at) => {
      const reads = [...searches.values(), ...others[at]!.map((path): Read => ({ kind: "content", path }))];
      const answers = Object.fromEntries([...known].map(([file, said]) => [asked.get(file)!.key, said]));
      this.#cache.set(key, { reads: storeReads(reads, project.folder), answers } satisfies Kept);
    });
  }

  async #answer(asker: Asker, project: TypeProject, file: SourceFile, questions: Asked[]): Promise<FileAnswers> {
    const { resolver } = this.#program;
    const from = (path: string): string => relativePath(dirname(file.path), path);
    const answers = await Promise.all(questions.map(({ question }) => asker.answer(file.path, question)));
    const members = answers.flatMap((answer) => answer.members ?? []);
    const pointedInto = new Set(members.flatMap(({ place }) => place?.file ?? []));
    const texts = [...pointedInto].map((path): [string, string] => [from(path), this.#digestOf(path)]);
    for (const { place } of members) if (place) place.file = from(place.file);
    if (![...answers, ...members].some(({ text }) => ANY.test(text ?? ""))) return { answers, absent: [], texts };

    const near = [file, ...resolver.importsOf(file).files].map(async (one) => [
      ...resolver.importsOf(one).missing,
      ...(await asker.notFound(one.path)),
    ]);
    const far = project.closureOf([file]).flatMap((one) => resolver.importsOf(one).missing);
    const absent = new Set([...(await Promise.all(near)).flat(), ...far]);
    absent.delete("manager");
    return { answers, absent: [...absent], texts };
  }

  #digestOf(path: string): string {
    if (!this.#digests.has(path)) this.#digests.set(path, digest(entryType(path) ? readText(path) : ""));
    return this.#digests.get(path)!;
  }
}
