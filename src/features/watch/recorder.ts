import { dirname, join } from "node:path";
import { isResolverLook, LookStates, withStates } from "../../syntax/look-states.ts";
import { listenToLooks, noteLook, type SeenLook } from "../../base/looks.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { packageOf } from "../../base/paths.ts";
import { Specifiers } from "../../syntax/specifier.ts";
import { readText } from "../../base/text.ts";
import type { Observer } from "../../run/supervise/supervisor.ts";
import { hasChanged, type Inputs } from "./inputs.ts";

/** Bun reads these by itself, in the folder of each file that it loads and above it. */
const CONFIGURATION = ["package.json", "tsconfig.json", "jsconfig.json"];

/** Collects all that one build of a watching run reads or looks for, in this thread and in its workers. */
export class InputRecorder {
  readonly #seen: SeenLook[] = [];
  readonly #loaded = new Set<string>();

  /** Recording starts here, and ends with `finish`. */
  constructor() {
    listenToLooks(withStates((seen) => this.#seen.push(seen)));
  }

  /** The part of an observer through which the workers report. */
  get observer(): Observer {
    return {
      looked: (seen) => {
        this.#seen.push(seen);
        if (seen.loaded) this.#loaded.add(seen.look.path);
      },
    };
  }

  /** `written` are the build's own outputs. */
  finish(written: string[]): Inputs {
    noteWhatBunRead(this.#loaded);
    listenToLooks(undefined);
    const states = new LookStates();
    const moved = this.#seen.filter((seen) => !isResolverLook(seen.look) && hasChanged(seen, states, written));
    return { seen: this.#seen, moved, written };
  }
}

/** Bun's resolver does not say where it looks, so Manager's own resolver is asked for the same imports. */
function noteWhatBunRead(files: Set<string>): void {
  const specifiers = new Specifiers();
  const folders = new Set<string>();
  for (const file of files) {
    const installed = packageOf(file);
    if (installed) {
      noteLook({ kind: "content", path: join(installed.folder, "package.json") });
      continue;
    }
    noteLook({ kind: "names", path: dirname(file) });
    if (!folders.has(dirname(file))) specifiers.tsconfigFor(file);
    for (let at = dirname(file); !folders.has(at); at = dirname(at)) folders.add(at);
    for (const specifier of importsIn(file)) specifiers.resolve(specifier, file);
  }
  for (const folder of folders)
    for (const name of CONFIGURATION) noteLook({ kind: "content", path: join(folder, name) });
  noteLook({ kind: "content", path: join(process.cwd(), "bunfig.toml") });
}

function importsIn(file: string): string[] {
  if (!SOURCE_FILE.test(file)) return [];
  try {
    const loader = /\.[cm]?ts$/.test(file) ? "ts" : "tsx";
    return new Bun.Transpiler({ loader }).scanImports(readText(file)).map(({ path }) => path);
  } catch {
    return []; // The build has reported the syntax error, and the file itself is watched.
  }
}
