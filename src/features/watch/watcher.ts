import { watch } from "node:fs";
import { dirname } from "node:path";
import { LIMITS } from "../../base/limits.ts";
import type { SeenLook } from "../../base/looks.ts";
import { isResolverLook, keyOf, LookStates } from "../../syntax/look-states.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { packageOf } from "../../base/paths.ts";
import { hasChanged, type Inputs } from "./inputs.ts";
import { OwnWrites } from "./own-writes.ts";

const POLL_MS = 100;
/** Files are at rest if they stay as they are for this long. */
const REST_MS = 8;
/** A pause is at least this many times as long as the round of looks before it. */
const PAUSE_FACTOR = 10;
/** The system limits how many folders a user may ask notices for. */
const NOTICED_FOLDERS = 500;

export interface InputChange {
  files: string[];
  /** False if nothing but the text of source files has changed, and true if imports may now lead elsewhere. */
  isStructural: boolean;
}

/** Waits for a change to the inputs of a build. It polls, which works on every file system. A notice only ends a pause. */
export class Watcher {
  #files: SeenLook[] = [];
  #imports: SeenLook[] = [];
  #written: string[] = [];
  /** The first answer to every look but those at source text, since the building process started. */
  readonly #structure = new Map<string, SeenLook>();
  readonly #ownWrites = new OwnWrites();
  readonly #noticed = new Set<string>();
  /** How often each file has cancelled a build since the last complete one. */
  readonly #cancels = new Map<string, number>();
  #wake: (() => void) | undefined;

  /** Takes the inputs of the latest build in place of the earlier ones. It returns the files that it now takes for the tests' own. */
  follow(inputs: Inputs): string[] {
    this.#cancels.clear();
    const seen = this.#ownWrites.without(inputs);
    this.#files = seen.filter(({ look }) => !isResolverLook(look));
    this.#imports = seen.filter(({ look }) => isResolverLook(look));
    this.#written = inputs.written;
    for (const one of seen) {
      const { kind, path } = one.look;
      if (isResolverLook(one.look)) continue;
      const isOwn = !packageOf(path);
      if (kind === "content" && isOwn && one.state !== "missing") this.#notice(dirname(path));
      const isText = kind === "content" && isOwn && (SOURCE_FILE.test(path) || path.endsWith(".md"));
      if (!isText && !this.#structure.has(keyOf(one.look))) this.#structure.set(keyOf(one.look), one);
    }
    return this.#ownWrites.assumed;
  }

  /** For a build that has not told its inputs: the earlier ones stay, as they are now, and so does the spec. */
  keepInputs(specFile: string): string[] {
    const states = new LookStates();
    const looks = [...this.#files, ...this.#imports].map(({ look }) => look);
    looks.push({ kind: "content", path: specFile });
    return this.follow({
      seen: looks.map((look) => ({ look, state: states.of(look) })),
      moved: [],
      written: this.#written,
    });
  }

  /** Waits until a file is saved that the tests are not known to write, and returns the saved files. It ends empty on `done`. */
  async savedDuringBuild(done: AbortSignal): Promise<string[]> {
    const mayCancel = ({ look, state }: SeenLook): boolean =>
      look.kind === "content" &&
      state !== "missing" &&
      !this.#ownWrites.hasMoved(look) &&
      (this.#cancels.get(look.path) ?? 0) < LIMITS.cancelledRuns;
    const states = new LookStates();
    const files = this.#files.filter(mayCancel).map(({ look }) => ({ look, state: states.of(look) }));
    for (let pause = POLL_MS; ;) {
      await Bun.sleep(pause);
      if (done.aborted) return [];
      const start = performance.now();
      const changes = this.#changesIn(files);
      pause = Math.max(POLL_MS, PAUSE_FACTOR * (performance.now() - start));
      if (changes.length === 0) continue;
      const saved = pathsOf(changes);
      for (const path of saved) this.#cancels.set(path, (this.#cancels.get(path) ?? 0) + 1);
      this.#structure.clear();
      return saved;
    }
  }

  /** Waits for a change, and then until the changed files are at rest. */
  async changed(): Promise<InputChange> {
    const changes = await this.#nextChanges();
    await this.#rest(changes);
    this.#ownWrites.beforeBuild();
    const isStructural =
      changes.some(({ look }) => isResolverLook(look)) || this.#changesIn([...this.#structure.values()]).length > 0;
    if (isStructural) this.#structure.clear();
    return { files: pathsOf([...changes, ...this.#changesIn(this.#files)]), isStructural };
  }

  async #nextChanges(): Promise<SeenLook[]> {
    let importsDue = performance.now() + POLL_MS;
    for (;;) {
      const { promise: woken, resolve } = Promise.withResolvers<void>();
      this.#wake = resolve;
      const start = performance.now();
      let changes = this.#changesIn(this.#files);
      const took = performance.now() - start;
      // Resolving imports again takes longer, so it is done less often.
      if (changes.length === 0 && start >= importsDue) {
        changes = this.#changesIn(this.#imports);
        importsDue = performance.now() + PAUSE_FACTOR * (performance.now() - start);
      }
      if (changes.length > 0) return changes;
      // However many notices come, most of the time is spent asleep.
      await Bun.sleep(Math.max(REST_MS, 2 * took));
      await Promise.race([woken, Bun.sleep(Math.max(POLL_MS, PAUSE_FACTOR * took))]);
    }
  }

  async #rest(changes: SeenLook[]): Promise<void> {
    const statesNow = (): string => {
      const states = new LookStates();
      return changes.map(({ look }) => states.of(look)).join("\n");
    };
    let before: string;
    let after = statesNow();
    do {
      before = after;
      await Bun.sleep(REST_MS);
      after = statesNow();
    } while (after !== before);
  }

  #changesIn(looks: SeenLook[]): SeenLook[] {
    const states = new LookStates();
    return looks.filter((seen) => hasChanged(seen, states, this.#written));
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

function pathsOf(looks: SeenLook[]): string[] {
  return [...new Set(looks.map(({ look }) => look.path))];
}
