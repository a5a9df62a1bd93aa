import { readdirSync, statSync, watch } from "node:fs";
import { dirname } from "node:path";
import { ManagerError } from "../source/error.ts";
import type { Observer } from "../supervise/supervisor.ts";
import { reportError } from "./errors.ts";
import { stderr } from "./streams.ts";

const POLL_MS = 100;
/** Files are at rest if they stay as they are for this long. */
const REST_MS = 8;
/** The system's notices are asked for in so many folders at most, as it has a limit for each user. */
const NOTICED_FOLDERS = 500;
const INPUT = /\.(?:[cm]?[jt]sx?|json[c5]?|toml|ya?ml|txt|md|css|svg|png|jpe?g|gif|webp)$/;

/** A folder's state is the names in it that may be inputs, so an editor's own files are no change. */
function stateOf(path: string): string {
  try {
    const stats = statSync(path);
    if (!stats.isDirectory()) return `${stats.mtimeMs} ${stats.size} ${stats.ino}`;
    const entries = readdirSync(path, { withFileTypes: true }).filter(
      (entry) => !entry.name.startsWith(".") && (!entry.isFile() || INPUT.test(entry.name)),
    );
    return entries
      .map(({ name }) => name)
      .toSorted()
      .join("/");
  } catch {
    return "missing";
  }
}

/** Polls, which works alike for every system, file system and way of saving. A notice of the system only ends a pause. */
class Watcher {
  readonly #states = new Map<string, string>();
  readonly #noticed = new Set<string>();
  #since = Date.now();
  #wake: (() => void) | undefined;

  /** Watches paths and the folders that they are in. */
  add(paths: string[]): void {
    for (const path of paths) this.#notice(dirname(path));
    for (const path of paths.flatMap((one) => [one, dirname(one)])) {
      if (this.#states.has(path)) continue;
      const state = stateOf(path);
      // A file that was saved while the build ran may have been read before that.
      const saved = parseFloat(state);
      this.#states.set(path, saved > this.#since && saved <= Date.now() + 1 ? "" : state);
    }
  }

  /** Waits for a change, and then until the files are at rest. */
  async changed(): Promise<void> {
    for (let seen = false; ;) {
      const { promise: woken, resolve } = Promise.withResolvers<void>();
      const start = performance.now();
      this.#wake = resolve;
      let moving = false;
      for (const [path, before] of this.#states)
        moving = this.#states.set(path, stateOf(path)).get(path) !== before || moving;
      if (seen && !moving) break;
      seen ||= moving;
      const took = performance.now() - start;
      // However many notices come, most of the time is spent asleep.
      await Bun.sleep(seen ? REST_MS : Math.max(REST_MS, 2 * took));
      if (!seen) await Promise.race([woken, Bun.sleep(Math.max(POLL_MS, 10 * took))]);
    }
    this.#since = Date.now();
  }

  #notice(folder: string): void {
    if (this.#noticed.has(folder) || this.#noticed.size >= NOTICED_FOLDERS) return;
    this.#noticed.add(folder);
    try {
      watch(folder, { persistent: false }, () => this.#wake?.()).on("error", () => undefined);
    } catch {
      // Polling finds the change.
    }
  }
}

interface Builder {
  build(observer: Observer): Promise<void>;
  /** Told after each build, with what it threw. */
  ended(error?: unknown): void;
}

/** Builds now, and again whenever a file changes that a build has read. */
export async function onEachChange(specFile: string, debug: boolean, { build, ended }: Builder): Promise<never> {
  const watcher = new Watcher();
  const observer: Observer = {
    read: (paths) => watcher.add(paths),
    printed: (text) => stderr.write(stderr.paint(text)),
  };
  for (watcher.add([specFile]); ; await watcher.changed()) {
    try {
      await build(observer);
      ended();
    } catch (error) {
      if (error instanceof ManagerError && error.location) watcher.add([error.location.file]);
      reportError(error, debug);
      ended(error);
    }
    // Nothing else prompts the collection of the last build while this waits.
    Bun.gc(true);
  }
}
