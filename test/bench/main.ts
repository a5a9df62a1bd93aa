// Prints the table of docs/performance.md. Words after the command choose the rows whose titles hold one.
import { appendFileSync, cpSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { executablePath } from "../support/chromium.ts";
import { generated, library, PEERS, write } from "./projects.ts";
import { type Command, inTurn, type Measured } from "./timing.ts";

const CHECKOUT = join(import.meta.dir, "../..");
const BUN = process.execPath;
const root = mkdtempSync(join(tmpdir(), "manager-bench-"));
process.on("exit", () => rmSync(root, { recursive: true, force: true }));
await Bun.$`${BUN} install --frozen-lockfile`.cwd(import.meta.dir).quiet();
await Bun.$`${BUN} ${join(CHECKOUT, "build.ts")} --outdir ${root}`.quiet();

const env = {
  PATH: process.env.PATH,
  HOME: root,
  NO_COLOR: "1",
  DENO_NO_UPDATE_CHECK: "1",
  MANAGER_CACHE_DIR: join(root, "cache"),
};
const manager = (cwd: string, proof: RegExp, ...args: string[]): Command => ({
  argv: [join(root, "manager"), ...args],
  cwd,
  proof,
});
const wanted = (title: string) =>
  process.argv.length === 2 || process.argv.slice(2).some((word) => title.includes(word));
const shown = ({ seconds, megabytes }: Measured) => `${seconds.toPrecision(3)} s, ${Math.round(megabytes)} MB`;
const print = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);
const verdict = (met: boolean) => (met ? "met" : "**missed**");

/** `most` is the greatest share of the peer's time that meets the target. */
function versus(title: string, ours: Command, name: string, peer: Command, rounds: number, most: number) {
  if (!wanted(title)) return;
  const [a, b] = inTurn([ours, peer], rounds, env);
  const share = a.seconds / b.seconds;
  const ratio = (value: number) => (value < 1 ? `${(1 / value).toFixed(1)}× faster` : `${value.toFixed(1)}× the time`);
  print(title, shown(a), `${name}: ${shown(b)}`, ratio(share), ratio(most), verdict(share <= most));
}

console.log(`${cpus().length} × ${cpus()[0].model}, ${process.platform}, Bun ${Bun.version}\n`);
print("Work", "Manager", "Peer", "Ratio", "Target", "");
print(...Array(6).fill("---"));

const rxjs = library(root, "rxjs", "./src/index.ts");
const typedoc = [
  "node",
  join(PEERS, "typedoc/bin/typedoc"),
  "--skipErrorChecking",
  "--entryPoints",
  "src/index.ts",
  "--out",
  "typedoc",
];
versus(
  "rxjs, both pages, `--no-cache`",
  manager(rxjs, /Wrote/, "--no-cache"),
  "TypeDoc",
  { argv: typedoc, cwd: rxjs, proof: /html generated/ },
  5,
  1 / 5,
);

let edits = 0;
const prepare = () => appendFileSync(join(rxjs, "src/internal/operators/map.ts"), `// Edit ${++edits}.\n`);
const deno = [
  join(PEERS, "deno/deno"),
  "doc",
  "--html",
  "--unstable-sloppy-imports",
  "--output=deno-doc",
  "src/index.ts",
];
versus(
  "rxjs, cached, one file changed",
  { ...manager(rxjs, /Wrote/), prepare },
  "`deno doc`",
  { argv: deno, cwd: rxjs, proof: /Written/ },
  9,
  1 / 2.5,
);
versus(
  "rxjs, both pages, `--no-cache --no-infer`",
  manager(rxjs, /Wrote/, "--no-cache", "--no-infer"),
  "`deno doc`",
  { argv: deno, cwd: rxjs, proof: /Written/ },
  5,
  1,
);

const base = generated(root, 100, 10, 5);
const bunTest = { argv: [BUN, "test", "--coverage", "./bun"], cwd: base, proof: /5000 pass/ };
const vitest = {
  argv: [
    "node",
    join(PEERS, "vitest/vitest.mjs"),
    "run",
    "--no-isolate",
    "--coverage",
    "--coverage.include=src",
    "--dir",
    "vitest",
  ],
  cwd: base,
  proof: /5000 passed/,
};
versus("5,000 tests, `check`", manager(base, /5000 passed/, "check"), "`bun test --coverage`", bunTest, 31, 2);
versus(
  "5,000 tests, `check --no-cache`",
  manager(base, /5000 passed/, "check", "--no-cache"),
  "`bun test --coverage`",
  bunTest,
  9,
  2.5,
);
versus("5,000 tests, both pages", manager(base, /5000 passed/), "Vitest", vitest, 3, 1 / 8);

const tutorial = write(join(root, "tutorial"), {
  "one.test.ts": 'import { expect, test } from "bun:test";\ntest("one", () => expect(1).toBe(1));\n',
});
cpSync(join(CHECKOUT, "examples/tutorial/spec.ts"), join(tutorial, "spec.ts"));
versus(
  "the tutorial, `check`",
  manager(tutorial, /Passed/, "check"),
  "`bun test`",
  { argv: [BUN, "test"], cwd: tutorial, proof: /1 pass/ },
  31,
  3,
);

const installed = import.meta.dir;
versus(
  "`show es-toolkit.chunk`, cached",
  manager(installed, /function chunk/, "show", "es-toolkit.chunk"),
  "`manager --version`",
  manager(installed, /manager/, "--version"),
  15,
  4,
);

for (const [what, size] of Object.entries({ features: [100, 100, 5], tests: [100, 10, 50], files: [1000, 10, 5] })) {
  const title = `ten times the ${what}, both pages, \`--no-cache\``;
  if (!wanted(title)) continue;
  const [large, small] = inTurn(
    [manager(generated(root, ...size), /50000 passed/, "--no-cache"), manager(base, /5000 passed/, "--no-cache")],
    3,
    env,
  );
  const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
  print(
    title,
    shown(large),
    `itself: ${shown(small)}`,
    `${time.toFixed(1)}× the time, ${memory.toFixed(1)}× the memory`,
    "12× each",
    verdict(time <= 12 && memory <= 12),
  );
}

if (wanted("effect")) {
  const [effect] = inTurn([manager(library(root, "effect", "./src"), /Wrote/, "--no-cache")], 1, env);
  print(
    "all of effect, both pages, `--no-cache`",
    shown(effect),
    "",
    "",
    "under 2 GB",
    verdict(effect.megabytes < 2000),
  );
}

if (wanted("browser") && !executablePath)
  console.log("There is no Chromium on the PATH, so the pages' response is not measured.");
else if (wanted("browser")) {
  // Loaded last: on Linux, no child's peak memory reads lower than this process's own.
  const { responseTimes } = await import("./browser.ts");
  const toolkit = join(root, "es-toolkit");
  cpSync(join(PEERS, "es-toolkit"), toolkit, { recursive: true });
  for (const [name, folder] of Object.entries({ rxjs, "es-toolkit": toolkit })) {
    inTurn([manager(folder, /Wrote/, "--no-suite")], 1, env);
    for (const [control, time] of Object.entries(await responseTimes(join(folder, "MANUAL.html")))) {
      const [what, most] = control === "open" ? ["opening", 1000] : [`slowest ${control}`, 100];
      print(
        `the ${name} manual in the browser, ${what}`,
        `${Math.round(time)} ms`,
        "",
        "",
        `${most} ms`,
        verdict(time <= most),
      );
    }
  }
}
