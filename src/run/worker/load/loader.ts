import { dirname, isAbsolute } from "node:path";
import type { FileReach } from "../../../model/spec.ts";
import { embedded, OWN_CODE } from "../../../base/build.ts";
import { type Cache, digest } from "../../../base/cache.ts";
import { SOURCE_FILE } from "../../../syntax/parse.ts";
import { packageOf, relativePath } from "../../../base/paths.ts";
import { readText } from "../../../base/text.ts";
import { openPrivates } from "../value/privates.ts";
import type { Edits, Instrumented } from "../instrument/instrument.ts";
import type { FileSurvey } from "../instrument/survey.ts";
import type { TestSource } from "../instrument/tests/test-source.ts";
import type { SpecSource } from "../instrument/tests/tests.ts";
import { compilerOptionsIn, dependsOn, loaderOf, transpile, type Transpiling } from "../instrument/transpile.ts";
import type { TypeExports } from "../instrument/type-exports.ts";
import { Bunfig } from "./bunfig.ts";
import { Counters } from "../../../model/counts.ts";
import { provide } from "./hooks.ts";
import type { Redirects } from "./redirects.ts";
import { testHooks, type TestWatcher } from "./test-hooks.ts";
import { lendVitestState } from "./test-libraries.ts";

/** What Bun has a loader for. Any other file is an asset, whose import gives its path. */
const KNOWN_FILE = /\.(?:json[c5]?|toml|ya?ml|xml|txt|text|md|markdown|html|css|wasm|node|sh|sqlite)$|[\\/][^.\\/]+$/;

export interface LoaderOptions {
  /** File names are made relative to this folder. */
  root: string;
  cache: Cache;
  operands: boolean;
  /** Takes the counters of each file that is loaded. Without it nothing is counted. */
  onCounters?: ((file: string, counts: Uint32Array) => void) | undefined;
  /** What to load in place of some files. */
  texts?: Record<string, string> | undefined;
  /** The running test, which is told what its code does. */
  watcher(): TestWatcher | undefined;
  /** Told before a file runs. One that is not instrumented has no survey. */
  willRun(survey: FileSurvey | undefined): void;
  /** Called when a file has run, and when a whole dynamic import has ended. */
  hasRun(what: "file" | "import"): void;
  /** Runs the loader's own work on a file. */
  untimed?: (<T>(work: () => T) => T) | undefined;
  /** Told of every file that is imported, before it is read. */
  onImport?: ((file: string) => void) | undefined;
  /** Told of each instrumented file. It may add to the code. */
  onFile?(file: string, code: string, spec: boolean): string;
}

/** Loads the user's code with access to its private names, with counters, and with its tests' operands captured. */
export class Loader {
  /** Every file that has been asked for but those of installed packages, whether or not it could be loaded. */
  readonly requested = new Set<string>();
  readonly plainFiles = new Set<string>();
  readonly specFiles = new Map<string, SpecSource>();
  /** The other files that import a test library. */
  readonly helperFiles = new Set<string>();
  /** The files that the spec lists, once they are known. */
  readonly listed = new Set<string>();
  readonly tests = new WeakMap<Function, TestSource & { file: string }>();
  readonly setups = new WeakMap<Function, string>();
  /** The top-level names of each instrumented file. */
  readonly scopes = new Map<string, Map<string, () => unknown>>();
  /** Of each instrumented file that is loaded. */
  readonly surveys = new Map<string, FileSurvey>();
  readonly counters = new Counters();
  readonly #options: LoaderOptions;
  /** Kept for files that are loaded again. */
  readonly #edited = new Map<string, Instrumented>();
  readonly #offered = new Map<string, Bun.OnLoadResultSourceCode>();
  /** The installed packages whose files are instrumented: by folder, or by name. */
  readonly #packages = new Set<string>();
  /** What is loaded meanwhile is a dependency of Manager, and none of the user's. */
  #working = false;
  #typeExports: TypeExports | undefined;
  #redirects: Redirects | undefined;
  #compilerOptions: object | undefined;
  #bunfigRead: Bunfig | undefined;
  readonly #cwd = process.cwd();

  constructor(options: LoaderOptions) {
    this.#options = options;
    this.admit(`${options.root}/spec`);
  }

  /** Instruments the package that holds a file, should that be an installed one. */
  admit(file: string): void {
    const installed = packageOf(file);
    if (installed) this.#packages.add(installed.name);
  }

