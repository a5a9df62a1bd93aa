// Prints the table of docs/performance.md. Words after the command choose the rows whose titles hold one.
import { appendFileSync, cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { executablePath } from "../support/chromium.ts";
import {
  busy,
  fencedForDeno,
  forTypeDoc,
  generated,
  installed,
  library,
  mutable,
  PEERS,
  published,
  write,
} from "./projects.ts";
import { type Command, inTurn, type Measured, once, onSave, withChildren } from "./timing.ts";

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
const shown = ({ seconds, megabytes }: Measured) =>
  `${seconds.toPrecision(3)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ""}`;
const print = (...cells: string[]) => console.log(`| ${cells.join(" | ")} |`);
const verdict = (met: boolean) => (met ? "met" : "**missed**");

/** `most` is the greatest share of the peer's time that meets the target. */
function compare(title: string, ours: Measured, name: string, peer: Measured, most?: number) {
  const share = ours.seconds / peer.seconds;
  const ratio = (value: number) => (value < 1 ? `${(1 / value).toFixed(1)}× faster` : `${value.toFixed(1)}× the time`);
  const target = most === undefined ? ["", ""] : [most === 1 ? "faster" : ratio(most), verdict(share <= most)];
  print(title, shown(ours), `${name}: ${shown(peer)}`, ratio(share), ...target);
}

function versus(title: string, ours: Command, name: string, peer: Command, rounds: number, most?: number) {
  if (!wanted(title)) return;
  const [a, b] = inTurn([ours, peer], rounds, env);
  compare(title, a, name, b, most);
}

console.log(`${cpus().length} × ${cpus()[0].model}, ${process.platform}, Bun ${Bun.version}\n`);
print("Work", "Manager", "Peer", "Ratio", "Target", "");
print(...Array(6).fill("---"));

const rxjs = library(root, "rxjs", "./src/index.ts");
const typedoc = (cwd: string, ...args: string[]): Command => ({
  argv: ["node", join(PEERS, "typedoc/bin/typedoc"), "--skipErrorChecking", "--out", "typedoc", ...args],
  cwd,
  proof: /html generated/,
});
versus(
  "rxjs, both pages, `--no-cache`",
  manager(rxjs, /Wrote/, "--no-cache"),
  "TypeDoc",
  typedoc(rxjs, "src/index.ts"),
  5,
  1 / 5,
);

const packaged = (name: string, ...args: string[]) =>
  manager(installed(root, name, `${name}-pages`), /Wrote/, "--no-suite", "--no-cache", ...args);
versus("zod, all entry points, `--no-cache`", packaged("zod"), "`--no-infer`", packaged("zod", "--no-infer"), 5, 3);
// es-toolkit is the slowest package of the corpus.
for (const [name, most] of Object.entries({ zod: 1 / 5, "es-toolkit": 1 / 3 })) {
  const { folder, args } = forTypeDoc(root, name);
  versus(`${name}, both pages, \`--no-cache\``, packaged(name), "TypeDoc", typedoc(folder, ...args), 3, most);
}

let edits = 0;
/** Puts a statement before the first `return` of a file, which is in a function that states its result. */
const editing = (file: string) => () =>
  writeFileSync(file, readFileSync(file, "utf8").replace(/^ +(?=return )/m, `$&void ${++edits}; `));
const DENO = join(PEERS, "deno/deno");
const denoDoc = (cwd: string, entry: string): Command => ({
  argv: [DENO, "doc", "--html", "--unstable-sloppy-imports", "--output=deno-doc", entry],
  cwd,
  proof: /Written/,
});
versus(
  "rxjs, both pages, `--no-cache --no-infer`",
  manager(rxjs, /Wrote/, "--no-cache", "--no-infer"),
  "`deno doc`",
  denoDoc(rxjs, "src/index.ts"),
  9,
  1,
);
versus(
  "rxjs, cached, one file changed",
  { ...manager(rxjs, /Wrote/), prepare: editing(join(rxjs, "src/internal/operators/map.ts")) },
  "`deno doc`",
  denoDoc(rxjs, "src/index.ts"),
  15,
  1 / 2.5,
);
const mobx = library(root, "mobx", "./src/mobx.ts");
versus(
  "mobx, cached, one file changed",
  { ...manager(mobx, /Wrote/), prepare: editing(join(mobx, "src/api/when.ts")) },
  "`deno doc`",
  denoDoc(mobx, "src/mobx.ts"),
  15,
  1 / 2,
);

versus(
  "mobx, cached, after a change that needs the compiler",
  {
    ...manager(mobx, /Wrote/),
    prepare: () => appendFileSync(join(mobx, "src/api/when.ts"), `\nconst edit${++edits} = 1;`),
  },
  "`deno doc`",
  denoDoc(mobx, "src/mobx.ts"),
  9,
);

const base = generated(root, 100, 10, 5);
const bunTest = { argv: [BUN, "test", "--coverage", "./bun"], cwd: base, proof: /5000 pass/ };
const vitest = (cwd: string, mode: string, proof: RegExp): Command => ({
  argv: [
    "node",
    join(PEERS, "vitest/vitest.mjs"),
    mode,
    "--no-isolate",
    "--coverage",
    "--coverage.include=src",
    "--dir",
    "vitest",
  ],
  cwd,
  proof,
});
versus("5,000 tests, `check`", manager(base, /5000 passed/, "check"), "`bun test --coverage`", bunTest, 31, 2);
versus(
  "5,000 tests, `check`, the peer's in one file",
  manager(base, /5000 passed/, "check"),
  "`bun test --coverage`",
  { ...bunTest, argv: [BUN, "test", "--coverage", "./one"] },
  31,
  2,
);
versus(
  "5,000 tests, `check --no-cache`",
  manager(base, /5000 passed/, "check", "--no-cache"),
  "`bun test --coverage`",
  bunTest,
  9,
  2.5,
);
versus(
  "5,000 tests, `check` with lines and branches counted",
  manager(base, /Branches/, "check"),
  "`--no-coverage`",
  // A copy, as the cache of a project holds its code either with counters or without.
  manager(generated(join(root, "uncounted"), 100, 10, 5), /5000 passed/, "check", "--no-coverage"),
  31,
  1.1,
);
versus("5,000 tests, both pages", manager(base, /5000 passed/), "Vitest", vitest(base, "run", /5000 passed/), 3, 1 / 8);

for (const [count, size] of Object.entries({ "500": [20, 5, 5], "5,000": [100, 10, 5] })) {
  const title = `from a save to the first result of \`check --watch\`, ${count} tests`;
  if (!wanted(title)) continue;
  const folder = generated(join(root, "watched"), ...size);
  const prepare = editing(join(folder, "src/m0.ts"));
  const ours = manager(folder, new RegExp(`${count.replace(",", "")} passed[^]*Waiting`), "check", "--watch");
  const [a, b] = [
    await onSave({ ...ours, prepare }, 9, env),
    await onSave({ ...vitest(folder, "watch", /Tests +\d+ passed/), prepare }, 9, env),
  ];
  compare(title, a.first, "Vitest", b.first, 1 / 3);
  compare("the same, to the verdict of all tests", a.verdict, "Vitest", b.verdict);
}

const WATCHED_SUITE = "from a save to the first result of `check --watch`, 5,000 tests in a Vitest suite";
if (wanted(WATCHED_SUITE)) {
  const cwd = mutable(join(root, "watched"), 100);
  const prepare = editing(join(cwd, "src/m0.ts"));
  const ours = manager(cwd, /\d+ passed[^]*Waiting/, "check", "suite.ts", "--watch");
  const argv = ["node", join(PEERS, "vitest/vitest.mjs"), "watch", "--coverage", "--coverage.include=src"];
  const [a, b] = [
    // Each round runs the whole suite.
    await onSave({ ...ours, prepare }, 3, env),
    await onSave({ argv, cwd, proof: /Tests +\d+ passed/, prepare }, 9, env),
  ];
  compare(WATCHED_SUITE, a.first, "Vitest", b.first, 1.5);
  compare("the same, to the verdict of all tests", a.verdict, "Vitest", b.verdict);
}

const mutated = mutable(root, 10);
const stryker = (cwd: string): Command => ({
  argv: ["node", join(PEERS, "@stryker-mutator/core/bin/stryker.js"), "run"],
  cwd,
  proof: /All files/,
});
for (const [title, folder, spec, most] of [
  ["`mutate`, 700 mutants, tests in a spec", mutated, "spec.ts", 1 / 20],
  ["`mutate`, 700 mutants, tests in a Vitest suite", mutated, "suite.ts", 1 / 20],
  ["`mutate`, 70 mutants, a suite that needs Vitest itself", mutable(root, 5, { mocking: true }), "suite.ts", 1],
] as const) {
  if (!wanted(title)) continue;
  const ours = once(manager(folder, /\d+ killed/, "mutate", spec, "--jobs", "2", "--no-cache"), env);
  compare(title, ours, "StrykerJS", once(stryker(folder), env), most);
}

const ZOD_DIFF = "`diff --no-tests`, zod 3.23.7 to 3.23.8";
if (wanted(ZOD_DIFF) && process.platform === "linux") {
  const pair = manager(installed(root, "zod-3.23.8"), /Changes +none/, "diff", join(PEERS, "zod-3.23.7"), "--no-tests");
  const measured = await withChildren(pair, env);
  print(ZOD_DIFF, shown(measured), "", "", "15 s, 2 GB", verdict(measured.seconds < 15 && measured.megabytes < 2000));
}
const scule = installed(root, "scule");
versus(
  "`diff --no-tests`, scule 1.2.0 to 1.3.0",
  manager(scule, /2 minor/, "diff", join(PEERS, "scule-1.2.0"), "--no-tests"),
  "one `manager --no-suite --no-cache`",
  manager(scule, /Wrote/, "--no-suite", "--no-cache"),
  9,
  4,
);

const churning = busy(root);
versus(
  "tests that keep a core busy, `--jobs 2`",
  manager(churning, /16 passed/, "check", "--jobs", "2"),
  "`--jobs 1`",
  manager(churning, /16 passed/, "check"),
  3,
  1 / 1.6,
);

const EXAMPLES = "all of es-toolkit's examples, `check --doctests --no-cache`";
if (wanted(EXAMPLES)) {
  // Some of the examples are wrong, so both fail.
  const { folder, files } = fencedForDeno(root, "es-toolkit");
  const ours = manager(
    installed(root, "es-toolkit", "examples"),
    /1\d{3} verified/,
    "check",
    "--doctests",
    "--no-cache",
  );
  const argv = [DENO, "test", "--doc", "--no-check", "--cached-only", ...files];
  const peer = once({ argv, cwd: folder, proof: /1\d{3} passed/, status: 1 }, env);
  compare(EXAMPLES, once({ ...ours, status: 1 }, env), "`deno test --doc`", peer, 1 / 3);
}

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
);

