import { dirname, join } from "node:path";
import type { Accepted } from "./accepted.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType } from "../../base/paths.ts";
import { readText } from "../../base/text.ts";
import { writeOutputs } from "../../base/disk.ts";
import type { Settings } from "../../model/settings.ts";
import { idFromEarlyWording } from "./identity.ts";

const FORMAT = 1;
const FIELDS = ["file", "subject", "code", "message"] as const;
const CHANGE_FIELDS = ["base", "from", "path", "message"] as const;

/** A change that `manager diff --accept` has recorded. `base` is the package and version that it was made against. */
export type AcceptedChange = Record<(typeof CHANGE_FIELDS)[number], string>;

interface Baseline {
  findings: Accepted[];
  changes: AcceptedChange[];
}

/** Where the baseline is. With `accepting` it is about to be written, and so need not exist. */
export type BaselinePlace = Pick<Settings, "baseline" | "specFile"> & { accepting?: boolean };

export function baselineFile({ baseline, specFile }: BaselinePlace): string {
  return baseline ?? join(dirname(specFile), "manager-baseline.json");
}

export function readBaseline(place: BaselinePlace): Accepted[] {
  return readWhole(place).findings;
}

export function readAcceptedChanges(place: BaselinePlace): AcceptedChange[] {
  return readWhole(place).changes;
}

function readWhole(place: BaselinePlace): Baseline {
  const file = baselineFile(place);
  const refuse = (cause: string, fix: string): never => {
    throw new ManagerError(cause, fix, { file, line: 1 });
  };
  if (!entryType(file)) {
    if (place.baseline && !place.accepting)
      refuse("There is no such baseline.", "Correct the path, or write it with `manager accept`.");
    return { findings: [], changes: [] };
  }
  let stored: (Partial<Baseline> & { format?: unknown }) | null = null;
  try {
    stored = JSON.parse(readText(file));
  } catch {
    // It is refused below.
  }
  if (typeof stored?.format === "number" && stored.format > FORMAT)
    refuse(`This baseline has format ${stored.format}, which is of a later release.`, "Upgrade Manager.");
  const { format, findings, changes = [] } = stored ?? {};
  const isWhole = (list: unknown, fields: readonly string[]): boolean =>
    Array.isArray(list) && list.every((one) => fields.every((field) => typeof one?.[field] === "string"));
  if (format !== FORMAT || !isWhole(findings, FIELDS) || !isWhole(changes, CHANGE_FIELDS))
    refuse("This is no baseline.", "Fix it, or delete it and run `manager accept`.");
  for (const one of findings!) one.id = typeof one.id === "string" ? one.id : idFromEarlyWording(one.message);
  return { findings: findings!, changes };
}

/** Replaces the findings or the changes, and keeps the others. Each has a line of its own, so that the file merges well. */
export function writeBaseline(place: BaselinePlace, part: Partial<Baseline>): void {
  const { findings, changes } = { ...readWhole(place), ...part };
  const list = (entries: object[], fields: readonly string[]): string =>
    `[${entries.map((one) => `\n    ${JSON.stringify(one, [...fields])}`).join(",")}\n  ]`;
  const more = changes.length > 0 ? `,\n  "changes": ${list(changes, CHANGE_FIELDS)}` : "";
  const text = `{\n  "format": ${FORMAT},\n  "findings": ${list(findings, ["file", "subject", "code", "id", "message"])}${more}\n}\n`;
  writeOutputs([{ path: baselineFile(place), chunks: () => [text] }]);
}