  install(api: object): void {
    const { untimed = <T>(work: () => T): T => work() } = this.#options;
    Bun.plugin({
      name: "manager",
      setup: (build) => {
        build.module("manager", () => ({ exports: { ...api }, loader: "object" }));
        // Jest's own module refuses to load outside Jest. `bun test` stands in for it in the same way.
        if (!Bun.isMainThread)
          build.module("@jest/globals", () => ({ exports: { ...require("bun:test") }, loader: "object" }));
        build.onLoad({ filter: /./ }, ({ path }) =>
          SOURCE_FILE.test(path) ? untimed(() => this.#load(path)) : this.#loadData(path),
        );
      },
    });
  }

  /** Makes the next import of `path` load this code. The path is that of a real file, with a query added. */
  offer(path: string, code: string, jsx: boolean): string {
    const settings = this.#transpiling(code, { hasMembers: /\bclass\b/.test(code), hasJsx: jsx });
    const contents = settings ? transpile(`${dirname(path)}/example.${jsx ? "tsx" : "ts"}`, code, settings) : code;
    this.#offered.set(path, { contents, loader: jsx ? "tsx" : "ts" });
    return path;
  }

  /** Whether what happens now is the loader's own work. */
  get isWorking(): boolean {
    return this.#working;
  }

  /** Makes every file of the project load again when it is next imported. */
  forget(): void {
    for (const file of [...this.requested, ...this.surveys.keys()]) delete require.cache[file];
    this.surveys.clear();
    this.scopes.clear();
  }

  /** Gives the value, or throws. The file has to be loaded. */
  reach({ file, path }: FileReach): unknown {
    const scope = this.scopes.get(file);
    let length = path.length;
    while (length > 1 && !scope?.has(path.slice(0, length).join("."))) length--;
    const name = path.slice(0, length).join(".");
    const read = scope?.get(name);
    const exported = (): unknown => exportsOf(file)?.[name] ?? Reflect.get(globalThis, name);
    const root = name === "*" && !read ? exportsOf(file) : (read ?? exported)();
    return path.slice(length).reduce((holder: any, key) => holder?.[key], root);
  }

  #loadData(path: string): Bun.OnLoadResultSourceCode | undefined {
    const offered = this.#offered.get(path);
    this.#offered.delete(path);
    if (offered) return offered;
    const file = path.replace(/\?[^\\/]*$/, "");
    if (!isAbsolute(file) || file.startsWith(OWN_CODE)) return undefined;
    this.#options.onImport?.(file);
    if (!packageOf(file)) this.requested.add(file);
    const configured = file === path ? this.#bunfig.load(file) : undefined;
    if (configured) return configured;
    // An executable would read an asset as code.
    const asset = embedded && !KNOWN_FILE.test(file) && !SOURCE_FILE.test(file) && !/\?(?:manager|raw)$/.test(path);
    return asset ? { contents: `export default ${JSON.stringify(file)};`, loader: "js" } : undefined;
  }

  #load(file: string): Bun.OnLoadResultSourceCode | undefined {
    if (this.#working || file.startsWith(OWN_CODE)) return undefined;
    const { root, operands, onCounters, willRun, onFile } = this.#options;
    this.#options.onImport?.(file);
    const installed = packageOf(file);
    if (installed && !this.#packages.has(installed.name)) {
      this.plainFiles.add(file);
      if (installed.name === "vitest") lendVitestState(`${root}/spec`);
      willRun(undefined);
      return this.#withDefinitions(file);
    }
    const again = this.#edited.get(file);
    this.requested.add(file);
    const id = digest(relativePath(root, file));
    const edits: Edits = {
      hook: `$m_${id}`,
      counters: onCounters && `$c_${id}`,
      operands,
    };
    const edited = again ?? this.#own(() => this.#instrumented(file, edits));
    const { code, counters, spec, helper, survey } = edited;
    this.#edited.set(file, edited);
    this.surveys.set(file, survey);
    willRun(survey);
    if (spec) {
      this.specFiles.set(file, spec);
      for (const path of survey.listed) this.#admitListed(file, path);
    }
    if (helper) this.helperFiles.add(file);
    provide(edits.hook, this.#hook(file, spec ?? helper));
    this.counters.willLoad();
    if (counters > 0 && !again) {
      const counts = this.counters.create(counters);
      provide(edits.counters!, counts);
      onCounters!(file, counts);
    }
    return { contents: onFile?.(file, code, !!spec) ?? code, loader: loaderOf(file) };
  }

  get #bunfig(): Bunfig {
    this.#bunfigRead ??= new Bunfig(this.#cwd);
    return this.#bunfigRead;
  }

