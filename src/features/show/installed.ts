import { readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join } from "node:path";
import { readPackage } from "../../analyze/packages/entry-points.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, findUp, realPath } from "../../base/paths.ts";
import { declarationBeside } from "../../syntax/specifier.ts";
import { readText } from "../../base/text.ts";

const AUGMENTS = /^declare module ["']\.[^"']*["']/m;

/** Documentation that is not the project's own. */
export interface Foreign {
  /** Source files, or one README. */
  files: string[];
  /** What paths are shown from. */
  base: string;
  /** The names to look for in them, the likeliest first. None stands for all that they have. */
  names: string[];
  /** What to read in place of a file's own text. */
  texts?: Map<string, string>;
  /** What to ask the checker for, if the files do not show it. */
  wanted?: { specifier: string; member: string };
}

/** The installed package that a query starts with: `zod.string`, `zod/mini`, `zod:README`, `node:fs.readFile`. */
export function installedFor(query: string, folder: string): Foreign | undefined {
  const manifestOf = (name: string): string | undefined => findUp(folder, `node_modules/${name}/package.json`);
  const [, prefix, builtIn = "", member] = /^(node:)?([\w/]+)[.#]?(.*)$/.exec(query) ?? [];
  if (prefix || (member && isBuiltin(builtIn) && !manifestOf(builtIn) && manifestOf("@types/node")))
    return nodeModule(builtIn, member, manifestOf("@types/node"));

  // A package's name may have dots too.
  for (const { index } of [...query.matchAll(/[.#:]|$/g)].toReversed()) {
    const [specifier, rest] = [query.slice(0, index), query.slice(index + 1)];
    const [, name, subpath = ""] = /^((?:@[\w.-]+\/)?\w[\w.-]*)(\/[\w./-]+)?$/.exec(specifier) ?? [];
    const [own, types] = name ? [manifestOf(name), manifestOf(`@types/${name.replace(/^@(.*)\//, "$1__")}`)] : [];
    if (!own && !types) continue;
    const base = realPath(dirname((own ?? types)!));
    if (query[index] === ":" && /^readme/i.test(rest)) {
      const readme = readdirSync(base).find((file) => /^readme(?:\.md|\.markdown)?$/i.test(file));
      if (readme) return { files: [join(base, readme)], base, names: [] };
      throw new ManagerError(`${name} has no README.`, `See manager show ${name}.`);
    }
    const found = inPackage({ own, types }, subpath, { specifier, member: rest });
    if (found) return found;
  }
  return undefined;
}

/** The files of an entry point. `own` and `types` are the package.json of the package, and that of its `@types`. */
function inPackage(
  { own, types }: Record<"own" | "types", string | undefined>,
  subpath: string,
  wanted: { specifier: string; member: string },
): Foreign | undefined {
  const entryOf = (manifest: string | undefined): string | undefined => {
    const found = manifest ? readPackage(realPath(manifest)) : undefined;
    const file = found?.points.find(({ from }) => from === found.name + subpath)?.file;
    return file && (declarationBeside(file) ?? file);
  };
  const base = realPath(dirname((own ?? types)!));
  const [code, declared] = [entryOf(own), entryOf(types)];
  const file = code && (/\.[cm]?tsx?$/.test(code) || !declared) ? code : declared;
  // A package without `exports` lets any of its files be imported, such as lodash/debounce.
  if (!file)
    return subpath && !subpath.includes(".") ? { files: [], base, names: [subpath.slice(1)], wanted } : undefined;
  const { specifier, member } = wanted;
  const { texts, type } = augmentationsOf(file, specifier, member);
  const names = member ? [...(type ? [`${type}#${member}`] : []), member] : [];
  return {
    files: [file, ...texts.keys()],
    base: file === code ? base : realPath(dirname(types!)),
    names,
    texts,
    wanted,
  };
}

function nodeModule(name: string, member: string | undefined, types: string | undefined): Foreign | undefined {
  if (!types)
    throw new ManagerError("Node's modules are read from @types/node, which is not installed.", "Install that.");
  const file = join(dirname(types), `${name}.d.ts`);
  if (!entryType(file)) return undefined;
  return {
    files: [realPath(file)],
    base: realPath(dirname(types)),
    names: member ? [member] : [],
    wanted: { specifier: `node:${name}`, member: member ?? "" },
  };
}

/**
 * The files that an entry refers to and that add `member` to it with `declare module`, each as a module of its own;
 * and the type of what the entry exports, which they add to.
 */
function augmentationsOf(entry: string, from: string, member: string): { texts: Map<string, string>; type?: string } {
  const own = readText(entry);
  const texts = new Map<string, string>();
  for (const [, path] of member ? own.matchAll(/^\/\/\/\s*<reference path="([^"]+)"/gm) : []) {
    const file = realPath(join(dirname(entry), path!));
    const text = entryType(file) === "file" ? readText(file) : "";
    if (!AUGMENTS.test(text) || !text.includes(member.split(/[.#]/).at(-1)!)) continue;
    const alone = text.replace(/^(?:import .*["')];?|export \{\};?)$/gm, "");
    texts.set(file, alone.replace(AUGMENTS, `declare module ${JSON.stringify(from)}`));
  }
  return { texts, type: texts.size > 0 ? /^declare const \w+: (?:\w+\.)?(\w+);/m.exec(own)?.[1] : undefined };
}

/** What TypeScript's own library has on `Array#map`, `Promise.all` or `parseInt`. */
export async function builtInFor(query: string, cached: boolean): Promise<Foreign | undefined> {
  const [, owner, sign, member = ""] = /^(\w+)(?:(\.prototype\.|[.#])(\w+))?$/.exec(query) ?? [];
  if (!owner || !(owner in globalThis || /^[A-Z]/.test(owner))) return undefined;
  const base = (await import("../../analyze/types/library.ts")).libraryFolder(cached);
  const declares = new RegExp(`^(?:interface|type|declare \\w+) ${owner}(?:Constructor)?\\b`, "m");
  const files = readdirSync(base)
    .filter((name) => /^lib\.(?:es.*|dom)\.d\.ts$/.test(name))
    .toSorted((a, b) => Number(b.startsWith("lib.es5")) - Number(a.startsWith("lib.es5")) || (a < b ? -1 : 1))
    .map((name) => join(base, name))
    .filter((file) => ((text) => declares.test(text) && text.includes(member))(readText(file)));
  const names = sign === "." ? [`${owner}Constructor#${member}`, query] : [query];
  return files.length > 0 ? { files, base, names } : undefined;
}
