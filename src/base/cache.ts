import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fingerprint } from "./build.ts";
import { OwnFolder } from "./disk.ts";
import { LIMITS } from "./limits.ts";

const PACK = /^[0-9a-z]+\.[a-z-]+\.pack(\.[\w-]+)?$/;

/** Each pack counts as at least this large, which also limits the number of packs. */
const SMALLEST_PACK_BYTES = 256 * 1024;

export function digest(content: string | Uint8Array): string {
  return Bun.hash(content).toString(36);
}

export function cacheFolder(): string | undefined {
  const { MANAGER_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const base = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, ".cache"));
  return MANAGER_CACHE_DIR || (base ? join(base, "manager") : undefined);
}

/**
 * Results of one kind of pure work for one project, keyed by content. A pack is a checksum and then a line for each
 * entry. It is replaced whole by a rename, so parallel runs are safe, and any trouble with it is only a miss.
 */
export class Cache {
  readonly #file: string | undefined;
  readonly #used = new Map<string, string>();
  #stored: Map<string, string> | undefined;
  #version: string | undefined;
  #changed = false;

  /** Without a `project`, nothing is read or kept. */
  constructor(kind: string, project: string | undefined) {
    const folder = project && cacheFolder();
    this.#file = folder ? join(folder, `${digest(project)}.${kind}.pack`) : undefined;
  }

  get keeps(): boolean {
    return !!this.#file;
  }

  /** Reads the pack now, while there is nothing else to do. */
  open(): void {
    if (this.#file) this.#stored ??= this.#read(this.#file);
  }

  get<T>(content: string): T | undefined {
    if (!this.#file) return undefined;
    const key = digest(content);
    if (!this.#used.has(key)) this.open();
    const json = this.#used.get(key) ?? this.#stored!.get(key);
    if (json === undefined) return undefined;
    this.#used.set(key, json);
    return JSON.parse(json) as T;
  }

  set(content: string, value: unknown): void {
    if (!this.#file) return;
    this.#used.set(digest(content), JSON.stringify(value));
    this.#changed = true;
  }

  remember<T>(content: string, compute: () => T): T {
    const known = this.get<T>(content);
    if (known !== undefined) return known;
    const value = compute();
    this.set(content, value);
    return value;
  }

  save(): void {
    if (!this.#file || !this.#changed) return;
    this.#changed = false;
    let body = "";
    for (const [key, json] of this.#used) body += `${key} ${json}\n`;
    // Entries that this run did not use may serve the next one, after a filter or on another branch.
    const room = body.length * 1.5 + 500_000;
    for (const [key, json] of this.#stored ?? []) {
      if (!this.#used.has(key) && body.length + json.length < room) body += `${key} ${json}\n`;
    }
    const name = basename(this.#file);
    const temporary = `${name}.${crypto.randomUUID()}`;
    try {
      const folder = new OwnFolder(dirname(this.#file));
      try {
        folder.write(temporary, `${this.#checksum(body)}\n${body}`);
        folder.rename(temporary, name);
      } finally {
        folder.remove(temporary);
      }
      evict(folder.path, LIMITS.cacheBytes);
    } catch {
      // A cache that cannot be written costs time and nothing else.
    }
  }

  #checksum(body: string): string {
    this.#version ??= fingerprint();
    return `${this.#version} ${digest(body)}`;
  }

  #read(file: string): Map<string, string> {
    const entries = new Map<string, string>();
    let pack: string;
    try {
      pack = readFileSync(file, "utf8");
    } catch {
      return entries;
    }
    const body = pack.slice(pack.indexOf("\n") + 1);
    if (!pack.startsWith(`${this.#checksum(body)}\n`)) return entries;
    for (const line of body.split("\n")) {
      const space = line.indexOf(" ");
      if (space > 0) entries.set(line.slice(0, space), line.slice(space + 1));
    }
    return entries;
  }
}

/** Removes the oldest packs until the rest fit. Other files in the folder are not ours. */
export function evict(folder: string, room: number): void {
  const packs = readdirSync(folder)
    .filter((name) => PACK.test(name))
    .map((name) => ({ name, stats: statSync(join(folder, name)) }))
    .toSorted((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let used = 0;
  for (const { name, stats } of packs) {
    used += Math.max(stats.size, SMALLEST_PACK_BYTES);
    if (used > room) new OwnFolder(folder).remove(name);
  }
}
