import { join } from "node:path";
import { embedded } from "../../../base/build.ts";
import { digest } from "../../../base/cache.ts";
import type { OwnFolder } from "../../../base/disk.ts";
import { type Environment, shellQuoted } from "../../../base/environment.ts";
import { unpacked } from "../../../base/unpacked.ts";

/** Has `Bun.spawn` start from this environment, where it would take the one that the process was launched with. */
export function passOn(environment: Environment): void {
  for (const name of ["spawn", "spawnSync"] as const) {
    const filled = (options: { env?: object } | undefined): object => ({
      ...options,
      env: options?.env ?? environment,
    });
    Bun[name] = new Proxy(Bun[name], {
      apply: (spawn, self, [first, second]) =>
        Reflect.apply(spawn, self, Array.isArray(first) ? [first, filled(second)] : [first && filled(first)]),
    }) as never;
  }
}

/** A worker that a test starts would get the environment that the process was launched with, and not the test's. */
export function passEnvironmentToWorkers(): void {
  globalThis.Worker = new Proxy(Worker, {
    construct: (real, [file, options], as) =>
      Reflect.construct(real, [file, { ...options, env: options?.env ?? { ...process.env } }], as),
  });
}

/** In the executable, makes `process.execPath` a way to start Bun, which the executable is when `BUN_BE_BUN` is set. */
export function beBunForChildren({ cached }: { cached: boolean }): void {
  if (!embedded) return;
  // These are the executable's own flags.
  process.execArgv = [];
  // Windows starts no script without a shell, so there every child gets the variable.
  if (process.platform === "win32") {
    process.env.BUN_BE_BUN = "1";
    return;
  }
  const script = `#!/bin/sh\nBUN_BE_BUN=1 exec ${shellQuoted(process.execPath)} "$@"\n`;
  const write = (folder: OwnFolder): void => folder.write("bun", script, 0o755);
  let path: string | undefined;
  const get = (): string => {
    path ??= join(unpacked(`bun-${digest(script)}`, cached, write), "bun");
    return path;
  };
  Object.defineProperty(process, "execPath", { get, enumerable: true, configurable: true });
  Object.defineProperty(process.argv, 0, { get, enumerable: true, configurable: true });
}
