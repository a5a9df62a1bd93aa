import { lstatSync, readFileSync } from "node:fs";
import { namedFile, writeOutputs } from "../../base/disk.ts";
import { ownCommand, shellQuoted } from "../../base/environment.ts";
import { ManagerError } from "../../base/error.ts";
import { ID_KEY } from "./git.ts";

/** What one marked block of the hook checks. Both paths are from the top of the work tree, and start with `./`. */
export interface Check {
  spec: string;
  /** Where it runs. */
  folder: string;
  /** In a hook that several repositories share, the id of the one that installed the check. */
  repository?: string | undefined;
}

const BEGIN = "# >>> manager: checks what is staged. `manager hook uninstall` removes this.\n";
const END = "# <<< manager\n";
const BLOCK = new RegExp(`${RegExp.escape(BEGIN)}[^]*?${RegExp.escape(END)}`, "g");
const WORD = String.raw`'((?:[^']|'\\'')*)'`;
const CHECK = new RegExp(`'hook' 'run' ${WORD}(?: '--from' ${WORD})?`);
const OWN_ID = `"$(git config --local ${ID_KEY})"`;
const GUARD = new RegExp(`^if \\[ ${RegExp.escape(OWN_ID)} = ${WORD} \\]; then$`, "m");
/** The first lines of a hook that is Manager's alone. */
const OWN_HEAD = "#!/bin/sh\n# Written by Manager.\n";
const ASIDE = ".before-manager";
const RUN_ASIDE = `if [ -x "$0${ASIDE}" ]; then "$0${ASIDE}" "$@" || exit $?; fi\n`;
const SHELL = /^#![^\n]*\b(?:ba|da|z|k)?sh\b[^\n\r]*\n/;

/** Adds a check in place of those that it `replaces`. Any hook but a shell script is moved aside, and run afterwards. */
export function addCheck(file: string, check: Check, flags: string[], replaces: (other: Check) => boolean): void {
  const { blocks, rest } = readScript(file);
  const active = rest !== undefined && (process.platform === "win32" || (lstatSync(file).mode & 0o100) !== 0);
  const shared = active && SHELL.test(rest);
  if (rest !== undefined && !shared && rest !== OWN_HEAD) {
    if (exists(file + ASIDE))
      throw new ManagerError(`${file}${ASIDE} is in the way.`, "Merge it into the hook, or remove it.");
    if (blocks.length > 0) writeScript(file, [], rest);
    namedFile.rename(file, file + ASIDE);
  }
  const kept = blocks.filter((block) => !replaces(checkOf(block)));
  writeScript(file, [...kept, blockOf(check, flags)], shared ? rest : OWN_HEAD);
  if (!shared) namedFile.makeExecutable(file);
}

/** Gives the checks that it has removed, and those that stay. */
export function removeChecks(file: string, unwanted: (check: Check) => boolean): { removed: Check[]; kept: Check[] } {
  const { blocks, rest = "" } = readScript(file);
  const kept = blocks.filter((block) => !unwanted(checkOf(block)));
  if (kept.length < blocks.length) {
    if (kept.length > 0 || rest !== OWN_HEAD) writeScript(file, kept, rest);
    else if (exists(file + ASIDE)) namedFile.rename(file + ASIDE, file);
    else namedFile.remove(file);
  }
  return { removed: blocks.map(checkOf).filter(unwanted), kept: kept.map(checkOf) };
}

export function checksIn(file: string): Check[] {
  return readScript(file).blocks.map(checkOf);
}

function exists(file: string): boolean {
  return !!lstatSync(file, { throwIfNoEntry: false });
}

/** The text has one character for each byte, so that a hook in any encoding is given back as it was. */
function readScript(file: string): { blocks: string[]; rest: string | undefined } {
  if (!exists(file)) return { blocks: [], rest: undefined };
  const text = lstatSync(file).isFile() ? readFileSync(file, "latin1") : "";
  return {
    blocks: (text.match(BLOCK) ?? []).map((block) => block.replace(RUN_ASIDE, "")),
    rest: text.replace(BLOCK, ""),
  };
}

function writeScript(file: string, blocks: string[], rest: string): void {
  const head = rest.startsWith(OWN_HEAD) ? OWN_HEAD : (SHELL.exec(rest)?.[0] ?? "");
  const joined = blocks.join("");
  const own = head === OWN_HEAD && joined ? joined.slice(0, -END.length) + RUN_ASIDE + END : joined;
  writeOutputs([{ path: file, chunks: () => [Buffer.from(head + own + rest.slice(head.length), "latin1")] }]);
}

function blockOf({ spec, folder, repository }: Check, flags: string[]): string {
  const self = ownCommand().map((path) =>
    shellQuoted(process.platform === "win32" ? path.replaceAll("\\", "/") : path),
  );
  // A sparse checkout may lack the folder, so the script does not change into it.
  const args = ["hook", "run", spec, ...(folder === "./" ? [] : ["--from", folder]), ...flags]
    .map(shellQuoted)
    .join(" ");
  const bins = `${folder === "./" ? "" : `"$PWD"/${shellQuoted(folder)}/node_modules/.bin:`}"$PWD/node_modules/.bin:$PATH"`;
  // Should this copy of Manager be gone, the project's own or the one on the PATH does the check.
  const lines = `if ${self.map((path) => `[ -e ${path} ]`).join(" && ")}; then ${self.join(" ")} ${args}\nelse PATH=${bins} manager ${args}\nfi || exit $?\n`;
  const guarded = repository ? `if [ ${OWN_ID} = ${shellQuoted(repository)} ]; then\n${lines}fi\n` : lines;
  return BEGIN + Buffer.from(guarded).toString("latin1") + END;
}

function checkOf(block: string): Check {
  const [, spec = "", folder = "./"] = CHECK.exec(Buffer.from(block, "latin1").toString()) ?? [];
  const unquoted = (word: string): string => word.replaceAll(String.raw`'\''`, "'");
  return { spec: unquoted(spec), folder: unquoted(folder), repository: GUARD.exec(block)?.[1] };
}
