import type { ChildProcess } from "node:child_process";
import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import { API, type Program } from "typescript/async";
import { createFileSystemLayer, type FileSystemCallbacks, serverFS } from "typescript/fs";
import { embedded } from "../../base/build.ts";
import { LIMITS } from "../../base/limits.ts";
import { DECLARATION_FILE } from "../../syntax/parse.ts";
import { libraryFolder } from "./library.ts";
import { olderOptions } from "./older-options.ts";
import type { Read } from "./reads.ts";

/** For code without a tsconfig. */
const DEFAULTS = {
  strict: true,
  target: "esnext",
  module: "preserve",
  jsx: "preserve",
  allowImportingTsExtensions: true,
};
/** The compiler's codes for a file that it cannot find or read. Syntax errors have the codes below the semantic ones. */
const UNREADABLE_CONFIG = new Set([5083, 6053, 18000]);
const FIRST_SEMANTIC_CODE = 2000;
/** Whatever a tsconfig says. */
const OVERRIDES = { allowJs: true, noEmit: true, skipLibCheck: true, composite: false, incremental: false };

/** TypeScript's native compiler, as a child process. */
export class Compiler {
  readonly #api: API;

  /**
   * `cached` says whether it may be unpacked into the cache. `onSearch` is told whenever the compiler looks for a path
   * or lists a folder.
   */
  constructor(cached: boolean, onSearch?: (read: Read) => void) {
    const fs = onSearch && observedFileSystem(onSearch);
    this.#api = new API({ tsserverPath: executable(cached), cwd: process.cwd(), fs });
  }

  /**
   * A program of these files, by their texts as Manager has read them: offsets have to agree, and a file need not exist.
   * `folder` is where types are looked for without a tsconfig.
   */
  async open(
    files: Map<string, string>,
    tsconfig: string | undefined,
    folder: string,
    more: object = {},
  ): Promise<Program> {
    const api = this.#api;
    const json = { compilerOptions: DEFAULTS, files: [...files.keys()] };
    const parsed = tsconfig
      ? await api.parseConfigFile(tsconfig)
      : await api.parseJsonConfigFileContent(json, { configDirectory: folder });
    // The project's own declaration files may declare globals.
    const ambient = tsconfig
      ? parsed.fileNames.filter(
          (file) =>
            DECLARATION_FILE.test(file) && !/[\\/](?:dist|build|lib)[\\/]/.test(file.slice(dirname(tsconfig).length)),
        )
      : [];
    const differing = [...files].filter(
      ([path, text]) => statSync(path, { throwIfNoEntry: false })?.size !== Buffer.byteLength(text),
    );
    const older = tsconfig ? olderOptions(tsconfig, parsed.options) : {};
    const snapshot = await api.createSnapshot({
      fileSystem: createFileSystemLayer(differing),
      // Before version 6, a tsconfig without `types` had them all.
      createPrograms: [
        {
          rootFiles: [...new Set([...files.keys(), ...ambient])],
          compilerOptions: { types: ["*"], ...parsed.options, ...older, ...OVERRIDES, ...more },
        },
      ],
    });
    return snapshot.operation.createdPrograms[0];
  }

  /** Why a tsconfig file, or one that it extends, cannot be read. Options that this compiler does not know are no fault. */
  async faultsIn(tsconfig: string): Promise<string[]> {
    const { errors = [] } = await this.#api.parseConfigFile(tsconfig);
    return errors
      .filter(({ code }) => UNREADABLE_CONFIG.has(code) || code < FIRST_SEMANTIC_CODE)
      .map(({ text }) => text);
  }

  /** Gives what `work` gives, and ends the process. It rejects if that cannot start, dies or takes too long. */
  async finish<T>(work: Promise<T>): Promise<T> {
    const child = (): ChildProcess | undefined =>
      (this.#api as unknown as { client: { process?: ChildProcess } }).client.process;
    const { promise: failure, reject } = Promise.withResolvers<never>();
    const start = performance.now();
    // The client waits for ever for a process that has died.
    const watch = setInterval(() => {
      if (child() && (child()!.exitCode ?? child()!.signalCode) !== null) reject(new Error("it ended unexpectedly"));
      if (performance.now() - start > LIMITS.compilerMs)
        reject(new Error(`it took more than ${LIMITS.compilerMs / 1000} s`));
    }, 50);
    try {
      return await Promise.race([work, failure]);
    } finally {
      clearInterval(watch);
      child()?.stdin?.on("error", () => undefined);
      child()?.kill("SIGKILL");
    }
  }
}

/** The compiler still reads the disk by itself. */
function observedFileSystem(onSearch: (read: Read) => void): FileSystemCallbacks {
  const observed =
    (kind: Read["kind"]) =>
    (path: string): typeof serverFS.useOS => {
      onSearch({ kind, path });
      return serverFS.useOS;
    };
  return {
    directoryExists: observed("entry"),
    // Of the files that it finds, only a package.json is read without becoming a part of the program.
    fileExists: (path) => observed(path.endsWith("/package.json") ? "content" : "entry")(path),
    getAccessibleEntries: observed("names"),
    readFile: serverFS.useOS,
    realpath: serverFS.useOS,
    stat: serverFS.useOS,
    writeFile: serverFS.useOS,
    removeFile: serverFS.useOS,
  };
}

/** The package finds its own. */
function executable(cached: boolean): string | undefined {
  return embedded ? join(libraryFolder(cached), process.platform === "win32" ? "tsc.exe" : "tsc") : undefined;
}
