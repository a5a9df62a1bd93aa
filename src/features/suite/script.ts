import { dirname, join } from "node:path";
import type { Location } from "../../api.d.ts";
import { isWorkspaceRoot } from "../../analyze/packages/workspace.ts";
import { entryType, findUp, folderAndParents, readManifest } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";

/** A script of package.json. */
export interface Script {
  name: string;
  text: string;
  /** Its line in package.json. */
  location: Location;
}

/** The files that tell which package manager is in use. Those that an installation leaves are the surest. */
const INSTALLED_BY = Object.entries({
  "node_modules/.modules.yaml": "pnpm",
  "node_modules/.package-lock.json": "npm",
});
const LOCKFILES = Object.entries({
  "pnpm-lock.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
});
const PLACEHOLDER = /^echo ["']?Error: no test specified["']? *(?:&&|;) *exit 1$/;

export function readScript(manifest: string, name: string): Script | undefined {
  const text: unknown = Object(readManifest(manifest).scripts)[name];
  if (typeof text !== "string") return undefined;
  const lines = readText(manifest).split("\n");
  const scripts = lines.findIndex((line) => line.includes('"scripts"'));
  const own = lines.findIndex((line, index) => index >= scripts && line.includes(`${JSON.stringify(name)}:`));
  return { name, text, location: { file: manifest, line: Math.max(own, 0) + 1 } };
}

/** The script of the package that holds `folder`. If that has none by this name, the one at the root of its workspace. */
export function findScript(folder: string, name: string): Script | undefined {
  const manifest = findUp(folder, "package.json");
  if (!manifest) return undefined;
  const own = readScript(manifest, name);
  const root = own ? undefined : folderAndParents(dirname(dirname(manifest))).find(isWorkspaceRoot);
  return root && entryType(join(root, "package.json")) ? readScript(join(root, "package.json"), name) : own;
}

/** Whether it is empty, or the script that `npm init` writes. */
export function isPlaceholder({ text }: Script): boolean {
  return text.trim() === "" || PLACEHOLDER.test(text.trim());
}

/** The package manager that installed the packages, or that a `packageManager` field or a lockfile names. The default is npm. */
export function packageManagerOf(folder: string): string {
  for (let at = folder; at !== dirname(at); at = dirname(at)) {
    const manifest = join(at, "package.json");
    const field = entryType(manifest) === "file" ? readManifest(manifest).packageManager : undefined;
    const named = /^(npm|pnpm|yarn|bun)@/.exec(String(field))?.[1];
    const ownerOf = (files: [string, string][]): string | undefined =>
      files.find(([file]) => entryType(join(at, file)))?.[1];
    const manager = ownerOf(INSTALLED_BY) ?? named ?? ownerOf(LOCKFILES);
    if (manager) return manager;
  }
  return "npm";
}

/** Whether Yarn's Plug'n'Play holds the packages, in place of node_modules. */
export function usesPlugAndPlay(folder: string): boolean {
  return !!(findUp(folder, ".pnp.cjs") ?? findUp(folder, ".pnp.js"));
}

/** How many of the packages that a project's tests may need are installed. */
export function installState(manifest: string): "all" | "some" | "none" {
  const folder = dirname(manifest);
  if (usesPlugAndPlay(folder)) return "all";
  const { dependencies, devDependencies } = readManifest(manifest);
  const forDevelopment = Object.keys(Object(devDependencies));
  const names = forDevelopment.length > 0 ? forDevelopment : Object.keys(Object(dependencies));
  const installed = names.filter((name) => findUp(folder, `node_modules/${name}/package.json`));
  if (installed.length === names.length) return "all";
  return installed.length > 0 ? "some" : "none";
}
