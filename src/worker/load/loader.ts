import { dirname, isAbsolute } from "node:path";
import type { Location } from "../../api.d.ts";
import type { FileReach } from "../../model/spec.ts";
import { embedded, OWN_CODE } from "../../source/build.ts";
import { type Cache, digest } from "../../source/cache.ts";
import { SOURCE_FILE } from "../../source/parse.ts";
import { packageOf, relativePath } from "../../source/paths.ts";
import { readText } from "../../source/text.ts";
import { currentSession } from "../../spec/session.ts";
import { openPrivates } from "../../value/privates.ts";
import type { Edits, Instrumented, SpecSource } from "../instrument/instrument.ts";
import type { Operand } from "../instrument/operands.ts";
import type { Survey } from "../instrument/survey.ts";
import type { TestSource } from "../instrument/test-source.ts";
import { compilerOptionsIn, dependsOn, loaderOf, transpile } from "../instrument/transpile.ts";
import type { TypeExports } from "../instrument/type-exports.ts";
import { Counters } from "./counters.ts";
import { provide } from "./hooks.ts";

/** What the edits in a spec report to. */
export interface TestWatcher {
  /** How many predicates have answered false. */
  readonly refutations: number;
  see(id: number, operand: Operand, value: unknown): void;
  /** A value is dropped. It is an answer if `mark` is -1, a predicate's if -2, and also one if there have been more refutations than `mark`. */
  drop(value: unknown, mark: number, location: Location): void;
  /** An assertion of another library has not thrown. */
  checked(whole: boolean, value: unknown): unknown;
  /** An array method takes a callback's result for an answer. */
  asked(answer: unknown): void;
}

/** What Bun has a loader for. Any other file is an asset, whose import gives its path. */
const KNOWN_FILE = /\.(?:json[c5]?|toml|ya?ml|xml|txt|text|md|markdown|html|css|wasm|node|sh|sqlite)$|[\\/][^.\\/]+$/;

