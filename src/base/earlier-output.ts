import { closeSync, openSync, readSync } from "node:fs";

/** How each kind of output starts, by the option that names it. */
const OPENINGS: Record<string, { kind: string; start: RegExp }> = {
  user: { kind: "a page of Manager", start: /<meta name="generator" content="Manager"/ },
  dev: { kind: "a page of Manager", start: /<meta name="generator" content="Manager"/ },
  json: { kind: "a JSON report of Manager", start: /^\s*\{\s*"format":\s*\d+,\s*"(?:title|bump)":/ },
  notes: { kind: "notes of manager diff", start: /^<!-- manager diff/ },
  junit: { kind: "a JUnit report", start: /^\s*(?:<\?xml[^>]*>\s*)?<testsuites?[\s>/]/ },
  lcov: { kind: "an LCOV file", start: /^\s*(?:TN:.*\r?\n)?SF:/ },
  mutationReport: { kind: "a report of mutants", start: /^\s*\{[^]*?"schemaVersion":/ },
};
const OPENING_BYTES = 4096;

/**
 * Checks that an existing file may be replaced: it is empty, or an earlier output of the same option.
 * If it is neither, this returns the kind of file that was expected.
 */
export function expectedKind(option: string, file: string): string | undefined {
  const opening = OPENINGS[option];
  if (!opening) return undefined;
  const text = openingOf(file);
  return text === "" || opening.start.test(text ?? "") ? undefined : opening.kind;
}

/** Returns undefined if the file cannot be read. */
function openingOf(file: string): string | undefined {
  try {
    const descriptor = openSync(file, "r");
    const bytes = Buffer.alloc(OPENING_BYTES);
    const length = readSync(descriptor, bytes);
    closeSync(descriptor);
    return bytes.toString("utf8", 0, length);
  } catch {
    return undefined;
  }
}
