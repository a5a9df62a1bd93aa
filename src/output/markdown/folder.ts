import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { MARK, markdownFiles } from "./files.ts";
import type { Report } from "../../model/report.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType } from "../../base/paths.ts";
import type { Output } from "../../base/outputs.ts";

/** How the first release ended its files. */
const EARLY_MARK = "<!-- Written by Manager (format 1). Changes here are lost. -->";

function isOurs(path: string): boolean {
  const text = entryType(path) === "file" ? readFileSync(path, "utf8").trimEnd() : "";
  return [MARK.trimEnd(), EARLY_MARK].some((mark) => text.endsWith(mark));
}

/** What `--markdown` writes, and what an earlier run wrote that has no place any more. */
export function markdownOutputs(report: Report, folder: string): { outputs: Output[]; stale: string[] } {
  const files = markdownFiles(report, basename(folder));
  const outputs = [...files].map(([name, content]): Output => {
    const path = join(folder, name);
    if (typeof content === "string" && entryType(path) && !isOurs(path))
      throw new ManagerError(
        `${path} is there already, and Manager did not write it.`,
        "Give --markdown another folder, or move that file.",
      );
    return { option: "markdown", path, chunks: () => [content] };
  });
  const names = entryType(folder) === "folder" ? readdirSync(folder) : [];
  const stale = names.filter((name) => name.endsWith(".md") && !files.has(name)).map((name) => join(folder, name));
  return { outputs, stale: stale.filter(isOurs) };
}
