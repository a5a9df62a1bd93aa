import type { SuiteCase } from "../../../model/suite.ts";
import { writeCases } from "./record.ts";

interface FileResult {
  testFilePath: string;
  failureMessage?: string | null;
  testExecError?: { message: string };
  testResults: {
    ancestorTitles: string[];
    title: string;
    status: string;
    duration?: number | null;
    failureMessages: string[];
    location?: { line: number } | null;
  }[];
}

/** A Jest reporter that writes the cases of a run to a file. */
export default class CasesReporter {
  readonly #file: string;

  constructor(_globalConfig: unknown, { file }: { file: string }) {
    this.#file = file;
  }

  onRunComplete(_contexts: unknown, { testResults }: { testResults: FileResult[] }): void {
    writeCases(this.#file, testResults.flatMap(casesOf));
  }
}

function casesOf({ testFilePath: file, testResults, testExecError, failureMessage }: FileResult): SuiteCase[] {
  const cases = testResults.map(
    ({ ancestorTitles, title, status, location, failureMessages, duration }): SuiteCase => ({
      name: [...ancestorTitles, title].join(" > "),
      state: status === "passed" || status === "failed" ? status : "skipped",
      file,
      line: location?.line,
      milliseconds: duration ?? undefined,
      text: failureMessages.join("\n"),
    }),
  );
  if (testExecError) {
    const text = failureMessage ?? testExecError.message;
    cases.push({ name: "loading the file", state: "failed", file, line: undefined, text });
  }
  return cases;
}
