import type { MutantStatus } from "../model/mutation.ts";
import type { Report } from "../model/report.ts";

const STATUS_NAMES: Record<MutantStatus, string> = {
  killed: "Killed",
  timeout: "Timeout",
  survived: "Survived",
  uncovered: "NoCoverage",
  ignored: "Ignored",
};

/** The mutants in the format of mutation-testing-report-schema, whose columns count from 1. */
export function mutationReport({ mutants = [] }: Report, sources: Map<string, string>): string[] {
  const byFile = Map.groupBy(mutants.entries(), ([, { location }]) => location.file);
  const files = [...byFile].map(([file, numbered]) => [
    file,
    {
      language: /\.[cm]?tsx?$/.test(file) ? "typescript" : "javascript",
      source: sources.get(file),
      mutants: numbered.map(([id, { mutator, replacement, status, reason, location, span }]) => ({
        id: String(id),
        mutatorName: mutator,
        replacement,
        status: STATUS_NAMES[status],
        statusReason: reason,
        location: {
          start: { line: location.line, column: span.column + 1 },
          end: { line: span.endLine, column: span.endColumn + 1 },
        },
      })),
    },
  ]);
  const report = {
    schemaVersion: "2",
    thresholds: { high: 80, low: 60 },
    framework: { name: "Manager" },
    files: Object.fromEntries(files),
  };
  return [JSON.stringify(report), "\n"];
}
