import { delimiter, join } from "node:path";
import { embedded, OWN_CODE } from "../../base/build.ts";
import { OwnFolder } from "../../base/disk.ts";
import { type Environment, shellQuoted } from "../../base/environment.ts";
import { FILES, preloadOption, type ProbeRequest, REQUEST_VARIABLE } from "./probe/record.ts";

const ENTRIES = [FILES.preload, FILES.bunTest, FILES.jestReporter, FILES.nodeReporter];
/** Marks a folder of shims, so that a shim never starts another one. */
const SHIM_MARK = ".manager-shims";

/** The probe as JavaScript that Node can run, by file name. */
export async function probeFiles(): Promise<Record<string, string>> {
  if (embedded) return embedded.assets.probe;
  const files: Record<string, string> = {};
  for (const name of ENTRIES) {
    const { outputs } = await Bun.build({
      entrypoints: [join(OWN_CODE, "features/suite/probe", name.replace(/\.\w+$/, ".ts"))],
      target: "node",
      format: name.endsWith(".mjs") ? "esm" : "cjs",
    });
    files[name] = await outputs[0]!.text();
  }
  return files;
}

/** The words that run `bun test` under the probe. Bun's path and its arguments follow them. It needs BUN_BE_BUN. */
export function bunTestCommand(home: string): string[] {
  return [process.execPath, "--no-env-file", "--config=", join(home, FILES.bunTest)];
}

/**
 * Writes the probe into `request.home`, and returns the environment in which a command gets it.
 * With `lendBun`, the command finds a `bun` even if none is installed. `bunRuns` is the Bun that runs the script, if any.
 */
export async function installProbe(
  request: ProbeRequest,
  environment: Environment,
  { lendBun, bunRuns }: { lendBun: boolean; bunRuns: string | undefined },
): Promise<Environment> {
  const { home } = request;
  const folder = new OwnFolder(home);
  for (const [name, text] of Object.entries(await probeFiles())) folder.write(name, text);
  for (const name of [FILES.runs, FILES.steps]) folder.folder(name);
  const probed = {
    ...environment,
    [REQUEST_VARIABLE]: JSON.stringify(request),
    NODE_OPTIONS: `${environment.NODE_OPTIONS ?? ""} ${preloadOption(home)}`.trim(),
  };
  if (process.platform === "win32") return probed;

  const { PATH = "" } = environment;
  const shims = folder.folder(FILES.shims);
  shims.write(SHIM_MARK, "");
  if (Bun.which("node", { PATH })) shims.write("node", nodeShim(home), 0o755);
  if (lendBun || Bun.which("bun", { PATH })) shims.write("bun", bunShim(home), 0o755);
  const last = bunRuns && !Bun.which("node", { PATH }) ? [bunAsNode(folder, bunRuns)] : [];
  return { ...probed, PATH: [shims.path, PATH, ...last].join(delimiter) };
}

/** Where there is no Node, `bun run` would put a folder with such a link before the shims. This returns the folder. */
function bunAsNode(home: OwnFolder, bun: string): string {
  const folder = home.folder("as-node");
  folder.link(bun, "node");
  return folder.path;
}

/** The start of a shim. It sets `$real` to the program that the shim stands before on the PATH. */
function findReal(name: string): string {
  return `#!/bin/sh
real=
set -f; IFS=:
for folder in $PATH; do
  if [ -f "$folder/${name}" ] && [ -x "$folder/${name}" ] && [ ! -e "$folder/${SHIM_MARK}" ]; then
    real=$folder/${name}; break
  fi
done
`;
}

/** A script may set NODE_OPTIONS, which would drop the probe. */
function nodeShim(home: string): string {
  const option = shellQuoted(preloadOption(home));
  return `${findReal("node")}case $NODE_OPTIONS in *${option}*) ;; *) export NODE_OPTIONS="$NODE_OPTIONS "${option} ;; esac
exec "\${real:?node is not on the PATH}" "$@"
`;
}

/** Bun does not read NODE_OPTIONS, so `bun test` is caught on the PATH. */
function bunShim(home: string): string {
  return `${findReal("bun")}for word; do
  case $word in
    -*) ;;
    test) [ -z "$${REQUEST_VARIABLE}" ] || BUN_BE_BUN=1 exec ${bunTestCommand(home).map(shellQuoted).join(" ")} "$real" "$@"; break ;;
    *) break ;;
  esac
done
[ -z "$real" ] || exec "$real" "$@"
BUN_BE_BUN=1 exec ${shellQuoted(process.execPath)} "$@"
`;
}
