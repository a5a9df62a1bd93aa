import { isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import type { NapiResolveOptions, ResolverFactory, TsconfigCompilerOptions } from "oxc-resolver";
import { noteLook } from "../base/looks.ts";
import { DECLARATION_FILE } from "./parse.ts";
import { entryType } from "../base/paths.ts";

const TYPESCRIPT = [".ts", ".tsx", ".mts", ".cts"];
const JAVASCRIPT = [".js", ".jsx", ".mjs", ".cjs"];
const CONDITIONS = ["bun", "node", "import", "require", "module-sync"];

/** Which file wins where several could be meant depends on what kind of file asks. */
const PREFERENCES = {
  typescript: {
    extensions: [...TYPESCRIPT, ...JAVASCRIPT, ".d.ts", ".json"],
    extensionAlias: aliases((ts, js, dts) => [...ts, js, dts]),
  },
  javascript: {
    extensions: [...JAVASCRIPT, ...TYPESCRIPT, ".json", ".d.ts"],
    extensionAlias: aliases((ts, js, dts) => [js, ...ts, dts]),
  },
  declaration: {
    extensions: [".d.ts", ...TYPESCRIPT, ...JAVASCRIPT, ".json"],
    extensionAlias: {
      ...aliases((ts, js, dts) => [dts, ...ts, js]),
      ".ts": [".ts", ".d.ts"],
      ".mts": [".mts", ".d.mts"],
      ".cts": [".cts", ".d.cts"],
    },
  },
} satisfies Record<string, NapiResolveOptions>;

function kindOf(importer: string): keyof typeof PREFERENCES {
  if (DECLARATION_FILE.test(importer)) return "declaration";
  return /tsx?$/.test(importer) ? "typescript" : "javascript";
}

function aliases(order: (ts: string[], js: string, dts: string) => string[]): Record<string, string[]> {
  return {
    ".js": order([".ts", ".tsx"], ".js", ".d.ts"),
    ".jsx": order([".tsx"], ".jsx", ".d.ts"),
    ".mjs": order([".mts"], ".mjs", ".d.mts"),
    ".cjs": order([".cts"], ".cjs", ".d.cts"),
  };
}

/** Loaded on demand: code without imports needs no resolver. */
function newFactory(options: NapiResolveOptions): ResolverFactory {
  return new (require("oxc-resolver") as typeof import("oxc-resolver")).ResolverFactory(options);
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}

/** Whether the runtime itself provides a module. */
export function isProvided(specifier: string): boolean {
  return (
    specifier === "manager" || isBuiltin(specifier) || /^(?:bun|node|npm|jsr|https?|data|virtual):/.test(specifier)
  );
}

/** The compiler options of a tsconfig file, with those that it extends. One that is broken has none. */
export function tsconfigOf(configFile: string): TsconfigCompilerOptions {
  try {
    const found = newFactory({ tsconfig: { configFile } }).findTsconfigSync(join(dirname(configFile), "index.ts"));
    for (const path of found?.tsconfigFilePaths ?? []) noteLook({ kind: "content", path });
    return found?.tsconfig.compilerOptions ?? {};
  } catch {
    return {};
  }
}

/** Finds the files that imports name. It remembers the folders that it has seen, so one serves one run. */
export class Specifiers {
  readonly #factories = new Map<string, ResolverFactory>();

  /**
   * The source that an import leads to, as TypeScript finds it: `./a.js` may be a.ts. A `types` condition counts where it
   * leads to source or is all there is; otherwise the file is the one that runs.
   */
  resolve(specifier: string, importer: string): string | undefined {
    if (isProvided(specifier)) return undefined;
    const file = this.#resolve(specifier, importer);
    noteLook({ kind: "import", path: importer, specifier }, file ?? "");
    return file;
  }

  #resolve(specifier: string, importer: string): string | undefined {
    const asker = kindOf(importer);
    const find = ({ types }: { types: boolean }): string | undefined =>
      // A tsconfig that cannot be read fails every lookup, also those that do not need it.
      this.#factory(asker, { types, tsconfig: true }).resolveFileSync(importer, specifier).path ??
      this.#factory(asker, { types, tsconfig: false }).resolveFileSync(importer, specifier).path;
    const typed = find({ types: true });
    if (typed && (asker === "declaration" || !DECLARATION_FILE.test(typed))) return typed;
    return find({ types: false }) ?? typed;
  }

  /** The declarations of an installed package, its own or those of `@types`. */
  declarations(specifier: string, importer: string): string | undefined {
    const { path } = this.#factory("declaration", { types: true, tsconfig: false }).resolveDtsSync(importer, specifier);
    const file = path && /tsx?$/.test(path) ? path : undefined;
    noteLook({ kind: "declarations", path: importer, specifier }, file ?? "");
    return file;
  }

  /** The tsconfig file that holds for a file, also through references, and then those that it extends. */
  tsconfigFor(file: string): string[] {
    const files = this.#tsconfigFor(file);
    noteLook({ kind: "tsconfig", path: file }, files.join());
    for (const path of files) noteLook({ kind: "content", path });
    return files;
  }

  /** Returns the path of a tsconfig file if that cannot be read, or extends one that cannot. */
  brokenTsconfig(configFile: string | undefined): string | undefined {
    try {
      if (configFile) newFactory({ tsconfig: { configFile } }).findTsconfigSync(join(dirname(configFile), "index.ts"));
      return undefined;
    } catch {
      return configFile;
    }
  }

  #tsconfigFor(file: string): string[] {
    try {
      return (
        this.#factory("typescript", { types: true, tsconfig: true }).findTsconfigSync(file)?.tsconfigFilePaths ?? []
      );
    } catch {
      return [];
    }
  }

  #factory(
    asker: keyof typeof PREFERENCES,
    { types, tsconfig }: { types: boolean; tsconfig: boolean },
  ): ResolverFactory {
    const key = `${asker} ${types} ${tsconfig}`;
    if (!this.#factories.has(key)) {
      const options: NapiResolveOptions = {
        ...PREFERENCES[asker],
        conditionNames: types ? ["types", ...CONDITIONS] : CONDITIONS,
        mainFields: types ? ["types", "typings", "main", "module"] : ["main", "module"],
        ...(tsconfig && { tsconfig: "auto" }),
      };
      this.#factories.set(key, newFactory(options));
    }
    return this.#factories.get(key)!;
  }
}

/** The JavaScript file that a declaration file describes. */
export function runtimeFile(file: string): string {
  if (!DECLARATION_FILE.test(file)) return file;
  const twins = [".$1js", ".js", ".cjs", ".mjs"].map((end) => file.replace(/\.d\.([cm]?)ts$/, end));
  return twins.find((twin) => entryType(twin) === "file") ?? file;
}

/** The declaration file that stands beside a JavaScript file. */
export function declarationBeside(file: string): string | undefined {
  if (!/\.[cm]?jsx?$/.test(file)) return undefined;
  return [".d.$1ts", ".d.ts"]
    .map((end) => file.replace(/\.([cm]?)jsx?$/, end))
    .find((twin) => entryType(twin) === "file");
}
