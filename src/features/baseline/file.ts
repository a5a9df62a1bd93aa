import { dirname, join } from "node:path";
import type { Accepted } from "./accepted.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import { writeOutputs } from "../../base/outputs.ts";
import type { Settings } from "../../model/settings.ts";
import { idFromEarlyWording } from "./identity.ts";

const FORMAT = 1;
const FIELDS = ["file", "subject", "code", "message"] as const;

export function baselineFile({ baseline, specFile }: Settings): string {
  return baseline ?? join(dirname(specFile), "manager-baseline.json");
}

export function readBaseline(settings: Settings): Accepted[] {
  const file = baselineFile(settings);
  const refuse = (cause: string, fix: string): never => {
    throw new ManagerError(cause, fix, { file, line: 1 });
  };
  if (!entryType(file)) {
    const named = settings.baseline && !settings.accepting;
    return named ? refuse("There is no such baseline.", "Correct the path, or write it with `manager accept`.") : [];
  }
  let stored: { format?: unknown; findings?: Accepted[] } | null = null;
  try {
    stored = JSON.parse(readText(file));
  } catch {
    // It is refused below.
  }
  if (typeof stored?.format === "number" && stored.format > FORMAT)
    refuse(`This baseline has format ${stored.format}, which is of a later release.`, "Upgrade Manager.");
  const { format, findings } = stored ?? {};
  const whole =
    Array.isArray(findings) && findings.every((one) => FIELDS.every((field) => typeof one?.[field] === "string"));
  if (format === FORMAT && whole)
    return findings.map((one) =>
      Object.assign(one, { id: typeof one.id === "string" ? one.id : idFromEarlyWording(one.message) }),
    );
  return refuse("This is no baseline.", "Fix it, or delete it and run `manager accept`.");
}

/** One finding to a line, so that it merges well. */
export function writeBaseline(settings: Settings, findings: Accepted[]): void {
  const lines = findings.map((one) => `\n    ${JSON.stringify(one, ["file", "subject", "code", "id", "message"])}`);
  const text = `{\n  "format": ${FORMAT},\n  "findings": [${lines.join(",")}\n  ]\n}\n`;
  writeOutputs([{ option: "baseline", path: baselineFile(settings), chunks: () => [text] }]);
}
