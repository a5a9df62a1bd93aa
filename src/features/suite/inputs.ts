// What a suite's processes read cannot be seen from here, so a watching run depends on all that they are likely to read.
import { fstatSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { LOG_OR_BACKUP, projectFiles } from "../../analyze/program/files.ts";
import { askGit, gitRecords } from "../../base/git.ts";
import { LIMITS } from "../../base/limits.ts";
import { noteLook } from "../../base/looks.ts";
import { findUp, readManifest, realPath } from "../../base/paths.ts";
import { entriesOf } from "../copy/entries.ts";
import { projectRoot } from "../copy/root.ts";

/** A package manager rewrites one of these whenever it installs anything. */
const INSTALL_RECORDS = [".package-lock.json", ".modules.yaml", ".yarn-integrity", ".yarn-state.yml"];

/**
 * Notes the files of the package that holds a spec, then its dependencies, and then the rest of its repository.
 * It returns a note for the user if there are too many to watch.
 */
export function noteSuiteInputs(specFile: string): string[] {
  const manifest = findUp(dirname(specFile), "package.json");
  const folder = dirname(manifest ?? specFile);
  const isOutput = ownOutputCheck();
  const tracked = gitRecords(askGit(folder, "ls-files", "-z")).map((path) => join(folder, path));
  const own = new Set([...projectFiles(folder), ...tracked]);
  for (const path of own) if (!isOutput(path)) noteLook({ kind: "content", path });
  for (const name of INSTALL_RECORDS) {
    const path = findUp(folder, `node_modules/${name}`);
    if (path) noteLook({ kind: "indirect", path });
  }

  let count = 0;
  const visited = new Set<string>();
  const visit = (at: string): void => {
    if (visited.has(at) || count > LIMITS.watchedFiles) return;
    visited.add(at);
    noteLook({ kind: "names", path: at });
    for (const entry of entriesOf(at)) {
      const path = join(at, entry.name);
      if (entry.isDirectory()) {
        if (!entry.name.startsWith(".") && entry.name !== "node_modules") visit(path);
      } else if (!own.has(path) && !LOG_OR_BACKUP.test(path) && !isOutput(path)) {
        count++;
        noteLook({ kind: "indirect", path });
      }
    }
  };
  for (const at of [folder, ...(manifest ? dependencyFolders(manifest) : []), projectRoot(folder)]) visit(at);
  if (count <= LIMITS.watchedFiles) return [];
  return [`Only ${LIMITS.watchedFiles} ignored, installed or outside files are watched, so a change may go unnoticed.`];
}

/** The packages that a manifest names, with those that are needed at run time first. */
function dependencyFolders(manifest: string): string[] {
  const { dependencies, peerDependencies, devDependencies } = readManifest(manifest);
  const names = [dependencies, peerDependencies, devDependencies].flatMap((field) => Object.keys(Object(field)));
  return names.flatMap((name) => findUp(dirname(manifest), `node_modules/${name}`) ?? []).map(realPath);
}

/** Returns a test for the files that Manager's own output is redirected to. Watching those would never end. */
function ownOutputCheck(): (path: string) => boolean {
  const outputs = [1, 2].map((descriptor) => fstatSync(descriptor)).filter((stats) => stats.isFile());
  return (path) => outputs.some(({ ino }) => ino === statSync(path, { throwIfNoEntry: false })?.ino);
}