versus(
  "`show es-toolkit.chunk`, cached",
  manager(import.meta.dir, /function chunk/, "show", "es-toolkit.chunk"),
  "`manager --version`",
  manager(import.meta.dir, /manager/, "--version"),
  15,
  4,
);

const tested = (passed: number, ...size: number[]) =>
  manager(generated(join(root, `scaled-${++edits}`), ...size), new RegExp(`${passed} passed`), "--no-cache");
const exemplified = (entries: number, examples: number) =>
  manager(
    published(root, entries, examples),
    new RegExp(`${entries * examples * 10} verified`),
    "--no-cache",
    "--doctests",
  );
const SCALES = {
  features: () => [tested(50_000, 100, 100, 5), tested(5000, 100, 10, 5)],
  tests: () => [tested(50_000, 100, 10, 50), tested(5000, 100, 10, 5)],
  files: () => [tested(50_000, 1000, 10, 5), tested(5000, 100, 10, 5)],
  "functions in `mutate`": () =>
    [100, 10].map((files) => manager(mutable(join(root, `${++edits}`), files), /killed/, "mutate", "--no-cache")),
  "entry points": () => [exemplified(500, 1), exemplified(50, 1)],
  examples: () => [exemplified(50, 10), exemplified(50, 1)],
};
for (const [what, commands] of Object.entries(SCALES)) {
  const title = `ten times the ${what}, \`--no-cache\``;
  if (!wanted(title)) continue;
  const [large, small] = inTurn(commands(), 3, env);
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

if (wanted("effect") && process.platform === "linux") {
  const effect = await withChildren(manager(library(root, "effect", "./src"), /Wrote/, "--no-cache"), env);
  print(
    "all of effect, both pages, `--no-cache`, with the compiler's memory",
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
  const toolkit = installed(root, "es-toolkit");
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
