import { dirname } from "node:path";
import type { Options } from "../../api.d.ts";
import type { Package } from "../../analyze/packages/entry-points.ts";
import { fieldsOf } from "../../analyze/packages/manifest.ts";
import { manifestIn, publicPackages } from "../../analyze/packages/workspace.ts";
import { ManagerError } from "../../base/error.ts";
import { folderAndParents, realPath, relativePath } from "../../base/paths.ts";
import { ScratchFolder } from "../../base/scratch.ts";
import { plural } from "../../base/text.ts";
import { type Bump, type ReleaseChange, type ComparedPackage, type Diff, isRefused } from "../../model/diff.ts";
import type { Unchecked } from "../../model/report.ts";
import { defaultSpec } from "../init/spec-file.ts";
import type { TestRun } from "../../report/test-run.ts";
import { readAcceptedChanges, writeBaseline } from "../baseline/file.ts";
import { apiChanges } from "./api/changes.ts";
import { Release } from "./api/release.ts";
import { type Base, fetchBase, lendBuilds } from "./base/base.ts";
import { type Behaviour, behaviourChanges } from "./behaviour/behaviour.ts";
import { manifestChanges } from "./manifest.ts";
import { allowedBetween, bumpOf, inOrder, toRecord, withAccepted } from "./verdict.ts";

export interface DiffRequest {
  base: string | undefined;
  allow: Bump | undefined;
  tests: boolean;
  accept: boolean;
  /** For the runs of the base's tests. `bench` is set only if the user has asked for the race. */
  options: Options;
  /** Told what is under way. */
  onStep(step: string): void;
  /** Runs a spec's tests and examples, with `texts` in place of some files. */
  testSpec(specFile: string, options: Options, texts: Record<string, string> | undefined): Promise<TestRun>;
}

/** A package in the two releases. One of them may lack it. */
export interface Pair {
  before: Package | undefined;
  after: Package | undefined;
}

type ApiComparison = Pick<Diff, "changes" | "unchecked">;

/** Compares the package in the working directory with a base. It writes nothing but the baseline, if it is asked to. */
export async function compareReleases(request: DiffRequest): Promise<Diff> {
  const cwd = realPath(process.cwd());
  const manifest = folderAndParents(cwd).map(manifestIn).find(Boolean);
  const today = manifest ? publicPackages(manifest) : [];
  if (!manifest || today.length === 0)
    throw new ManagerError("There is no public package here to compare.", "Run this in a folder with a package.json.");
  const folder = dirname(manifest);
  const baseline = {
    specFile: defaultSpec(folder),
    accepting: request.accept,
    ...(request.options.baseline && { baseline: request.options.baseline }),
  };
  const earlier = readAcceptedChanges(baseline);

  using scratch = new ScratchFolder("diff");
  request.onStep("Fetching the base");
  const base = await fetchBase(request.base, folder, today, scratch);
  const pairs = pairsOf(base.packages, today);
  if (
    pairs.every(
      ({ before, after }) => before && after && before.points.length + after.points.length + after.lost.length === 0,
    )
  )
    throw new ManagerError("package.json names no entry point.", 'Give it "exports" or "main".', {
      file: manifest,
      line: 1,
    });
  const { changes: found, unchecked } = await compareApis(pairs, lendBuilds(base, folder), request);
  const behaviour = request.tests ? await behaviourChanges(base, pairs, request, scratch) : undefined;

  const packages = pairs.map((pair) => compared(pair, request.allow));
  const all = inOrder([...withoutHidden(found, behaviour), ...(behaviour?.changes ?? [])]).map((change) =>
    placed(change, base, cwd),
  );
  const accepted = request.accept ? toRecord(all, packages, earlier) : earlier;
  if (request.accept) writeBaseline(baseline, { changes: accepted });
  const changes = withAccepted(all, packages, accepted);
  const failed = changes.some((change) => isRefused(change, packages));
  return {
    format: 1,
    bump: bumpOf(changes),
    base: base.label,
    failed,
    packages,
    changes,
    tests: behaviour && { compared: behaviour.compared, notRun: behaviour.notRun.map(({ reason }) => reason) },
    notes: [...new Set([...base.copy.notes, ...(behaviour?.notes ?? [])])],
    unchecked: [...unjudged(changes), ...unchecked, ...(behaviour?.notRun ?? [])],
  };
}

