import type { SuiteCase } from "../../../model/suite.ts";

interface TaskError {
  name?: string;
  message?: string;
  stack?: string;
  diff?: string;
  /** The frames after source maps, if a reporter has parsed them. */
  stacks?: { file: string; line: number; column: number }[];
}

/** A file, a `describe` or a test. */
interface Task {
  name: string;
  tasks?: Task[];
  location?: { line: number };
  result?: { state: string; errors?: TaskError[]; duration?: number };
}

export interface VitestState {
  getFiles(): (Task & { filepath: string })[];
  getUnhandledErrors(): TaskError[];
}

/** The cases of a finished run, in the order of their files' names. */
export function casesOfVitest(state: VitestState): SuiteCase[] {
  const files = state.getFiles().toSorted((a, b) => (a.filepath < b.filepath ? -1 : 1));
  const cases = files.flatMap((file) => casesOf(file, [], file.filepath));
  // A project may have told Vitest to ignore these.
  const unhandled = process.exitCode ? state.getUnhandledErrors() : [];
  for (const error of unhandled)
    cases.push({ name: "an unhandled error", state: "failed", file: undefined, line: undefined, text: textOf(error) });
  return cases;
}

function casesOf({ tasks, location, result }: Task, names: string[], file: string): SuiteCase[] {
  const errors = result?.state === "fail" ? (result.errors ?? []) : [];
  const own: SuiteCase = {
    name: names.join(" > ") || "loading the file",
    state: stateOf(result?.state),
    file,
    line: location?.line,
    milliseconds: result?.duration,
    text: errors.map(textOf).join("\n"),
  };
  if (!tasks) return [own];
  // A group has errors of its own if it cannot be loaded, or if one of its hooks fails.
  const inner = tasks.flatMap((task) => casesOf(task, [...names, task.name], file));
  return errors.length > 0 ? [own, ...inner] : inner;
}

function stateOf(state: string | undefined): SuiteCase["state"] {
  if (state === "pass") return "passed";
  return state === "fail" ? "failed" : "skipped";
}

function textOf({ name = "Error", message = "", stack = "", diff, stacks }: TaskError): string {
  const frames =
    stacks?.map(({ file, line, column }) => `    at ${file}:${line}:${column}`) ??
    stack.split("\n").filter((line) => /^\s+at /.test(line));
  return [`${name}: ${message}`, ...(diff ? [diff] : []), ...frames].join("\n");
}
