import { chmodSync, lstatSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { writeOutputs } from "../pipeline/outputs.ts";
import { findSpec } from "../pipeline/spec-file.ts";
import { embedded, OWN_CODE } from "../source/build.ts";
import { ManagerError } from "../source/error.ts";
import { realPath, relativePath } from "../source/paths.ts";
import { didYouMean } from "../source/suggest.ts";
import { nearby } from "./errors.ts";
import type { Arguments } from "./flags.ts";
import { git } from "./git.ts";
import { checkStaged } from "./staged.ts";
import { Exit, stdout } from "./streams.ts";

const VERBS = ["install", "uninstall", "run"];
const BEGIN = "# >>> manager: checks what is staged. `manager hook uninstall` removes this.\n";
const END = "# <<< manager\n";
/** The first lines of a hook that is Manager's alone. */
const OWN_HEAD = "#!/bin/sh\n# Written by Manager.\n";
const ASIDE = ".before-manager";
const SHELL = /^#![^\n]*\b(?:ba|da|z|k)?sh\b[^\n\r]*\n/;

export async function hook(
  verb: string | undefined,
  spec: string | undefined,
  { options, flags }: Arguments,
): Promise<Exit> {
  if (!VERBS.includes(verb!)) {
    throw new ManagerError(
      verb ? `There is no hook ${verb}.` : "manager hook lacks its verb.",
      didYouMean(verb ?? "", VERBS, "Write manager hook install, or manager hook uninstall."),
    );
  }
  const root = realPath(git("rev-parse", "--show-toplevel"));
  if (verb === "run") return checkStaged(root, spec && realPath(resolve(spec)), options);

  const file = join(resolve(git("rev-parse", "--git-path", "hooks")), "pre-commit");
  if (verb === "uninstall") {
    stdout.write(
      stdout.paint(uninstall(file) ? `Removed Manager from ${nearby(file)}.\n` : "Manager's hook is not installed.\n"),
    );
    return Exit.passed;
  }
  const path = relativePath(root, findSpec(spec));
  if (path.startsWith("../"))
    throw new ManagerError(`The spec ${path} is outside this repository.`, "Give one that is committed with the code.");
  install(file, [
    "hook",
    "run",
    `./${path}`,
    ...flags.map(([flag, value]) => (value === true ? flag : `${flag}=${value}`)),
  ]);
  stdout.write(stdout.paint(`${nearby(file)} now checks ${path} on what is staged, before each commit.\n`));
  return Exit.passed;
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** One character for each byte, so that a hook in any encoding is given back as it was. */
function readHook(file: string): string | undefined {
  const stats = lstatSync(file, { throwIfNoEntry: false });
  return stats?.isFile() ? readFileSync(file, "latin1") : stats && "";
}

function writeHook(file: string, bytes: string): void {
  writeOutputs([{ option: "", path: file, chunks: () => [Buffer.from(bytes, "latin1")] }]);
}

/** Manager's lines go first into a shell script. Any other hook is moved aside, and run after them. */
function install(file: string, args: string[]): void {
  uninstall(file);
  const self = [process.execPath, ...(embedded ? [] : [join(OWN_CODE, "cli/main.ts")])].map((path) =>
    quoted(path.replaceAll(process.platform === "win32" ? "\\" : "/", "/")),
  );
  const rest = args.map(quoted).join(" ");
  // Should this copy of Manager be gone, the project's own or the one on the PATH does the check.
  const lines = `if ${self.map((path) => `[ -e ${path} ]`).join(" && ")}; then ${self.join(" ")} ${rest}\nelse PATH="$PWD/node_modules/.bin:$PATH" manager ${rest}\nfi || exit $?\n`;
  const block = BEGIN + Buffer.from(lines).toString("latin1") + END;

  const existing = readHook(file);
  const active = existing !== undefined && (process.platform === "win32" || (lstatSync(file).mode & 0o100) !== 0);
  const shebang = active ? SHELL.exec(existing)?.[0] : undefined;
  if (shebang) return writeHook(file, shebang + block + existing!.slice(shebang.length));
  if (existing !== undefined) {
    if (readHook(file + ASIDE) !== undefined)
      throw new ManagerError(`${file}${ASIDE} is in the way.`, "Merge it into the hook, or remove it.");
    renameSync(file, file + ASIDE);
  }
  writeHook(
    file,
    OWN_HEAD + block.replace(END, () => `if [ -x "$0${ASIDE}" ]; then "$0${ASIDE}" "$@" || exit $?; fi\n${END}`),
  );
  chmodSync(file, 0o755);
}

function uninstall(file: string): boolean {
  const text = readHook(file) ?? "";
  const from = text.indexOf(BEGIN);
  const to = text.indexOf(END, from);
  if (from < 0 || to < 0) return false;
  const rest = text.slice(0, from) + text.slice(to + END.length);
  if (rest !== OWN_HEAD) writeHook(file, rest);
  else if (readHook(file + ASIDE) === undefined) rmSync(file);
  else renameSync(file + ASIDE, file);
  return true;
}
