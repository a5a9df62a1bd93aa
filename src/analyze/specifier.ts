import { dirname, isAbsolute, join, resolve } from "node:path";
import { DECLARATION_FILE } from "../source/parse.ts";
import { entryType, realPath } from "../source/paths.ts";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs", ".d.ts"];

export function isRelative(specifier: string): boolean {
  return /^\.\.?(?:\/|$)/.test(specifier);
}

/** The file that an import names, as TypeScript finds it: `./a.js` may be a.ts, and a.d.ts has its own neighbours. */
export function resolveModule(specifier: string, importer: string): string | undefined {
  if (isRelative(specifier) || isAbsolute(specifier)) {
    const path = resolve(dirname(importer), specifier);
    const ambient = DECLARATION_FILE.test(importer);
    const extensions = ambient ? [".d.ts", ...EXTENSIONS] : EXTENSIONS;
    const typed = /\.[cm]?jsx?$/.test(path)
      ? ["ts", "tsx", "d.ts"].map((to) => path.replace(/\.([cm]?)jsx?$/, to === "d.ts" ? ".d.$1ts" : `.$1${to}`))
      : [];
    const written = /\.[cm]?tsx?$/.test(importer)
      ? [...typed.slice(0, ambient ? 3 : 2), path, ...typed]
      : [path, ...typed];
    const candidates = [
      ...(/\.\w+$/.test(specifier) ? written : []),
      ...extensions.map((end) => path + end),
      ...extensions.map((end) => join(path, `index${end}`)),
    ];
    const found = candidates.find((candidate) => entryType(candidate) === "file");
    if (found) return realPath(found);
  }
  try {
    const found = Bun.resolveSync(specifier, dirname(importer));
    return isAbsolute(found) && entryType(found) === "file" ? found : undefined;
  } catch {
    return undefined;
  }
}

/** The file that runs where a declaration file describes. */
export function runtimeFile(file: string): string {
  if (!DECLARATION_FILE.test(file)) return file;
  const twins = [".$1js", ".js", ".cjs", ".mjs"].map((end) => file.replace(/\.d\.([cm]?)ts$/, end));
  return twins.find((twin) => entryType(twin) === "file") ?? file;
}
