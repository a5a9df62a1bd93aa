import { copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { relativePath } from "../../../base/paths.ts";
import { plural } from "../../../base/text.ts";
import type { Change } from "../../../model/diff.ts";
import type { SuiteCase, SuiteResult } from "../../../model/suite.ts";
import type { Ran } from "../../../pipeline/judge.ts";
import { launchEnvironment } from "../../../run/supervise/test-environment.ts";
import { runSuite } from "../../suite/run.ts";
import type { Library } from "./library.ts";
import type { Compared } from "./spec.ts";

const TEST_FILE = /(?:^|\/)(?:tests?|specs?|fixtures?|__\w+__)(?:\/|\.\w+$)|[._-](?:test|spec|test-d)\.\w+$|\.snap$/;
/** These say how the base's tests are run, and so stay the base's. */
const SETTINGS = /(?:^|\/)(?:package\.json|(?:vitest|jest|ava)\.[\w.]+|\.mocharc[\w.]*|bunfig\.toml)$/;

/** Puts today's code into the copy of the base, and leaves that its own tests. The copy is of no use afterwards. */
export function layTodayOver(
  { base, today }: { base: string; today: string },
  library: Library,
  { outline }: Ran,
): void {
  const specs = new Set(outline.spec.specFiles);
  const own = new Set([...library.files].map(({ path }) => path));
  // A file that today's release lacks must not answer for it.
  for (const file of library.files) if (!library.twinOf(file)) rmSync(file.path);
  for (const path of filesIn(today)) {
    const [name, target] = [relativePath(today, path), join(base, relative(today, path))];
    if (!own.has(target) && (TEST_FILE.test(name) || SETTINGS.test(name) || specs.has(target))) continue;
    mkdirSync(dirname(target), { recursive: true });
    rmSync(target, { force: true, recursive: true });
    copyFileSync(path, target);
  }
  for (const [file, entry] of library.entries) {
    if (!entry || library.twinOf(file) === entry) continue;
    const specifier = JSON.stringify(`./${relativePath(dirname(file.path), join(base, relative(today, entry)))}`);
    const forDefault = file.facts.exports.some(({ name }) => name === "default")
      ? `export { default } from ${specifier};`
      : "";
    writeFileSync(
      file.path,
      file.facts.isModule ? `export * from ${specifier}; ${forDefault}` : `module.exports = require(${specifier});`,
    );
  }
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (["node_modules", ".git"].includes(entry.name)) return [];
    if (entry.isDirectory()) return filesIn(join(folder, entry.name));
    return entry.isFile() ? [join(folder, entry.name)] : [];
  });
}

/** How much each test file of the base's suites imports that is public. Call it before today's code is laid over. */
export function exposuresOf({ results }: Ran, library: Library): Map<string, ReturnType<Library["exposureOf"]>> {
  const files = new Set((results.suites ?? []).flatMap(({ cases }) => cases.flatMap(({ file }) => file ?? [])));
  return new Map([...files].map((file) => [file, library.exposureOf(file)]));
}

/** Runs a suite again, now that today's code is in its folder. `name` is the package's. */
export async function compareSuite(
  ran: Ran,
  before: SuiteResult,
  exposures: ReturnType<typeof exposuresOf>,
  name: string,
): Promise<Compared> {
  const { spec } = ran.outline;
  const all = before.tap ?? before.cases;
  const passed = all.filter(({ state, file }) => state === "passed" && exposures.get(file!) !== "private");
  const failed = all.filter(({ state }) => state === "failed");
  const notRun = failed.map((one) => `${one.name || before.name}: It fails on the base.`);
  if (before.fault) notRun.push(`${before.name}: ${before.fault.split("\n", 1)[0]}`);
  if (passed.length === 0) return { changes: [], compared: 0, notRun };

  const env = { ...launchEnvironment(), MANAGER_SUITE_OF: ran.settings.specFile };
  const after = await runSuite(spec.suites[before.number!]!, { specFiles: spec.specFiles, coverage: false, env });
  const keyOf = (one: SuiteCase): string => `${one.file}\n${one.name}`;
  const now = Map.groupBy("cases" in after ? (after.tap ?? after.cases) : [], keyOf);
  const changes: Change[] = [];
  const missing: SuiteCase[] = [];
  for (const old of passed) {
    const current =
      now.get(keyOf(old))?.shift() ??
      now
        .values()
        .find(([one]) => one?.name === old.name && one.state === "failed")
        ?.shift();
    if (!current || current.state === "skipped") missing.push(old);
    else if (current.state === "failed") changes.push(changeOf(current, before, exposures.get(old.file!), name));
  }
  for (const [file, cases] of Map.groupBy(missing, (one) => one.file))
    notRun.push(
      `${plural(cases.length, "test")} of ${file ? ran.outline.relative(file) : before.name}: They did not run on today's code.`,
    );
  return { changes, compared: passed.length - missing.length, notRun };
}

function changeOf(
  { name, file, line = 1, text }: SuiteCase,
  suite: SuiteResult,
  exposure: string | undefined,
  from: string,
): Change {
  const doubts: Record<string, string> = {
    mixed: " Its file imports private code too, so it may test no promise.",
    none: " Its file imports nothing from the library, so it may test no promise.",
  };
  const doubt = doubts[exposure ?? ""] ?? "";
  const what = name ? `A test of the base fails now: ${name}.` : `The base's ${suite.name} fails now.`;
  return {
    from,
    path: "",
    kind: "behaviour",
    level: doubt ? "unknown" : "major",
    message: `${what}${doubt}\n${text}`.trim(),
    location: file ? { file, line } : null,
  };
}
