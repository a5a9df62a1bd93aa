import { readdirSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { embedded, OWN_CODE } from "../../base/build.ts";
import { ManagerError } from "../../base/error.ts";
import { didYouMean } from "../../base/suggest.ts";
import { readText } from "../../base/text.ts";

const FOLDERS = { theme: "", highlight: "highlight/", base: "base/" };

/** The files of themes/, by their paths in it. */
export function themeFiles(): Record<string, string> {
  if (embedded) return embedded.assets.themes;
  const root = join(OWN_CODE, "../themes");
  const paths = Object.values(FOLDERS).flatMap((folder) =>
    readdirSync(join(root, folder))
      .filter((name) => name.endsWith(".css"))
      .toSorted()
      .map((name) => folder + name),
  );
  return Object.fromEntries(paths.map((path) => [path, readText(join(root, path))]));
}

export async function browserScript(): Promise<string> {
  if (embedded) return embedded.assets.script;
  const { outputs } = await Bun.build({
    entrypoints: [join(OWN_CODE, "output/html/browser/main.ts")],
    format: "iife",
    minify: true,
  });
  return outputs[0]!.text();
}

/** The built-in designs of a kind, each with the comment on its first line. */
export function designs(kind: keyof typeof FOLDERS): { name: string; comment: string | undefined; css: string }[] {
  return Object.entries(themeFiles())
    .filter(([path]) => path.slice(0, path.lastIndexOf("/") + 1) === FOLDERS[kind])
    .map(([path, css]) => ({
      name: path.slice(FOLDERS[kind].length),
      comment: /^.*?\/\*(.*?)\*\//.exec(css)?.[1]!.trim(),
      css,
    }));
}

/** The pages' CSS. The base is a cascade layer, so every rule of a theme wins over it. */
export function styleSheet(chosen: { theme: string; highlight: string }): string {
  const own = (["highlight", "theme"] as const).map((kind) => {
    const name = chosen[kind];
    if (isAbsolute(name)) return readText(name);
    const known = designs(kind);
    const names = known.map((design) => design.name);
    const found = known.find((design) => design.name === name || design.name === `${name}.css`);
    if (found) return found.css;
    throw new ManagerError(
      `There is no ${kind === "theme" ? kind : "highlight design"} ${name}.`,
      didYouMean(
        name.replace(/(?:\.css)?$/, ".css"),
        names,
        `Give the path of a CSS file, or one of ${names.join(", ")}.`,
      ),
    );
  });
  const base = designs("base").map(({ css }) => css.replace(/\/\*.*?\*\/|^ +/gms, "").replace(/(?<=[{};,])\n+/g, ""));
  return `@layer base{${base.join("")}}\n${own.join("\n")}`.replace(/<\/(?=style)/gi, "<\\/");
}
