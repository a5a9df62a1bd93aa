import { statSync } from "node:fs";
import { join } from "node:path";
import type { Facts } from "../analyze/facts/facts.ts";
import { countAt, type Counts } from "../model/counts.ts";
import type { Coverage } from "../model/coverage.ts";
import type { FileEntry } from "../model/report.ts";
import type { Results } from "../model/results.ts";
import type { SuiteResult } from "../model/suite.ts";
import type { Outline } from "../outline/outline.ts";
import { entryType, packageOf, readManifest } from "../base/paths.ts";
import { branchCoverage } from "./branches.ts";
import { suiteCounts } from "./suites.ts";

/** The Files table. */
export function fileEntries(outline: Outline, { plainFiles, counts, suites = [] }: Results): FileEntry[] {
  const { spec, program } = outline;
  const listed = new Map([...program.listed].map((file) => [file.path, file]));
  const packages = new Map<string, string>();
  for (const file of plainFiles) {
    const installed = packageOf(file);
    if (installed && !listed.has(file)) packages.set(installed.name, join(installed.folder, "package.json"));
  }
  const depended = (file: string, version: unknown): FileEntry => ({
    file,
    category: "depended",
    version: typeof version === "string" ? version : null,
    modified: null,
    coverage: null,
  });
  const own = (file: string, category: FileEntry["category"]): FileEntry => {
    const facts = listed.get(file)?.facts;
    const modified = statSync(file, { throwIfNoEntry: false })?.mtime.toISOString() ?? null;
    return {
      file: outline.relative(file),
      category,
      version: null,
      modified,
      coverage: counts && facts ? coverageOf(file, facts, counts[file], suites) : null,
    };
  };
  return [
    depended("bun", Bun.version),
    ...[...packages.keys()]
      .toSorted()
      .map((name) => depended(name, entryType(packages.get(name)!) && readManifest(packages.get(name)!).version)),
    ...spec.specFiles.toSorted().map((file) => own(file, "specification")),
    ...[...listed.keys()]
      .filter((file) => !spec.specFiles.includes(file))
      .toSorted()
      .map((file) => own(file, "program")),
  ];
}

/** A line is covered if anything that starts on it has run. */
function coverageOf(file: string, facts: Facts, counts: Counts[string] | undefined, suites: SuiteResult[]): Coverage {
  const { counted } = facts;
  const others = suites.length > 0 ? suiteCounts(suites, file, counted) : [];
  const hits = suites.flatMap((suite) => suite.hits.get(file) ?? []);
  const lines = new Map<number, number>();
  const functions: Coverage["functions"] = [];
  counted.forEach(([line, name, declared], index) => {
    const calls = countAt(counts, index) + (others[index] ?? 0);
    if (line > 0) lines.set(line, Math.max(lines.get(line) ?? 0, calls));
    if (name !== undefined) functions.push({ name, line: declared!, calls });
  });
  const sorted = [...lines].toSorted((a, b) => a[0] - b[0]);
  const covered = sorted.filter(([, calls]) => calls > 0).length;
  return { covered, total: sorted.length, lines: sorted, functions, ...branchCoverage(facts, counts, hits) };
}