export interface LoaderOptions {
  /** File names are made relative to this folder. */
  root: string;
  cache: Cache;
  operands: boolean;
  /** Takes the counters of each file that is loaded. Without it nothing is counted. */
  onCounters?: ((file: string, counts: Uint32Array) => void) | undefined;
  /** The running test, which is told what its code does. */
  watcher(): TestWatcher | undefined;
  /** Told before a file runs. One that is not instrumented has no survey. */
  willRun(survey: Survey | undefined): void;
  /** Told when a file has run, and with `all` when a dynamic import has ended. */
  hasRun(all: boolean): void;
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
  readonly requested: string[] = [];
  readonly plainFiles = new Set<string>();
  readonly specFiles = new Map<string, SpecSource>();
  readonly tests = new WeakMap<Function, TestSource & { file: string }>();
  readonly setups = new WeakMap<Function, string>();
  /** The top-level names of each instrumented file. */
  readonly scopes = new Map<string, Map<string, () => unknown>>();
  /** Of each instrumented file that is loaded. */
  readonly surveys = new Map<string, Survey>();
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
  #compilerOptions: object | undefined;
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
        build.onLoad({ filter: /./ }, ({ path }) =>
          SOURCE_FILE.test(path) ? untimed(() => this.#load(path)) : this.#loadData(path),
        );
      },
    });
  }

  /** Has the next import of `path`, which is a file's with a query, give this code. */
  offer(path: string, code: string, jsx: boolean): string {
    const options = embedded ? (this.#compilerOptions ??= compilerOptionsIn(this.#cwd)) : {};
    const transpiled = dependsOn(options, { hasMembers: /\bclass\b/.test(code), hasJsx: jsx });
    const contents = transpiled ? transpile(`${dirname(path)}/example.${jsx ? "tsx" : "ts"}`, code, options) : code;
    this.#offered.set(path, { contents, loader: jsx ? "tsx" : "ts" });
    return path;
  }

  /** Gives the value, or throws. The file has to be loaded. */
  reach({ file, path }: FileReach): unknown {
    const scope = this.scopes.get(file);
    let length = path.length;
    while (length > 1 && !scope?.has(path.slice(0, length).join("."))) length--;
    const name = path.slice(0, length).join(".");
    const read = scope?.get(name);
    const root = read
      ? read()
      : name === "*"
        ? exportsOf(file)
        : (exportsOf(file)?.[name] ?? Reflect.get(globalThis, name));
    return path.slice(length).reduce((holder: any, key) => holder?.[key], root);
  }

  #loadData(path: string): Bun.OnLoadResultSourceCode | undefined {
    const offered = this.#offered.get(path);
    if (offered) return (this.#offered.delete(path), offered);
    const file = path.replace(/\?[^\\/]*$/, "");
    if (!isAbsolute(file) || file.startsWith(OWN_CODE)) return undefined;
    this.#options.onImport?.(file);
    if (!packageOf(file)) this.requested.push(file);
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
      return void willRun(undefined);
    }
    const again = this.#edited.get(file);
    if (!again) this.requested.push(file);
    const id = digest(relativePath(root, file));
    const edits: Edits = { hook: `$m_${id}`, counters: onCounters && `$c_${id}`, operands };
    const edited = again ?? this.#own(() => this.#instrumented(file, edits));
    const { code, counters, spec, survey } = edited;
    this.#edited.set(file, edited);
    this.surveys.set(file, survey);
    willRun(survey);
    if (spec) {
      this.specFiles.set(file, spec);
      for (const path of survey.listed) this.#admitListed(file, path);
    }
    provide(edits.hook, this.#hook(file, spec));
    this.counters.willLoad();
    if (counters > 0 && !again) {
      const counts = this.counters.create(counters);
      provide(edits.counters!, counts);
      onCounters!(file, counts);
    }
    return { contents: onFile?.(file, code, !!spec) ?? code, loader: loaderOf(file) };
  }

  /** A few files turn out to need more edits, which depend on other files. */
  #instrumented(file: string, edits: Edits): Instrumented {
    const { cache } = this.#options;
    const text = readText(file);
    // Lazy: the editing code takes 1 ms (7 in the package), which a run from the cache never pays.
    const remembered = (all: Edits): Instrumented =>
      cache.remember(JSON.stringify(all) + (all.transpiled ? file : "") + text, () =>
        (require("../instrument/instrument.ts") as typeof import("../instrument/instrument.ts")).instrument(
          file,
          text,
          all,
        ),
      );
    const plain = remembered(edits);
    const { listsExports, hasMembers, hasJsx } = plain.survey;
    // Lazy: 0.4 ms, and few files list their exports.
    const types =
      listsExports && loaderOf(file) !== "jsx"
        ? (this.#typeExports ??= new (
            require("../instrument/type-exports.ts") as typeof import("../instrument/type-exports.ts")
          ).TypeExports(cache)).namesIn(file, text)
        : [];
    const options = embedded && (hasMembers || hasJsx) ? (this.#compilerOptions ??= compilerOptionsIn(this.#cwd)) : {};
    const transpiled = dependsOn(options, plain.survey) ? options : undefined;
    return types.length > 0 || transpiled ? remembered({ ...edits, types, transpiled }) : plain;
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

  #hook(file: string, spec: SpecSource | undefined): object {
    const scope = new Map<string, () => unknown>();
    this.scopes.set(file, scope);
    const { watcher, hasRun } = this.#options;
    const mark = (): number => watcher()?.refutations ?? 0;
    const drop = (line: number, from: number, value: unknown): unknown => (
      watcher()?.drop(value, from, { file, line }),
      value
    );
    const session = currentSession();
    return {
      privates: openPrivates,
      at: (line: number, last: unknown): unknown => ((session.site = { file, line }), last),
      here:
        (line: number, callee: Function) =>
        (...args: unknown[]): unknown => ((session.site = { file, line }), callee(...args)),
      scope: (names: string[], read: (index: number) => unknown): void => {
        names.forEach((name, index) => scope.set(name, () => read(index)));
      },
      test: (id: number, test: Function): Function => (this.tests.set(test, { ...spec!.tests[id]!, file }), test),
      setup: (id: number, make: Function): Function => (this.setups.set(make, spec!.setups[id]!), make),
      see: (id: number, value: unknown): unknown => (watcher()?.see(id, spec!.operands[id]!, value), value),
      checked: (whole: boolean, value: unknown): unknown => watcher()?.checked(whole, value),
      loaded: hasRun,
      mark,
      drop,
      dropEach: (line: number, callback: unknown): unknown => spied(callback, (call) => drop(line, mark(), call())),
      asked: (callback: unknown): unknown =>
        spied(callback, (call, [item, , list]) => {
          const answer = call();
          if (Array.isArray(list)) watcher()?.asked(callback === Boolean ? item : answer);
          return answer;
        }),
    };
  }
}

function spied(callback: unknown, around: (call: () => unknown, args: unknown[]) => unknown): unknown {
  if (typeof callback !== "function") return callback;
  return new Proxy(callback, { apply: (_, self, args) => around(() => Reflect.apply(callback, self, args), args) });
}

export function exportsOf(file: string): any {
  return require.cache[file]?.exports;
}
