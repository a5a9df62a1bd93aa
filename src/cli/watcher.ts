import { readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";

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
export class Watcher {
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
