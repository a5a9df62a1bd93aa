import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { embedded } from "../../../base/build.ts";
import { ManagerError, messageOf } from "../../../base/error.ts";
import { entryType } from "../../../base/paths.ts";
import { readText } from "../../../base/text.ts";

const CODE_LOADERS = new Set(["js", "jsx", "ts", "tsx"]);

/** The `[define]` and `[loader]` tables of bunfig.toml. Bun applies them by itself, but not in an executable. */
export class Bunfig {
  readonly #define: Record<string, string> = {};
  readonly #loaders: Record<string, string> = {};

  constructor(folder: string) {
    const file = join(folder, "bunfig.toml");
    if (!embedded || entryType(file) !== "file") return;
    try {
      const { define, loader } = Bun.TOML.parse(readText(file)) as Record<string, Record<string, string>>;
      this.#define = { ...define };
      this.#loaders = { ...loader };
    } catch (error) {
      throw new ManagerError(`This is not valid TOML: ${messageOf(error)}`, "Correct the syntax.", { file, line: 1 });
    }
  }

  get hasDefinitions(): boolean {
    return Object.keys(this.#define).length > 0;
  }

  /** The definitions that some code may use. */
  definitionsFor(code: string): Record<string, string> {
    const used = Object.entries(this.#define).filter(([name]) => code.includes(name.split(".").at(-1)!));
    return Object.fromEntries(used.map(([name, value]) => [name, String(value)]));
  }

  /** Loads a file that is no source file by its extension, if the table names a loader for that. */
  load(file: string): Bun.OnLoadResultSourceCode | undefined {
    const loader = this.#loaders[extname(file)];
    if (!loader) return undefined;
    if (CODE_LOADERS.has(loader)) return { contents: readText(file), loader: loader as "js" };
    const value = dataOf(file, loader);
    const names = typeof value === "object" && !Array.isArray(value) ? Object.keys(value ?? {}) : [];
    const exports = names
      .filter((name) => name !== "default")
      .map((name, at) => `const $${at} = data[${JSON.stringify(name)}]; export { $${at} as ${JSON.stringify(name)} };`);
    const literal = JSON.stringify(JSON.stringify(value));
    return { contents: `const data = JSON.parse(${literal}); export default data; ${exports.join("")}`, loader: "js" };
  }
}

function dataOf(file: string, loader: string): unknown {
  switch (loader) {
    case "text":
      return readFileSync(file, "utf8");
    case "file":
      return file;
    case "json":
    case "jsonc":
      return Bun.JSONC.parse(readText(file));
    case "json5":
      return Bun.JSON5.parse(readText(file));
    case "toml":
      return Bun.TOML.parse(readText(file));
    case "yaml":
      return Bun.YAML.parse(readText(file));
    default:
      throw new ManagerError(
        `bunfig.toml names the loader "${loader}" for this file, and the executable does not have that loader.`,
        "Run Manager as a package, with bunx.",
        { file, line: 1 },
      );
  }
}
