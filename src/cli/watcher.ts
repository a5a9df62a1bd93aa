import { readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { ManagerError } from "../source/error.ts";
import type { Observer } from "../supervise/supervisor.ts";
import { reportError } from "./errors.ts";
import { stderr } from "./streams.ts";

const POLL_MS = 100;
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

/** Polls, which works alike for every system, file system and way of saving. */
class Watcher {
  readonly #states = new Map<string, string>();
  #since = Date.now();

  /** Watches paths and the folders that they are in. */
  add(paths: string[]): void {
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
      const start = performance.now();
      let moving = false;
      for (const [path, before] of this.#states)
        moving = this.#states.set(path, stateOf(path)).get(path) !== before || moving;
      if (seen && !moving) break;
      seen ||= moving;
      await Bun.sleep(seen ? POLL_MS / 4 : Math.max(POLL_MS, 10 * (performance.now() - start)));
    }
    this.#since = Date.now();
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
