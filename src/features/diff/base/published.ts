import { join } from "node:path";
import type { OwnFolder } from "../../../base/disk.ts";
import { ManagerError } from "../../../base/error.ts";
import { entryType, findUp, realPath } from "../../../base/paths.ts";
import { runToEnd } from "../../suite/process.ts";
import { packageManagerOf } from "../../suite/script.ts";

/** These say which registry to use, and how to sign in there. */
const SETTINGS = [".npmrc", ".yarnrc", ".yarnrc.yml", "bunfig.toml"];
/** Yarn 2 and later take these from the environment, and refuse the flag that the others take. */
const NO_SCRIPTS = {
  npm_config_ignore_scripts: "true",
  YARN_ENABLE_SCRIPTS: "false",
  YARN_NODE_LINKER: "node-modules",
};
const COMMANDS: Record<string, string[]> = {
  npm: ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--legacy-peer-deps", "--engine-strict=false"],
  pnpm: ["add", "--ignore-scripts"],
  yarn: ["add"],
  bun: ["add", "--ignore-scripts"],
};

/** Has the project's package manager install a version into `home`, without its scripts. It returns the package's folder. */
export async function install(name: string, version: string, project: string, home: OwnFolder): Promise<string> {
  home.write("package.json", '{ "private": true }');
  for (const file of SETTINGS) {
    const found = findUp(project, file);
    if (found) home.copy(found, file);
  }
  const manager = [packageManagerOf(project), "npm"].find((one) => Bun.which(one)) ?? "bun";
  const program = Bun.which(manager);
  if (manager === "yarn") home.write("yarn.lock", "");
  const env = {
    ...process.env,
    ...NO_SCRIPTS,
    YARN_IGNORE_SCRIPTS: isClassicYarn(project) ? "true" : undefined,
    BUN_BE_BUN: program ? undefined : "1",
  };
  const words = [program ?? process.execPath, ...COMMANDS[manager]!, `${name}@${version}`];
  const { status, tail } = await runToEnd(words, { cwd: home.path, env, scratch: home });
  const installed = join(home.path, "node_modules", name);
  if (status !== 0 || !entryType(installed))
    throw new ManagerError(
      `${manager} could not fetch ${name}@${version}. It printed:\n${tail}`,
      "Give a version that is published, such as npm:latest.",
    );
  return realPath(installed);
}

function isClassicYarn(project: string): boolean {
  return !findUp(project, ".yarnrc.yml");
}