async function compareApis(pairs: Pair[], builds: Disposable, request: DiffRequest): Promise<ApiComparison> {
  using _ = builds;
  const found: ApiComparison = { changes: [], unchecked: [] };
  for (const pair of pairs) {
    request.onStep(`Comparing the API of ${(pair.after ?? pair.before)!.name}`);
    const { changes, unchecked } = await changesOf(pair, request.options);
    found.changes.push(...changes);
    found.unchecked.push(...unchecked);
  }
  return found;
}

function unjudged(changes: ReleaseChange[]): Unchecked[] {
  const count = changes.filter(({ level, accepted }) => level === "unknown" && !accepted).length;
  const reason = `Manager cannot tell whether ${plural(count, "unknown change")} would break users. Check by eye.`;
  return count > 0 ? [{ reason, count }] : [];
}

/** Packages are paired by name. A package that is alone on both sides is the same one, whatever it is called. */
function pairsOf(before: Package[], after: Package[]): Pair[] {
  if (before.length === 1 && after.length === 1)
    return [{ before: renamed(before[0]!, after[0]!.name), after: after[0] }];
  const names = new Set([...after, ...before].map(({ name }) => name));
  return [...names].map((name) => ({
    before: before.find((one) => one.name === name),
    after: after.find((one) => one.name === name),
  }));
}

function renamed(found: Package, name: string): Package {
  const moved = <T extends { from: string }>(point: T): T => ({
    ...point,
    from: name + point.from.slice(found.name.length),
  });
  return { ...found, name, points: found.points.map(moved), lost: found.lost.map(moved) };
}

async function changesOf({ before, after }: Pair, { cache = true }: Options): Promise<ApiComparison> {
  if (before && after) {
    const [old, current] = [new Release(before, { cached: cache }), new Release(after, { cached: cache })];
    const changes = [...manifestChanges(before, after), ...(await apiChanges(after.name, old, current))];
    const [first, count] = [[...old.tooDeep].toSorted()[0], old.tooDeep.size];
    const reason = `The exports of ${plural(count, "namespace")} are nested too deeply to compare, such as those of ${first}.`;
    return { changes, unchecked: count > 0 ? [{ reason, count }] : [] };
  }
  const { name } = (after ?? before)!;
  const [kind, level] = after ? (["added", "minor"] as const) : (["removed", "major"] as const);
  const message = `The package ${name} is ${kind}.`;
  return { changes: [{ from: name, path: "", kind, level, message, location: null }], unchecked: [] };
}

function compared({ before, after }: Pair, allow: Bump | undefined): ComparedPackage {
  const [old = null, current = null] = [before, after].map(
    (one) => (one && String(fieldsOf(one.manifest).version ?? "")) || null,
  );
  return { name: (after ?? before)!.name, before: old, after: current, allowed: allow ?? allowedBetween(old, current) };
}

function withoutHidden(changes: ReleaseChange[], behaviour: Behaviour | undefined): ReleaseChange[] {
  const isHidden = ({ path }: ReleaseChange): boolean =>
    !!behaviour?.hidden.some((one) => path === one || path.startsWith(`${one}#`) || path.startsWith(`${one}.`));
  return changes.filter((change) => !isHidden(change));
}

/** A place in the base is given as the same place in today's folder. Paths are from the working directory. */
function placed(change: ReleaseChange, { copy }: Base, cwd: string): ReleaseChange {
  if (!change.location) return change;
  const { file, line } = change.location;
  return { ...change, location: { file: relativePath(cwd, copy.originalOf(file)), line } };
}
