import { existsSync } from "node:fs";
import { OwnFolder } from "../../../base/disk.ts";
import { FILES, type ProbeRequest } from "./record.ts";

const LOOK_MS = 1000;
const IDLE_LOOKS = 3;
const WATCHERS = new Set(["FSEventWrap", "StatWatcher"]);
const STANDARD_STREAMS = new Set(["PipeWrap", "TTYWrap"]);

/** Tells Manager when nothing but a change of a file can wake this process, as in a runner's watch mode. */
export function reportIdleWatcher({ home }: ProbeRequest): void {
  let idleLooks = 0;
  const look = (): void => {
    const resources = process.getActiveResourcesInfo?.().filter((name) => !STANDARD_STREAMS.has(name)) ?? [];
    const isIdle = resources.length > 0 && resources.every((name) => WATCHERS.has(name));
    idleLooks = isIdle ? idleLooks + 1 : 0;
    // The folder is gone if the suite has ended, and has left this process behind.
    if (idleLooks === IDLE_LOOKS && existsSync(home)) new OwnFolder(home).write(FILES.waiting, "");
  };
  setInterval(look, LOOK_MS).unref();
}
