import { basename, dirname, resolve } from "node:path";
import type { Options } from "../api.d.ts";
import type { FindingCode } from "../model/report.ts";
import type { Configured } from "../model/spec.ts";
import { entryType, findUp, readManifest, realPath } from "../base/paths.ts";
import { DEFAULTS } from "../model/options.ts";
import type { Settings } from "../model/settings.ts";

const FAILING: FindingCode[] = ["bug", "bad-test", "untestable", "unimplemented"];
const STRICT: FindingCode[] = ["undocumented", "misplaced", "missing-doc", "missing-test", "weak-test", "bad-doc"];

/** What a command fixes, whatever the user has set. It gets the user's settings. */
export type Overrides = (settings: Settings) => Partial<Settings>;

/** Where mutants are tried, a filter and a shard choose among the mutants, and every test runs. */
export const forMutants: Overrides = ({ filter }) => ({
  mutating: true,
  mutantFilter: filter,
  filter: "",
  testShard: undefined,
  bench: false,
});

/** A path in `config` is relative to its file; on the command line, to the working directory, except `odir` and `bdir`. */
export function settingsOf(specFile: string, configured: Configured[], commandLine: Options, cwd: string): Settings {
  const folder = dirname(specFile);
  const anchored = (options: Options, folders: string, files: string): Options => {
    const result = { ...options };
    for (const key of ["odir", "bdir"] as const)
      if (options[key]) result[key] = realPath(resolve(folders, options[key]));
    for (const key of ["json", "junit", "lcov", "baseline", "markdown", "mutationReport", "logo"] as const)
      if (options[key]) result[key] = resolve(files, options[key]);
    for (const key of ["theme", "highlight"] as const)
      if (options[key]) result[key] = designPath(options[key], [files, folders]);
    return result;
  };
  const given: Options[] = [
    ...configured.map(({ options, file }) => anchored(options, dirname(file), dirname(file))),
    anchored(commandLine, folder, cwd),
  ];
  const merged: Settings = Object.assign(
    { ...DEFAULTS, title: defaultTitle(folder), odir: folder, bdir: folder },
    ...given,
  );
  const failing = new Set([
    ...((merged.failOn as FindingCode[] | undefined) ?? FAILING),
    ...(merged.strict ? STRICT : []),
  ]);
  return {
    ...merged,
    user: resolve(merged.odir, merged.user),
    dev: resolve(merged.odir, merged.dev),
    min: Object.assign({}, ...given.map(({ min }) => min)),
    doctests: merged.doctests || merged.update,
    testShard: merged.shard,
    failing,
    specFile,
  };
}

function defaultTitle(folder: string): string {
  const manifest = findUp(folder, "package.json");
  const { name } = manifest ? readManifest(manifest) : {};
  return typeof name === "string" && name ? name : basename(folder);
}

/** A design is the user's own file if there is one by that name, or if the name is a path. */
function designPath(name: string, folders: string[]): string {
  const paths = folders.map((folder) => resolve(folder, name));
  return paths.find((path) => entryType(path) === "file") ?? (/[\\/]/.test(name) ? paths[0]! : name);
}
