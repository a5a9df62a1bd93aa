import { statSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "../../api.d.ts";
import type { Report } from "../../model/report.ts";
import { Cache, digest } from "../../base/cache.ts";
import { ManagerError } from "../../base/error.ts";
import { entryType, folderAndParents } from "../../base/paths.ts";
import { nearest } from "../../base/suggest.ts";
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

async function readText(query: string, options: Options, all: boolean, read: string[]): Promise<string | undefined> {
  const { builtInFor, installedFor, readForeign } = await import("../../features/show/installed.ts");
  const installed = installedFor(query, process.cwd());
  const foreign = installed ?? (await builtInFor(query, options.cache !== false));
  if (!foreign) return undefined;
  const reports = await Promise.all(foreign.files.map((file) => readForeign(file, foreign, options, read)));
  const manuals = reports.map(manualOf);
  const [{ features, sections }, manual] = [reports[0]!, manuals[0]!];
  if (foreign.names.length === 0) {
    if (features.length === 0) return sections.map((section) => manual.text(section, false)).join("\n");
    const shown = features.filter(({ inManual, path }) => inManual && !path.includes("#"));
    return `${stdout.paint(shown.map(({ path }) => path).join("\n"))}\n`;
  }
  for (const name of foreign.names) {
    const texts = manuals.flatMap((one) => one.nearest(name).map((topic) => one.text(topic, all)));
    if (texts.length > 0) return texts.join("\n");
  }
  if (!installed) return undefined;
  const near = nearest(
    foreign.names[0]!,
    features.filter(({ inManual }) => inManual).map(({ name }) => name),
  ).slice(0, 5);
  throw new ManagerError(
    `Manager finds nothing named ${foreign.names[0]} in ${foreign.files[0]}.`,
    near.length > 0 ? `Did you mean ${near.join(", or ")}?` : "Give the package's name alone, for a list.",
  );
}
