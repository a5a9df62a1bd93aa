import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { FILES, type Request } from "./record.ts";

const LOOK_MS = 1000;
const IDLE_LOOKS = 3;
const WATCHERS = new Set(["FSEventWrap", "StatWatcher"]);
const STANDARD_STREAMS = new Set(["PipeWrap", "TTYWrap"]);

/** Tells Manager when nothing but a change of a file can wake this process, as in a runner's watch mode. */
export function reportIdleWatcher({ home }: Request): void {
  let idleLooks = 0;
  const look = (): void => {
    const resources = process.getActiveResourcesInfo?.().filter((name) => !STANDARD_STREAMS.has(name)) ?? [];
    const isIdle = resources.length > 0 && resources.every((name) => WATCHERS.has(name));
    idleLooks = isIdle ? idleLooks + 1 : 0;
    if (idleLooks !== IDLE_LOOKS) return;
    try {
      writeFileSync(join(home, FILES.waiting), "");
    } catch {
      // The suite has ended, and has left this process behind.
    }
  };
  setInterval(look, LOOK_MS).unref();
}
