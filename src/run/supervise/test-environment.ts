import { resolve } from "node:path";
import { embedded } from "../../base/build.ts";
import { type Environment, withoutRepository } from "../../base/environment.ts";
import { noteLook } from "../../base/looks.ts";
import { entryType } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";

/** What `bun test` reads. */
const TEST_FILES = [".env", ".env.test", ".env.test.local"];
/** What Bun may have read by itself, where it runs Manager as a package. */
const RUN_FILES = [
  ".env",
  ".env.local",
  ...["development", "production"].flatMap((mode) => [`.env.${mode}`, `.env.${mode}.local`]),
];

let launched: Environment | undefined;

/** The environment that Manager was started in, without what Bun has added from `.env` files. */
export function launchEnvironment(): Environment {
  if (launched) return { ...launched };
  const environment = withoutRepository(process.env);
  const read = embedded ? [] : RUN_FILES.filter(exists);
  if (read.length === 0) return environment;
  // Loaded on demand: most projects have no such file.
  const { parseEnv } = require("node:util") as typeof import("node:util");
  const names = new Set(read.flatMap((file) => Object.keys(parseEnv(readText(file)))));
  const fromFiles = asBunReads(Object.fromEntries(Object.entries(environment).filter(([name]) => !names.has(name))));
  for (const name of names) if (fromFiles[name] === environment[name]) delete environment[name];
  // It is kept, as the files may change while Manager watches them.
  launched = environment;
  return { ...environment };
}

function exists(name: string): boolean {
  // It is Bun that reads the file.
  noteLook({ kind: "content", path: resolve(name) });
  return entryType(resolve(name)) === "file";
}

/** The environment that `bun test` would give to tests in the working directory. */
export function testEnvironment(): Environment {
  const environment = launchEnvironment();
  environment.NODE_ENV ??= "test";
  if (TEST_FILES.filter(exists).length === 0) return environment;
  return { ...asBunReads({ ...environment, NODE_ENV: "test" }), ...environment };
}

/** Bun's own reading of the files, as it alone knows how it quotes and expands. */
function asBunReads(environment: Environment): Environment {
  const { stdout } = Bun.spawnSync([process.execPath, "--config=", "--print", "JSON.stringify(process.env)"], {
    env: { ...environment, BUN_BE_BUN: "1" },
  });
  const read = JSON.parse(stdout.toString().trimEnd().split("\n").at(-1)!) as Environment;
  delete read.BUN_BE_BUN;
  return read;
}
