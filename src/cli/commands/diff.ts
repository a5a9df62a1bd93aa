import { resolve } from "node:path";
import { ManagerError } from "../../base/error.ts";
import { writeOutputs } from "../../base/disk.ts";
import { checkOutputs, type Output } from "../../base/outputs.ts";
import { diff } from "../../commands/diff.ts";
import { type Bump, BUMPS, type Diff } from "../../model/diff.ts";
import { concludeDiff, diffAnnotations, diffNotes, diffText } from "../../output/diff.ts";
import { githubPlace } from "../errors.ts";
import type { Arguments } from "../flags.ts";
import { ProgressLine } from "../progress.ts";
import { handleSignals } from "../signals.ts";
import type { Exit } from "../../output/conclusion.ts";
import { stderr, stdout } from "../streams.ts";

/** `manager diff`. */
export async function diffCommand(base: string | undefined, { options, own }: Arguments): Promise<Exit> {
  const allow = own.allow as Bump | undefined;
  if (allow && !BUMPS.includes(allow))
    throw new ManagerError(`--allow cannot be ${allow}.`, "Give it patch, minor or major.");
  if (options.bench && own.noTests)
    throw new ManagerError("--bench runs code, and --no-tests forbids that.", "Leave one of them out.");
  const writers = { json: (found: Diff): string => `${JSON.stringify(found, undefined, 1)}\n`, notes: diffNotes };
  const paths = { json: options.json, notes: own.notes as string | undefined };
  const files = (["json", "notes"] as const).flatMap((option) =>
    paths[option] ? [{ option, path: resolve(paths[option]) }] : [],
  );
  checkOutputs(files, new Set());

  const line = new ProgressLine(options);
  const found = await diff({
    base,
    allow,
    tests: !own.noTests,
    accept: !!own.accept,
    options: options.baseline ? { ...options, baseline: resolve(options.baseline) } : options,
    onStep: (step) => line.step(step),
  }).finally(() => line[Symbol.dispose]());
  await handleSignals();
  writeOutputs(files.map(({ option, path }): Output => ({ option, path, chunks: () => [writers[option](found)] })));

  const out = files.some(({ path }) => path === "/dev/stdout") ? stderr : stdout;
  const place = githubPlace();
  if (!options.quiet || found.failed) out.write(diffText(found, out.paint));
  if (place)
    out.write(diffAnnotations(found, ({ file, line: number }) => place({ file: resolve(file), line: number })));
  return concludeDiff(found).status;
}
