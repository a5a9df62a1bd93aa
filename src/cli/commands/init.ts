import { lstatSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { FirstSpec } from "../../model/spec.ts";
import { countExamples } from "../../commands/count-examples.ts";
import { firstSpecOf, packagesIn } from "../../features/init/first-spec.ts";
import { defaultSpec, SPEC_BESIDE_JEST } from "../../features/init/spec-file.ts";
import { embedded, publicTypes } from "../../base/build.ts";
import { namedFile } from "../../base/disk.ts";
import { entryType, findUp, readManifest, relativePath } from "../../base/paths.ts";
import { plural, readText } from "../../base/text.ts";
import { installState } from "../../features/suite/script.ts";
import { nearby } from "../errors.ts";
import { Exit } from "../../output/conclusion.ts";
import { stdout } from "../streams.ts";

/** So many entry points are named. */
const NAMED = 8;

/** `manager init`, in the working directory. It overwrites nothing. */
export async function init(): Promise<Exit> {
  const folder = process.cwd();
  const specFile = specFileIn(folder);
  const typed = isInstalled(folder);
  const first = firstSpecOf(folder);
  if (!entryType(specFile)) stdout.write(stdout.paint(foundText(folder, first)));
  const files: [string, () => string][] = [[specFile, () => specText(folder, dirname(specFile), first, typed)]];
  if (!typed) files.push([join(dirname(specFile), "manager.d.ts"), declarations]);
  for (const [file, text] of files) {
    const kept = !!lstatSync(file, { throwIfNoEntry: false });
    if (!kept) namedFile.create(file, text());
    stdout.write(stdout.paint(kept ? `Kept ${nearby(file)}, which is there already.\n` : `Wrote ${nearby(file)}.\n`));
  }
  for (const file of strandedSpecs(specFile, folder))
    stdout.write(
      stdout.paint(
        `${nearby(file)} imports "manager", but ${nearby(specFile)} does not import it, so \`manager\` does not run it.\n`,
      ),
    );
  if (first.runner === "script" && usesLinter(folder))
    stdout.write(
      "If your test script also lints or formats this folder, it now sees these files, and the pages once they are written. Add them to that tool's ignore list.\n",
    );
  const command = embedded ? "manager" : "bunx manager";
  const examples = await countExamples(folder, first);
  if (examples > 0)
    stdout.write(
      `Saw ${plural(examples, "example")} in comments and the README. To run them: \`${command} check --doctests\`.\n`,
    );
  stdout.write(`Run \`${command}\`, and open CHART.html to see what to do next.\n`);
  return Exit.passed;
}

/** The spec that is there already, or else a name that the project's test runner does not pick up. */
function specFileIn(folder: string): string {
  const manifest = entryType(join(folder, "package.json")) ? readManifest(join(folder, "package.json")) : {};
  if (typeof manifest.manager === "string") return defaultSpec(folder);
  const present = [SPEC_BESIDE_JEST, "spec.js", "spec.ts"].find((name) => entryType(join(folder, name)));
  return join(folder, present ?? (mayUseJest(folder, manifest) ? SPEC_BESIDE_JEST : "spec.ts"));
}

/** The other name works everywhere, so any mention of Jest is enough. */
function mayUseJest(
  folder: string,
  { scripts, devDependencies, dependencies, jest }: Record<string, unknown>,
): boolean {
  const mentions = JSON.stringify([scripts, devDependencies, dependencies, readdirSync(folder)]);
  return !!jest || /\bjest\b(?!-dom)|react-scripts/.test(mentions);
}

function usesLinter(folder: string): boolean {
  const scripts = JSON.stringify(readManifest(join(folder, "package.json")).scripts);
  return /lint|prettier|format|\b(?:xo|standard|biome)\b/.test(scripts);
}

/** A suite fails while the project's packages are not installed, so its line then starts as a comment. */
function suiteLines(folder: string, runner: FirstSpec["runner"]): string[] {
  if (!runner) return [];
  const call = `suite("${runner}");`;
  if (installState(join(folder, "package.json")) !== "none") return [call];
  return ["// To run the project's own tests too, install its packages and import suite:", `// ${call}`];
}

/** The files named `*.spec.ts` that import "manager", and that the spec's imports do not lead to. */
function strandedSpecs(specFile: string, folder: string): string[] {
  const importsOf = (file: string): string[] => {
    try {
      return new Bun.Transpiler({ loader: file.endsWith("x") ? "tsx" : "ts" })
        .scanImports(readText(file))
        .map(({ path }) => path);
    } catch {
      return []; // A run says what is wrong with it.
    }
  };
  const reached = new Set([specFile]);
  for (const file of reached)
    for (const path of importsOf(file).filter((one) => one.startsWith(".")))
      try {
        reached.add(Bun.resolveSync(path, dirname(file)));
      } catch {
        // The same.
      }
  const within = (at: string): string[] =>
    readdirSync(at, { withFileTypes: true }).flatMap((entry) => {
      if (entry.isDirectory()) return /^\.|^node_modules$/.test(entry.name) ? [] : within(join(at, entry.name));
      return /\.spec\.[cm]?[jt]sx?$/.test(entry.name) ? join(at, entry.name) : [];
    });
  return within(folder).filter((file) => !reached.has(file) && importsOf(file).includes("manager"));
}

/** Whether this package is there to give the editor its types. Another one has the same name on npm. */
function isInstalled(folder: string): boolean {
  return !!findUp(folder, "node_modules/manager/src/api.d.ts");
}

function declarations(): string {
  return `// The types of "manager", written by \`manager init\`. After an upgrade, delete this file and run that again.\n/* eslint-disable */\n// prettier-ignore\n${publicTypes()}`;
}

function foundText(folder: string, { listed }: FirstSpec): string {
  const packages = packagesIn(folder);
  const points = packages.flatMap((one) => one.points);
  const lines = points.slice(0, NAMED).map(({ from, file }) => `  ${from}  ${relativePath(folder, file)}`);
  if (points.length > NAMED) lines.push(`  … and ${points.length - NAMED} more`);
  const instead = listed
    ? `Found no entry point in a package.json, so the spec lists ${listed}.`
    : "Found no code, so the spec has a sample.";
  const lost = packages
    .flatMap((one) => one.lost)
    .map(({ from, target }) => `Found neither ${target} nor its source, for ${from}.`);
  const where = packages.length > 1 ? ` in ${packages.length} packages` : "";
  return [
    points.length > 0 ? `Found ${plural(points.length, "entry point")}${where}:` : instead,
    ...lines,
    ...lost.slice(0, NAMED),
    "",
  ].join("\n");
}

function specText(folder: string, home: string, { title, listed, readme, runner }: FirstSpec, typed: boolean): string {
  const quoted = (path: string): string => JSON.stringify(relativePath(home, path).replace(/^(?!\.\.)/, "./"));
  const entry = listed && join(folder, listed);
  const suite = suiteLines(folder, runner);
  const names = ["config", entry && "manage", readme && "page", "spec", suite.length === 1 && "suite"].filter(Boolean);
  const sample = 'spec(".double", "Doubles a number.", ({ UT }) => UT(2) === 4);';
  return [
    ...(typed ? [] : ['/// <reference path="./manager.d.ts" />']),
    `import { ${names.join(", ")} } from "manager";`,
    "",
    `config({ title: ${JSON.stringify(title)} });`,
    ...(entry ? [`manage(${quoted(entry)});`] : []),
    ...suite,
    "",
    readme
      ? `spec(null, page(${quoted(join(folder, readme))}));`
      : 'spec("=Getting started", "Say here what this is for, and how to install it.");',
    "",
    ...(entry
      ? [
          "// Describe a feature with a paragraph and a test. CHART.html has a skeleton for each undocumented one.",
          `// ${sample}`,
        ]
      : [
          sample,
          "",
          "// __END__",
          '// Scratch code. Once it has files of its own, list them with manage("./src").',
          "export function double(n: number): number {",
          "  return n * 2;",
          "}",
        ]),
    "",
  ].join("\n");
}
