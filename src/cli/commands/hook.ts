import { dirname, join, resolve } from "node:path";
import { defaultSpec, findSpec } from "../../features/init/spec-file.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, findUp, realPath, relativePath } from "../../base/paths.ts";
import { didYouMean } from "../../base/suggest.ts";
import { nearby } from "../errors.ts";
import type { Arguments } from "../flags.ts";
import { Repository } from "../../features/hook/git.ts";
import { addCheck, type Check, checksIn, removeChecks } from "../../features/hook/script.ts";
import { checkCopy, checkStaged, updateInHook } from "./staged.ts";
import { Exit } from "../../output/conclusion.ts";
import { stdout } from "../streams.ts";

const VERBS = ["install", "uninstall", "run"];

export async function hook(
  verb: string | undefined,
  spec: string | undefined,
  { options, flags, own }: Arguments,
): Promise<Exit> {
  if (!VERBS.includes(verb!)) {
    throw new ManagerError(
      verb ? `There is no hook ${verb}.` : "manager hook lacks its verb.",
      didYouMean(verb ?? "", VERBS, "Write manager hook install, or manager hook uninstall."),
    );
  }
  if (options.update) throw updateInHook();
  if (typeof own.copyOf === "string") return checkCopy(spec!, own.copyOf, options);

  const repository = new Repository();
  const folder = realPath(resolve(String(own.from ?? ".")));
  const passed = flags
    .filter(([flag]) => flag !== "--from")
    .map(([flag, value]) => (value === true ? flag : `${flag}=${value}`));
  if (verb === "run") {
    const specFile = spec && realPath(resolve(spec));
    if (specFile && isForAnotherRepository(repository, specFile)) return Exit.passed;
    return checkStaged(repository, folder, specFile, passed);
  }
  const said = verb === "install" ? install(repository, folder, spec, passed) : uninstall(repository, folder, spec);
  stdout.write(stdout.paint(`${said}\n`));
  return Exit.passed;
}

/**
 * A shared hook from an earlier release does not name its repository, so git runs its check in every repository.
 * The check is not meant for one that has no spec at that path.
 */
function isForAnotherRepository(repository: Repository, specFile: string): boolean {
  const calledByGit = process.env.GIT_INDEX_FILE !== undefined;
  if (!calledByGit || !repository.sharesHook || entryType(specFile) === "folder") return false;
  const { id, hookFile } = repository;
  const spec = fromRoot(repository, specFile);
  const checks = checksIn(hookFile).filter((check) => check.spec === spec);
  if (checks.length === 0 || checks.some((check) => id && check.repository === id)) return false;
  const text = repository.stagedOrCommitted(spec);
  // A spec may also consist of imports of other specs.
  return text === undefined || !(/["']manager["']/.test(text) || /^import\s*["']\./m.test(text));
}

/** Whether a check is this repository's, or does not say whose it is. */
function mayBeOwn(check: Check, id: string | undefined): boolean {
  return check.repository === undefined || check.repository === id;
}

function fromRoot({ root }: Repository, path: string): string {
  return `./${relativePath(root, path)}`;
}

function install(repository: Repository, folder: string, given: string | undefined, flags: string[]): string {
  const file = findSpec(given ?? folder);
  const spec = fromRoot(repository, file);
  if (spec.startsWith("./../"))
    throw new ManagerError(
      `The spec ${spec.slice(2)} is outside this repository.`,
      "Give one that is committed with the code.",
    );
  // From a folder that does not hold the spec, such as src, it is the spec's package that is meant.
  const home = relativePath(folder, file).startsWith("../")
    ? dirname(findUp(dirname(file), "package.json") ?? file)
    : folder;
  const from = fromRoot(repository, home);
  const id = repository.sharesHook ? (repository.id ?? repository.newId()) : undefined;
  const check = { spec, folder: from.startsWith("./..") ? "./" : from, repository: id };
  const renamed = (other: Check): boolean =>
    other.repository === id && other.folder === check.folder && !entryType(join(repository.root, other.spec));
  const { hookFile } = repository;
  addCheck(hookFile, check, flags, (other) => (other.spec === spec && mayBeOwn(other, id)) || renamed(other));
  const done = `${nearby(hookFile)} now checks ${spec.slice(2)} on what is staged, before each commit.`;
  if (!repository.isHookGenerated) return done;
  return `${done}\nWarning: git ignores that file, so a hook manager may replace it, as husky does on each install. To keep the check, add \`manager hook run\` to that tool's own hook, such as .husky/pre-commit.`;
}

function uninstall(repository: Repository, folder: string, given: string | undefined): string {
  const named = realPath(resolve(given ?? folder));
  const spec = fromRoot(repository, entryType(named) === "folder" ? defaultSpec(named) : named);
  const { hookFile, id, sharesHook } = repository;
  const isFromHere = (check: Check): boolean =>
    check.folder === fromRoot(repository, folder) && (!sharesHook || (!!id && check.repository === id));
  const { removed, kept: all } = removeChecks(
    hookFile,
    (check) => (check.spec === spec && mayBeOwn(check, id)) || (!given && isFromHere(check)),
  );
  const kept = all.filter((check) => mayBeOwn(check, id));
  if (id && !all.some((check) => check.repository === id)) repository.forgetId();
  const names = (checks: Check[]): string => checks.map((check) => check.spec.slice(2)).join(" and ");
  if (kept.length === 0)
    return removed.length > 0 ? `Removed Manager from ${nearby(hookFile)}.` : "Manager's hook is not installed.";
  const done = removed.length > 0 ? `Removed the check of ${names(removed)}.` : "No check was installed from here.";
  return `${done} ${nearby(hookFile)} still checks ${names(kept)}. To remove one, name its spec.`;
}
