import { dirname } from "node:path";
import { OWN_CODE } from "../source/build.ts";
import { type Cache, digest } from "../source/cache.ts";
import { SOURCE_FILE } from "../source/parse.ts";
import { packageOf, relativePath } from "../source/paths.ts";
import { readText } from "../source/text.ts";
import type { FileReach } from "../spec/model.ts";
import { currentSession } from "../spec/session.ts";
import { openPrivates } from "../value/privates.ts";
import type { Edits, Instrumented, SpecSource } from "./instrument.ts";
import type { TestSource } from "./test-source.ts";
import type { TypeExports } from "./type-exports.ts";

export interface LoaderOptions {
  /** File names are made relative to this folder. */
  root: string;
  cache: Cache;
  operands: boolean;
  /** Takes the counters of each file that is loaded. Without it nothing is counted. */
  onCounters?: ((file: string, counts: Uint32Array) => void) | undefined;
  /** Told of an operand's value. `against` is the left side's id, if this is the right side of `===`. */
  onOperand(text: string, value: unknown, id: number, against: number | undefined): void;
  /** Told before code is loaded that may write to `process.stdout` or `process.stderr`. */
  onStreams(): void;
  /** Runs the loader's own work on a file. */
  untimed?: (<T>(work: () => T) => T) | undefined;
  /** Told of each instrumented file. It may give code to add at the end. */
  onFile?(file: string, spec: boolean): string | undefined;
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
  readonly #options: LoaderOptions;
  /** The installed packages whose files are instrumented: by folder, or by name. */
  readonly #packages = new Set<string>();
  /** What is loaded meanwhile is a dependency of Manager, and none of the user's. */
  #working = false;
  #typeExports: TypeExports | undefined;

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
        build.onLoad({ filter: SOURCE_FILE }, ({ path }) => untimed(() => this.#load(path)));
      },
    });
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

  #load(file: string): Bun.OnLoadResultSourceCode | undefined {
    if (this.#working || file.startsWith(OWN_CODE)) return undefined;
    const { root, cache, operands, onCounters, onStreams, onFile } = this.#options;
    const installed = packageOf(file);
    if (installed && !this.#packages.has(installed.name)) {
      if (this.plainFiles.size === 0) onStreams();
      this.plainFiles.add(file);
      return undefined;
    }
    this.requested.push(file);
    const text = readText(file);
    if (/std(?:out|err)/.test(text)) onStreams();
    const id = digest(relativePath(root, file));
    const edits: Edits = {
      hook: `$m_${id}`,
      counters: onCounters && `$c_${id}`,
      operands,
      types: this.#typesIn(file, text),
    };
    const { code, counters, spec } = cache.remember<Instrumented>(JSON.stringify(edits) + text, () =>
      this.#own(() => (require("./instrument.ts") as typeof import("./instrument.ts")).instrument(file, text, edits)),
    );
    if (spec) {
      this.specFiles.set(file, spec);
      this.#admitListed(file, text);
    }
    Object.defineProperty(globalThis, edits.hook, { value: this.#hook(file, spec), configurable: true });
    if (counters > 0) {
      const counts = new Uint32Array(new SharedArrayBuffer(4 * counters));
      Object.defineProperty(globalThis, edits.counters!, { value: counts, configurable: true });
      onCounters!(file, counts);
    }
    const loader = file.endsWith(".tsx") ? "tsx" : file.endsWith("ts") ? "ts" : "jsx";
    return { contents: code + (onFile?.(file, !!spec) ?? ""), loader };
  }

  #typesIn(file: string, text: string): string[] {
    if (!/\.[cm]?tsx?$/.test(file) || !/\bexport\s{0,9}\{[^{}A-Z]*[A-Z]/.test(text)) return [];
    return this.#own(() => {
      this.#typeExports ??= new (require("./type-exports.ts") as typeof import("./type-exports.ts")).TypeExports(
        this.#options.cache,
      );
      return this.#typeExports.namesIn(file, text);
    });
  }

  #own<T>(work: () => T): T {
    this.#working = true;
    try {
      return work();
    } finally {
      this.#working = false;
    }
  }

  /** Imports run before `manage` does, so the packages that a spec lists are read from its text. */
  #admitListed(file: string, text: string): void {
    for (const [, path] of text.matchAll(/\bmanage\(\s*["'`]([^"'`\n]+)/g)) {
      const bare = /^(?:@[\w.-]+\/)?\w[\w.-]*/.exec(path!)?.[0];
      if (bare) this.#packages.add(bare);
      this.admit(`${dirname(file)}/${path}`);
    }
  }

  #hook(file: string, spec: SpecSource | undefined): object {
    const scope = new Map<string, () => unknown>();
    this.scopes.set(file, scope);
    const { onOperand } = this.#options;
    const session = currentSession();
    return {
      privates: openPrivates,
      at: (line: number, last: unknown): unknown => ((session.site = { file, line }), last),
      scope: (names: string[], read: (index: number) => unknown): void => {
        names.forEach((name, index) => scope.set(name, () => read(index)));
      },
      test: (id: number, test: Function): Function => (this.tests.set(test, { ...spec!.tests[id]!, file }), test),
      setup: (id: number, make: Function): Function => (this.setups.set(make, spec!.setups[id]!), make),
      see: (id: number, value: unknown, against?: number): unknown => (
        onOperand(spec!.operands[id]!, value, id, against),
        value
      ),
    };
  }
}

export function exportsOf(file: string): any {
  return require.cache[file]?.exports;
}