  /** The settings that the loader has to apply to some code, as the executable ignores them. */
  #transpiling(code: string, features: Pick<FileSurvey, "hasMembers" | "hasJsx">): Transpiling | undefined {
    if (!embedded) return undefined;
    const define = this.#bunfig.definitionsFor(code);
    const isDefined = Object.keys(define).length > 0;
    if (!isDefined && !features.hasMembers && !features.hasJsx) return undefined;
    this.#compilerOptions ??= compilerOptionsIn(this.#cwd);
    const compilerOptions = this.#compilerOptions;
    return isDefined || dependsOn(compilerOptions, features) ? { compilerOptions, define } : undefined;
  }

  /** Applies bunfig.toml's definitions to a file of a package, which is not edited otherwise. */
  #withDefinitions(file: string): Bun.OnLoadResultSourceCode | undefined {
    if (!this.#bunfig.hasDefinitions) return undefined;
    const code = readText(file);
    const settings = this.#transpiling(code, { hasMembers: false, hasJsx: false });
    return settings && { contents: transpile(file, code, settings), loader: loaderOf(file) };
  }

  /** A few files turn out to need more edits, which depend on other files. */
  #instrumented(file: string, edits: Edits): Instrumented {
    const { cache } = this.#options;
    const text = this.#options.texts?.[file] ?? readText(file);
    const edit = (all: Edits): Instrumented => {
      // Loaded on demand: a run from the cache edits no code.
      const { instrument } = require("../instrument/instrument.ts") as typeof import("../instrument/instrument.ts");
      return instrument(file, text, all);
    };
    const remembered = (all: Edits): Instrumented =>
      cache.remember(JSON.stringify(all) + (all.transpiled ? file : "") + text, () => edit(all));
    const plain = remembered(edits);
    const types = plain.survey.listsExports && loaderOf(file) !== "jsx" ? this.#exportedTypes(file, text) : [];
    const transpiled = this.#transpiling(text, plain.survey);
    const redirects = this.#redirectsOf(file, plain.survey);
    return types.length > 0 || transpiled || redirects ? remembered({ ...edits, types, transpiled, redirects }) : plain;
  }

  #redirectsOf(file: string, { specifiers, builtIns }: FileSurvey): Record<string, string> | undefined {
    const bare = specifiers.filter((one) => !one.startsWith(".") && one !== "manager" && !builtIns.includes(one));
    if (bare.length === 0 || packageOf(file)) return undefined;
    // Loaded on demand: many files import no package.
    const module = require("./redirects.ts") as typeof import("./redirects.ts");
    this.#redirects ??= new module.Redirects();
    return this.#redirects.of(file, bare);
  }

  #exportedTypes(file: string, text: string): string[] {
    // Loaded on demand: few files list their exports.
    const module = require("../instrument/type-exports.ts") as typeof import("../instrument/type-exports.ts");
    this.#typeExports ??= new module.TypeExports(this.#options.cache);
    return this.#typeExports.namesIn(file, text);
  }

  #own<T>(work: () => T): T {
    this.#working = true;
    try {
      return work();
    } finally {
      this.#working = false;
    }
  }

  /** `path` is what a spec gives to `manage`: a package's name, or a path that may lead into one. */
  #admitListed(file: string, path: string): void {
    if (!path.startsWith(".")) this.#packages.add(path.split("/", path.startsWith("@") ? 2 : 1).join("/"));
    this.admit(`${dirname(file)}/${path}`);
  }

  #hook(file: string, source: SpecSource | undefined): object {
    const scope = new Map<string, () => unknown>();
    this.scopes.set(file, scope);
    const { watcher, hasRun } = this.#options;
    const forTests =
      source &&
      testHooks({
        file,
        source,
        watcher: this.helperFiles.has(file) ? () => (this.listed.has(file) ? undefined : watcher()) : watcher,
        onTest: (test, known) => this.tests.set(test, { ...known, file }),
        onSetup: (make, text) => this.setups.set(make, text),
      });
    return {
      ...forTests,
      privates: openPrivates,
      loaded: (wholeImport: boolean): void => hasRun(wholeImport ? "import" : "file"),
      scope: (names: string[], read: (index: number) => unknown): void => {
        names.forEach((name, index) => scope.set(name, () => read(index)));
      },
    };
  }
}

export function exportsOf(file: string): any {
  return require.cache[file]?.exports;
}
