import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import type { SuiteCase } from "../../../model/suite.ts";

interface TestData {
  name: string;
  nesting: number;
  file?: string;
  line?: number;
  skip?: boolean | string;
  todo?: boolean | string;
  /** Of a `test:stderr` event. */
  message?: string;
  details?: { type?: string; duration_ms?: number; error?: Error & { failureType?: string } };
}

interface OpenTest {
  name: string;
  hasSubtests: boolean;
}

/** A reporter for `node --test` that writes the cases of a run as JSON. */
export default async function* report(events: AsyncIterable<{ type: string; data: TestData }>): AsyncGenerator<string> {
  const cases: SuiteCase[] = [];
  const open: OpenTest[] = [];
  const errorOutput = new Map<string | undefined, string>();
  for await (const { type, data } of events) {
    const { name, nesting, line, details } = data;
    const file = fileOf(data);
    if (type === "test:stderr") errorOutput.set(file, (errorOutput.get(file) ?? "") + data.message);
    if (type === "test:start") {
      for (const parent of open.slice(0, nesting)) parent.hasSubtests = true;
      open.splice(nesting, Infinity, { name, hasSubtests: false });
    }
    if (type !== "test:pass" && type !== "test:fail") continue;

    if (isOnlyGroup(type, data, open[nesting])) continue;
    // A file that crashes is reported as a test of its own name, and the cause is in its error output.
    const isFile = nesting === 0 && resolve(name) === file;
    cases.push({
      name: isFile ? "running the file" : [...open.slice(0, nesting).map((one) => one.name), name].join(" > "),
      state: stateOf(type, data),
      file,
      line,
      milliseconds: details?.duration_ms,
      text: (isFile && errorOutput.get(file)) || errorText(details?.error),
    });
  }
  yield JSON.stringify(cases);
}

/** A group counts as a case only if it has failed by itself, and not just because one of its subtests has. */
function isOnlyGroup(type: string, { details }: TestData, test: OpenTest | undefined): boolean {
  const isGroup = details?.type === "suite" || !!test?.hasSubtests;
  return isGroup && (type === "test:pass" || details?.error?.failureType === "subtestsFailed");
}

function fileOf({ file }: TestData): string | undefined {
  return file && (file.startsWith("file:") ? fileURLToPath(file) : resolve(file));
}

function stateOf(type: string, { skip, todo }: TestData): SuiteCase["state"] {
  if (skip !== undefined && skip !== false) return "skipped";
  if (todo !== undefined && todo !== false) return "skipped";
  return type === "test:pass" ? "passed" : "failed";
}

function errorText(error: Error | undefined): string {
  if (!error) return "";
  const cause = error.cause ?? error.message;
  if (typeof cause === "string") return cause;
  return (cause as Error).stack ?? inspect(cause);
}
