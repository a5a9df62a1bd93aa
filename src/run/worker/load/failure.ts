import { dirname } from "node:path";
import type { StackFrame, Location } from "../../../model/report.ts";
import { OWN_CODE } from "../../../base/build.ts";
import { ManagerError } from "../../../base/error.ts";
import { cut, LIMITS } from "../../../base/limits.ts";
import { SOURCE_FILE } from "../../../syntax/parse.ts";
import { readText } from "../../../base/text.ts";
import { className, inspect } from "../value/inspect.ts";
import { dataOf, isInstance, isProxy } from "../value/privates.ts";
import { withoutEnvironment } from "../value/secrets.ts";
import { withoutEdits } from "../instrument/undo.ts";

/** The frames of an error's stack that are in files, without Manager's own unless `debug`. */
export function backtraceOf(thrown: unknown, debug: boolean): StackFrame[] {
  const stack = isInstance(thrown, Error) && dataOf(thrown, "stack");
  const frames: StackFrame[] = [];
  for (const text of typeof stack === "string" ? stack.split("\n").slice(-200) : []) {
    const [, name = "", path, line] =
      /^\s+at (?:async )?(?:([^/\\]*) \()?((?:\/|[A-Za-z]:[\\/]).*?):(\d+)(?::\d+)?\)?$/.exec(text) ?? [];
    const file = path?.replace(/\?example=\d+$/, "");
    if (!file || (!debug && (file.startsWith(OWN_CODE) || /[\\/]node_modules[\\/]mitata[\\/]/.test(file)))) continue;
    const last = frames.at(-1);
    if (last?.file !== file || last.line !== Number(line))
      frames.push({ name: name === "<anonymous>" ? "" : name, file, line: Number(line) });
  }
  return frames.slice(0, 20);
}

/** The engine quotes source in its messages; this takes the loader's edits out of the quotation. */
export function thrownText(thrown: unknown): string {
  const kind = typeof thrown === "object" && thrown && !isProxy(thrown) && className(thrown);
  if (kind === "ResolveMessage" || kind === "BuildMessage") return `${kind}: ${(thrown as Error).message}`;
  // Its own fields only repeat its message.
  if (kind === "AssertionError" && isInstance(thrown, Error))
    return cut(withoutEnvironment(`${kind}: ${dataOf(thrown, "message")}`), LIMITS.valueCharacters);
  return withoutEdits(inspect(thrown).replace(/\s*\((?:evaluating|near|In) '[^\n]*\$(?:[mc]_|example\.)[^\n]*\)/, ""));
}

/** What it means that an import threw. `show` makes a path fit to be read. */
export function importFailure(thrown: unknown, files: string[], show: (file: string) => string): string {
  const known = moduleFailure(thrown, files);
  if (!known) return `threw ${thrownText(thrown)}`;
  const { message, location } = known;
  return `failed${location ? ` at ${show(location.file)}:${location.line}` : ""}: ${message}`;
}

/** Why a spec could not be loaded, with a place and a fix. `files` are those loaded so far, the spec first. */
export function loadFailure(thrown: unknown, files: string[]): ManagerError {
  const known = moduleFailure(thrown, files);
  if (known) return known;
  const early = thrown instanceof ReferenceError && /before initialization|uninitialized/.test(thrown.message);
  const fix = early
    ? 'Scratch code runs after the spec, so name its classes in quotes: spec("Name", …).'
    : "Fix the code, or move it into a test or a setup.";
  const [{ file, line } = { file: files[0]!, line: 1 }] = backtraceOf(thrown, false);
  return new ManagerError(`Loading the spec threw ${thrownText(thrown)}`, fix, { file, line });
}

/** The error for a module that cannot be found, parsed or linked. It is undefined if code has run and thrown. */
function moduleFailure(thrown: unknown, files: string[]): ManagerError | undefined {
  if (thrown instanceof ManagerError) return thrown;
  const first = (
    thrown instanceof AggregateError && thrown.errors[0]?.name === "BuildMessage" ? thrown.errors[0] : thrown
  ) as Record<string, any>;
  const fallback = { file: files[0]!, line: 1 };
  if (first?.name === "ResolveMessage") return unresolved(first, fallback);
  if (first?.name === "BuildMessage") {
    const { file = fallback.file, line = 1 } = first.position ?? {};
    return new ManagerError(`Syntax error: ${first.message}`, "Correct the syntax.", { file, line });
  }
  const missing =
    thrown instanceof SyntaxError &&
    /^[Ee]xport (?:named )?'(.+?)' not found in (?:module )?'(.+)'/.exec(thrown.message);
  if (missing) {
    const fix = `Correct the name. To describe what is not written yet, name it in quotes: spec("${missing[1]}", …). A type needs \`import type\`.`;
    const location =
      findText(
        files.filter((file) => file !== missing[2]),
        missing[1]!,
      ) ?? fallback;
    return new ManagerError(
      `${missing[2]!.replace(`${dirname(location.file)}/`, "")} does not export ${missing[1]}.`,
      fix,
      location,
    );
  }
  if (thrown instanceof SyntaxError && thrown.message.startsWith("Missing 'default' export"))
    return new ManagerError(thrown.message, 'Import it by name, or whole: import * as name from "…".', fallback);
  return undefined;
}

function unresolved(error: Record<string, any>, fallback: Location): ManagerError {
  const specifier = String(error.specifier).replace(/\?manager$/, "");
  const fix = /^[./]/.test(specifier)
    ? `Correct the path. To describe a file that is not written yet, name it as the owner: spec("${specifier}", …).`
    : "Install the package, or correct its name.";
  const location = findText([error.referrer], specifier) ?? { file: error.referrer || fallback.file, line: 1 };
  return new ManagerError(`Cannot find ${specifier}.`, fix, location);
}

function findText(files: string[], text: string): Location | undefined {
  const whole = new RegExp(`(?<![\\w$])${RegExp.escape(text)}(?![\\w$])`);
  for (const file of files) {
    const line = SOURCE_FILE.test(file)
      ? readText(file)
          .split("\n")
          .findIndex((candidate) => whole.test(candidate))
      : -1;
    if (line >= 0) return { file, line: line + 1 };
  }
  return undefined;
}
