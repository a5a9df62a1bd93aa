// Imports each entry point of both releases. A library that cannot be imported is broken, whether or not it has tests.
import { readFileSync } from "node:fs";
import type { OwnFolder } from "../../../base/disk.ts";
import { LIMITS } from "../../../base/limits.ts";
import { launchEnvironment } from "../../../run/supervise/test-environment.ts";
import type { ProjectCopy } from "../../copy/project-copy.ts";
import { runToEnd } from "../../suite/process.ts";
import type { Sides } from "./behaviour.ts";
import type { Library, LibraryEntry } from "./library.ts";
import type { Compared } from "./spec.ts";

const RESULT_MARK = "manager-import ";
/** Prints a line before it imports a file, and another with the result. */
const IMPORTER = `
const { writeSync } = require("node:fs");
const exit = process.exit.bind(process);
const tell = (file, result) => writeSync(1, "\\n${RESULT_MARK}" + JSON.stringify([file, result]) + "\\n");
for (const file of require("./files.json")) {
  tell(file, { name: "Exit", message: "The import does not return, or ends its process." });
  try {
    await import(file);
    tell(file, null);
  } catch (thrown) {
    const error = thrown instanceof AggregateError ? thrown.errors[0] : thrown;
    tell(file, { name: String(error?.name ?? "Error"), message: String(error?.message ?? error) });
  }
}
exit(0);
`;
/** Source can fail with these errors though its build works: a bundler may define a name, or resolve a path of its own. */
const CURED_BY_BUILDS = new Set(["ReferenceError", "ResolveMessage", "BuildMessage"]);

interface ImportError {
  name: string;
  message: string;
}

/** How importing an entry point has ended on each side: null if it worked, and undefined if it was not tried. */
export interface ImportedEntry extends LibraryEntry {
  baseError: ImportError | null | undefined;
  error: ImportError | null | undefined;
}

export async function importEntries(sides: Sides, library: Library, scratch: OwnFolder): Promise<ImportedEntry[]> {
  const importAll = async (copy: ProjectCopy, files: string[]): Promise<Map<string, ImportError | null>> => {
    if (files.length === 0) return new Map();
    const folder = scratch.folder("imports");
    folder.write("import.mjs", IMPORTER);
    folder.write("files.json", JSON.stringify([...new Set(files)]));
    const { log } = await runToEnd([process.execPath, "--no-install", `${folder.path}/import.mjs`], {
      cwd: copy.pathOf(sides.folder),
      env: { ...copy.environment(sides.base.originalEnvironment(launchEnvironment())), BUN_BE_BUN: "1" },
      scratch: folder,
      isWaiting: (silentMs) => silentMs > LIMITS.releaseImportMs,
    });
    const lines = readFileSync(log, "utf8").split("\n");
    const results = lines.filter((line) => line.startsWith(RESULT_MARK));
    return new Map(results.map((line) => JSON.parse(line.slice(RESULT_MARK.length))));
  };
  const kept = library.entries.filter(({ today }) => today);
  const before = await importAll(
    sides.base,
    kept.map(({ base }) => base.path),
  );
  const healthy = kept.filter(({ base }) => before.get(base.path) === null);
  const after = await importAll(
    sides.today,
    healthy.map(({ today }) => today!),
  );
  return kept.map((entry) => ({ ...entry, baseError: before.get(entry.base.path), error: after.get(entry.today!) }));
}

/** `isSuiteHealthy` says that the base's suite has passed on today's code. */
export function compareImports(
  entries: ImportedEntry[],
  { base, today }: Sides,
  { isSuiteHealthy }: { isSuiteHealthy: boolean },
): Compared {
  const compared: Compared = { changes: [], compared: 0, notRun: [] };
  const isTried = ({ baseError, error }: ImportedEntry): boolean => baseError === null && error !== undefined;
  const [first, ...others] = entries.filter((entry) => !isTried(entry));
  if (first) {
    const which = others.length > 0 ? `${first.from} and ${others.length} more` : first.from;
    const cause = first.baseError
      ? `It fails on the base, under Bun. ${first.baseError.message.split("\n", 1)[0]}`
      : "An import before it did not return.";
    compared.notRun.push({ reason: `Importing ${which}: ${cause}`, count: others.length + 1 });
  }
  for (const entry of entries.filter(isTried)) {
    const { from, error } = entry;
    if (!error) continue;
    const isSameFile = base.originalOf(entry.base.path) === today.originalOf(entry.today!);
    const isDoubtful = CURED_BY_BUILDS.has(error.name) && (!isSameFile || isSuiteHealthy);
    const doubt = isDoubtful ? " Its source was imported, and its build may still work." : "";
    compared.changes.push({
      from,
      path: "",
      kind: "behaviour",
      level: isDoubtful ? "unknown" : "major",
      message: `Importing ${from} fails now.${doubt}\n${error.name}: ${error.message}`,
      location: { file: entry.today!, line: 1 },
    });
  }
  return compared;
}
