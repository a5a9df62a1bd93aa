// Records the steps of a script: the programs that its shell starts, such as a linter and a test runner.
import { realpathSync } from "node:fs";
import { basename, isAbsolute, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { isMainThread } from "node:worker_threads";
import { OwnFolder } from "../../../base/disk.ts";
import type { ScriptStep } from "../../../model/suite.ts";
import { FILES, type ProbeRequest } from "./record.ts";

/** Holds the command of the step that a process or thread belongs to. */
const STEP_VARIABLE = "MANAGER_STEP";
/** These only start the steps. */
const PACKAGE_MANAGER = /^(?:npm|npx|pnpm|pnpx|yarn|corepack)\b/;

/** Leaves a part of a `ScriptStep` when this process or thread ends. The process that is the step adds its status. */
export function recordStep({ home }: ProbeRequest): void {
  const isStep = isMainThread && !process.env[STEP_VARIABLE];
  if (isStep && PACKAGE_MANAGER.test(basename(programFile()))) return;
  if (isStep) {
    const words = process.argv.slice(1).map((word) => (isAbsolute(word) ? relative(process.cwd(), word) : word));
    process.env[STEP_VARIABLE] = JSON.stringify(words);
  }
  const command = process.env[STEP_VARIABLE];
  if (!command) return;
  const folder = OwnFolder.unique(join(home, FILES.steps, "part-"));
  const save = (part: Omit<ScriptStep, "command">): void =>
    folder.write(FILES.record, JSON.stringify({ command, ...part }));
  // A step that is killed has no chance to say so.
  if (isStep) save({ status: null, executed: [] });
  afterExitListeners((status) => save({ status: isStep ? status : 0, executed: executedFiles() }));
}

/** A listener may still change the status, as Mocha's does. So this waits until all have been called. */
function afterExitListeners(action: (status: number) => void): void {
  const emitter: NodeJS.EventEmitter = process;
  const { emit } = emitter;
  emitter.emit = function (event, ...args): boolean {
    const result = emit.call(this, event, ...args);
    if (event === "exit") action(Number(process.exitCode ?? args[0]));
    return result;
  };
}

function programFile(): string {
  try {
    return realpathSync(process.argv[1]!);
  } catch {
    return ""; // It is `node -e`, or the name has no extension.
  }
}

/** The files outside node_modules that this thread has compiled. V8 lists them as soon as a debugger is turned on. */
function executedFiles(): string[] {
  const urls: string[] = [];
  try {
    const { Session } = require("node:inspector") as typeof import("node:inspector");
    const session = new Session();
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
    session.post("Debugger.enable");
    session.disconnect();
  } catch {
    // This Node was built without the inspector.
  }
  const files = urls.map((url) => (url.startsWith("file:") ? fileURLToPath(url) : url));
  return files.filter((file) => isAbsolute(file) && !/[\\/]node_modules[\\/]/.test(file));
}
