import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };

/** What build.ts puts into the executable in place of files that a package has on disk. */
export interface Embedded {
  fingerprint: string;
  worker: string;
  /** The name of the folder that the compiler is unpacked into. */
  compiler: string;
  /** The pages' script, the probe for suites, the files of themes/ by their paths in it, and api.d.ts. */
  assets: { script: string; probe: Record<string, string>; themes: Record<string, string>; types: string };
}

declare const MANAGER_EMBEDDED: Embedded | undefined;

/** The folders whose code computes values that go into the cache. */
const CACHING_FOLDERS = ["base", "syntax", "markup", "analyze", "outline", "run/worker/instrument", "output/html"];

/** The folder in which an executable of Bun has its own files. */
const EMBEDDED_FOLDER = process.platform === "win32" ? "B:/~BUN/" : "/$bunfs/";

export const VERSION: string = manifest.version;
export const embedded: Embedded | undefined = typeof MANAGER_EMBEDDED === "undefined" ? undefined : MANAGER_EMBEDDED;

/** The folder of Manager's own code, whose frames are left out of backtraces. */
export const OWN_CODE: string = embedded ? EMBEDDED_FOLDER : join(import.meta.dir, "..", "/");

/** Changes whenever the code that fills the cache does, also between two builds of one version. */
export function fingerprint(): string {
  if (embedded) return embedded.fingerprint;
  let hash = Bun.hash(JSON.stringify(manifest));
  for (const folder of CACHING_FOLDERS) {
    for (const name of readdirSync(join(OWN_CODE, folder), { recursive: true, encoding: "utf8" }).toSorted()) {
      if (name.endsWith(".ts")) hash = Bun.hash(readFileSync(join(OWN_CODE, folder, name)), BigInt(hash));
    }
  }
  return `${VERSION}-${hash.toString(36)}`;
}

/** The types of "manager" as a file that declares that module. */
export function publicTypes(): string {
  const types = embedded?.assets.types ?? readFileSync(join(OWN_CODE, "api.d.ts"), "utf8");
  return `declare module "manager" {\n${types.slice(types.indexOf("\n\n") + 2).replace(/^(?=.)/gm, "  ")}}\n`;
}
