import { statSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "../../api.d.ts";
import type { Report } from "../../model/report.ts";
import { Cache, digest } from "../../base/cache.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, folderAndParents } from "../../base/paths.ts";
import { nearest } from "../../base/suggest.ts";
import type { Foreign } from "../../features/show/installed.ts";
import { TextManual } from "../../output/terminal/manual.ts";
import { stdout } from "../streams.ts";

export function manualOf(report: Report): TextManual {
  return new TextManual(
    report,
    stdout.paint,
    stdout.isTerminal ? Math.min(process.stdout.columns || 80, 100) : Infinity,
  );
}

/** The documentation of an installed package or of a built-in, if the query names one. It is kept until a file changes. */
export async function foreignText(query: string, options: Options, all: boolean): Promise<string | undefined> {
  const cwd = process.cwd();
  const cache = new Cache("show", options.cache === false ? undefined : cwd);
  const key = JSON.stringify([query, all, stdout.isTerminal && process.stdout.columns, stdout.paint("x", "bold")]);
  const kept = cache.get<{ text: string; read: string[]; stamps: string }>(key);
  if (kept && kept.stamps === stampsOf(kept.read)) return kept.text;
  // A package that is installed later may come before the one that is found now.
  const read: string[] = [];
  for (const at of folderAndParents(cwd))
    read.push(
      join(at, "node_modules"),
      join(at, "node_modules/@types"),
      join(at, "node_modules", query.split(/[./#:]/, 1)[0]!),
    );
  const text = await readText(query, options, all, read);
  if (text) cache.set(key, { text, read, stamps: stampsOf(read) });
  cache.save();
  return text;
}

function stampsOf(files: string[]): string {
  const stamps = files.map((file) => {
    const stats = entryType(file) && statSync(file);
    return stats && `${stats.ino} ${stats.ctimeMs}`;
  });
  return digest(stamps.join());
}

function sectionsText(report: Report): string {
  const manual = manualOf(report);
  return report.sections.map((section) => manual.text(section, false)).join("\n");
}

/** Tries the names in turn, and shows the features of the first that matches. Their title is the user's `query`. */
function textIn(reports: Report[], names: string[], query: string, all: boolean): string | undefined {
  const manuals = reports.map(manualOf);
  for (const name of names) {
    const texts = manuals.flatMap((one) => one.nearest(name).map((topic) => one.text(topic, all, query)));
    if (texts.length > 0) return texts.join("\n");
  }
  return undefined;
}

async function readText(query: string, options: Options, all: boolean, read: string[]): Promise<string | undefined> {
  const { builtInFor, installedFor } = await import("../../features/show/installed.ts");
  const installed = installedFor(query, process.cwd());
  const foreign = installed ?? (await builtInFor(query, options.cache !== false));
  if (!foreign) return undefined;
  const { readForeign } = await import("../../commands/show-installed.ts");
  const reportsOn = (one: Foreign): Promise<Report[]> =>
    Promise.all(one.files.map((file) => readForeign(file, one, options, read)));
  const reports = await reportsOn(foreign);
  const features = reports[0]?.features ?? [];
  if (foreign.names.length === 0) {
    if (features.length === 0) return reports[0] ? sectionsText(reports[0]) : "";
    const shown = features.filter(({ inManual, path }) => inManual && !path.includes("#"));
    return `${stdout.paint(shown.map(({ path }) => path).join("\n"))}\n`;
  }
  const text = textIn(reports, foreign.names, query, all);
  if (text) return text;
  if (foreign.wanted) {
    // Loaded on demand: reading finds most names without the compiler.
    const { askedFor } = await import("../../features/show/asked.ts");
    const asked = await askedFor(
      foreign.wanted.specifier,
      foreign.wanted.member,
      process.cwd(),
      options.cache !== false,
    );
    if (asked) return textIn(await reportsOn(asked), asked.names, query, all);
  }
  if (!installed) return undefined;
  const near = nearest(
    foreign.names[0]!,
    features.filter(({ inManual }) => inManual).map(({ name }) => name),
  ).slice(0, 5);
  throw new ManagerError(
    `Manager finds nothing named ${foreign.names[0]} in ${foreign.files[0] ?? foreign.base}.`,
    near.length > 0 ? `Did you mean ${near.join(", or ")}?` : "Give the package's name alone, for a list.",
  );
}
