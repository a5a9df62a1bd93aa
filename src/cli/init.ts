import { lstatSync, readdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { defaultSpec } from "../pipeline/spec-file.ts";
import { embedded, OWN_CODE } from "../source/build.ts";
import { ManagerError, messageOf } from "../source/error.ts";
import { SOURCE_FILE } from "../source/parse.ts";
import { entryType, findUp, readManifest, relativePath } from "../source/paths.ts";
import { Specifiers } from "../source/specifier.ts";
import { readText } from "../source/text.ts";
import { nearby } from "./errors.ts";
import { Exit, stdout } from "./streams.ts";

const BUILT = /^(?:\.\/)?(?:dist|lib|build|out)\/(?:(?:esm?|cjs|types)\/)?/;

/** `manager init`, in the working directory. It overwrites nothing. */
export function init(): Exit {
  const folder = process.cwd();
  const manifest = entryType(join(folder, "package.json")) ? readManifest(join(folder, "package.json")) : {};
  const specFile =
    typeof manifest.manager === "string"
      ? defaultSpec(folder)
      : join(folder, entryType(join(folder, "spec.js")) ? "spec.js" : "spec.ts");
  const typed = isInstalled(folder);
  const files: [string, () => string][] = [[specFile, () => firstSpec(folder, dirname(specFile), manifest, typed)]];
  if (!typed) files.push([join(dirname(specFile), "manager.d.ts"), declarations]);
  for (const [file, text] of files) {
    const kept = !!lstatSync(file, { throwIfNoEntry: false });
    const content = kept ? "" : text();
    try {
      if (!kept) writeFileSync(file, content, { flag: "wx" });
    } catch (error) {
      throw new ManagerError(
        `Cannot write ${file}: ${messageOf(error).split(",", 1)[0]}.`,
        "Check that its folder is there, and may be written to.",
      );
    }
    stdout.write(stdout.paint(kept ? `Kept ${nearby(file)}, which is there already.\n` : `Wrote ${nearby(file)}.\n`));
  }
  stdout.write(`Run \`${embedded ? "manager" : "bunx manager"}\`, and open CHART.html to see what to do next.\n`);
  return Exit.passed;
}

/** Whether this package is there to give the editor its types. Another one has the same name on npm. */
function isInstalled(folder: string): boolean {
  return !!findUp(folder, "node_modules/manager/src/api.d.ts");
}

function declarations(): string {
  const types = embedded?.assets.types ?? readText(join(OWN_CODE, "api.d.ts"));
  const body = types.slice(types.indexOf("\n\n") + 2).replace(/^(?=.)/gm, "  ");
  return `// The types of "manager", written by \`manager init\`. After an upgrade, delete this file and run that again.\ndeclare module "manager" {\n${body}}\n`;
}

/** The source of the package's entry point; or else what is published, or a folder of code. */
function entryOf(folder: string, manifest: Record<string, unknown>): string | undefined {
  const leaves = (value: unknown): string[] =>
    typeof value === "string"
      ? [value]
      : value && typeof value === "object"
        ? Object.values(value).flatMap(leaves)
        : [];
  const { exports } = manifest;
  const main =
    exports && typeof exports === "object" && Object.keys(exports)[0]?.startsWith(".")
      ? Reflect.get(exports, ".")
      : exports;
  const published = [manifest.types, manifest.typings, main, manifest.module, manifest.main].flatMap(leaves);
  const stems = published.map((path) => path.replace(BUILT, "").replace(/(?:\.d)?\.\w+$/, ""));
  const candidates = [
    ...leaves(manifest.source),
    ...[...stems, "index", "main", basename(String(manifest.name))].map((stem) => `src/${stem}`),
    ...published,
    "index",
    "mod",
    "main",
    "lib/index",
  ];
  for (const candidate of candidates) {
    const file = new Specifiers().resolve(`./${candidate}`, join(folder, "spec.js"));
    if (file && SOURCE_FILE.test(file)) return file;
  }
  const sources = ["src", "lib"].map((name) => join(folder, name)).find((path) => entryType(path) === "folder");
  return sources ?? (readdirSync(folder).some((name) => SOURCE_FILE.test(name)) ? folder : undefined);
}

function firstSpec(folder: string, home: string, manifest: Record<string, unknown>, typed: boolean): string {
  const quoted = (path: string): string => JSON.stringify(relativePath(home, path).replace(/^(?!\.\.)/, "./"));
  const entry = entryOf(folder, manifest);
  const readme = readdirSync(folder).find((name) => /^readme\.(?:md|markdown)$/i.test(name));
  const title = typeof manifest.name === "string" && manifest.name ? manifest.name : basename(folder);
  const names = ["config", entry && "manage", readme && "page", "spec"].filter(Boolean);
  const sample = 'spec(".double", "Doubles a number.", ({ UT }) => UT(2) === 4);';
  return [
    ...(typed ? [] : ['/// <reference path="./manager.d.ts" />']),
    `import { ${names.join(", ")} } from "manager";`,
    "",
    `config({ title: ${JSON.stringify(title)} });`,
    ...(entry ? [`manage(${quoted(entry)});`] : []),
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
