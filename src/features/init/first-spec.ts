import { basename, dirname, join } from "node:path";
import type { Package } from "../../analyze/packages/entry-points.ts";
import { fieldsOf } from "../../analyze/packages/manifest.ts";
import { manifestIn, publicPackages } from "../../analyze/packages/workspace.ts";
import { listFiles } from "../../analyze/program/files.ts";
import type { FirstSpec } from "../../model/spec.ts";
import { DECLARATION_FILE } from "../../syntax/parse.ts";
import { entryType, findUp, namesIn, readManifest, relativePath } from "../../base/paths.ts";
import { isPlaceholder, readScript } from "../suite/script.ts";

const USUAL = ["src/index", "source/index", "src/main", "index", "mod", "main", "lib/index"].flatMap((stem) =>
  ["ts", "tsx", "mts", "js", "mjs", "cjs"].map((end) => `${stem}.${end}`),
);

/** What there is to say of a folder without a spec. It lists nothing only if the folder has no code. */
export function firstSpecOf(folder: string): FirstSpec {
  const manifest = manifestIn(folder);
  const { name } = manifest ? fieldsOf(manifest) : {};
  const hasEntryPoint = packagesIn(folder, 1).some(({ points }) => points.length > 0);
  const readme = namesIn(folder).find((file) => /^readme\.(?:md|markdown)$/i.test(file));
  const listed = hasEntryPoint ? basename(manifest!) : codeIn(folder);
  return {
    title: typeof name === "string" && name ? name : basename(folder),
    listed: listed === undefined ? undefined : `./${listed}`,
    readme: readme && `./${readme}`,
    runner: runnerOf(folder),
  };
}

export function packagesIn(folder: string, enough?: number): Package[] {
  const manifest = manifestIn(folder);
  return manifest ? publicPackages(manifest, enough) : [];
}

/** The `test` script, if there is one. Without it, a runner that the project depends on and has installed. */
function runnerOf(folder: string): FirstSpec["runner"] {
  const manifest = join(folder, "package.json");
  if (entryType(manifest) !== "file") return undefined;
  const script = readScript(manifest, "test");
  if (script) return isPlaceholder(script) ? undefined : "script";
  const wanted = Object(readManifest(manifest).devDependencies);
  return (["vitest", "jest"] as const).find(
    (name) => name in wanted && findUp(folder, `node_modules/${name}/package.json`),
  );
}

function codeIn(folder: string): string | undefined {
  const named = [...USUAL, "src", "source", "lib"].find((path) => entryType(join(folder, path)));
  if (named) return named;
  const files = listFiles(".", { file: join(folder, "spec.ts"), line: 1 }).filter(
    (file) => !DECLARATION_FILE.test(file),
  );
  const tops = new Set(files.map((file) => relativePath(folder, dirname(file)).split("/", 1)[0]!));
  if (files.length === 0) return undefined;
  return tops.size === 1 ? [...tops][0]! : "";
}
