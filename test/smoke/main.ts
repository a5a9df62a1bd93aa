// Shows that an executable works on the system where this runs: bun test/smoke/main.ts dist/manager
// It needs no installed package, so the executable can also be its Bun: BUN_BE_BUN=1 dist/manager test/smoke/main.ts dist/manager
import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

if (process.argv.length !== 3) {
  console.error("Give the path of one executable: bun test/smoke/main.ts dist/manager");
  process.exit(2);
}
const executable = resolve(process.argv[2]);
const scratch = mkdtempSync(join(tmpdir(), "manager smoke "));
const { BUN_BE_BUN: _, ...inherited } = process.env;
const env = { ...inherited, MANAGER_CACHE_DIR: join(scratch, "cache"), GITHUB_ACTIONS: "" };

function project(name, files) {
  const folder = join(scratch, name);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** The JSON report of a command, which has to end with `status`. */
function reportOf(cwd, args, status) {
  const file = `${cwd}.json`;

  const { exitCode, stdout, stderr } = Bun.spawnSync([executable, ...args, "--json", file], { cwd, env });
  assert.equal(exitCode, status, `manager ${args.join(" ")} exited with ${exitCode}:\n${stdout}${stderr}`);
  return JSON.parse(readFileSync(file, "utf8"));
}

const library = (code, version = "1.0.0") => ({
  "package.json": JSON.stringify({ name: "pantry", version, type: "module", exports: "./src/index.ts" }),
  "src/index.ts": code,
});

const CHECKS = {
  tutorial() {
    const folder = join(scratch, "tutorial");
    cpSync(join(import.meta.dir, "../../examples/tutorial/spec.ts"), join(folder, "spec.ts"));
    const { findings, features } = reportOf(folder, [], 0);
    assert.deepEqual(findings, []);
    assert.deepEqual(
      features[0].benchmarks.map(({ results }) => results.length),
      [3, 3],
    );
    assert.match(readFileSync(join(folder, "MANUAL.html"), "utf8"), /Order does not matter/);
    assert.match(readFileSync(join(folder, "CHART.html"), "utf8"), /sameCounts__tally/);
  },

  inference() {
    const folder = project("inference", library("export const words = (text: string) => text.split(' ');"));
    const { features } = reportOf(folder, [], 0);
    assert.match(JSON.stringify(features[0].items), /string\[\]/);
  },

  examples() {
    const comment = (result) => `/** Doubles.\n * @example\n * double(2); // => ${result}\n */`;
    const codeWith = (result) =>
      library(`${comment(result)}\nexport function double(n: number): number { return n * 2; }`);
    reportOf(project("true example", codeWith(4)), ["check", "--doctests"], 0);
    const { findings } = reportOf(project("false example", codeWith(5)), ["check", "--doctests"], 1);
    assert.deepEqual(
      findings.filter(({ fails }) => fails).map(({ code }) => code),
      ["bug"],
    );
  },

  mutate() {
    const folder = project("mutate", {
      ...library("export function isAdult(age: number): boolean { return age >= 18; }"),
      "spec.ts": `import { manage, spec } from "manager";
        import * as pantry from "./src/index.ts";
        manage("./src");
        spec(pantry, ".isAdult", "Tells.", ({ UT }) => UT(30) === true, ({ UT }) => UT(3) === false);`,
    });
    const { mutants } = reportOf(folder, ["mutate"], 0);
    assert.deepEqual(
      mutants.filter(({ status }) => status !== "killed").map(({ replacement }) => replacement),
      ["age > 18"],
    );
  },

  diff() {
    const grams = (units) => `export function grams(unit: ${units}): string { return unit; }`;
    project("old", library(grams(`"kg" | "oz"`)));
    const folder = project("new", library(grams(`"kg"`), "1.1.0"));
    const { changes } = reportOf(folder, ["diff", "../old"], 1);
    assert.deepEqual(
      changes.map(({ level, path }) => `${level} ${path}`),
      ["major grams"],
    );
  },

  "a suite's command with quotes"() {
    const command = `"${executable}" "write report.js"`;
    const folder = project("suite", {
      "write report.js": `require("fs").writeFileSync(__dirname + "/junit.xml", '<testsuite><testcase name="adds"/></testsuite>');`,
      "spec.ts": `import { suite } from "manager";
        suite({ command: ${JSON.stringify(`${process.platform === "win32" ? "set BUN_BE_BUN=1&&" : "BUN_BE_BUN=1"} ${command}`)}, junit: "junit.xml" });`,
    });
    assert.equal(reportOf(folder, ["check"], 0).suites[0].passed, 1);
  },
};

for (const [name, check] of Object.entries(CHECKS)) {
  try {
    check();
    console.log(`passed  ${name}`);
  } catch (error) {
    console.log(`FAILED  ${name}\n${error.message}`);
    process.exitCode = 1;
  }
}
try {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
} catch (error) {
  console.log(`${scratch} is left behind: ${error.message}`);
}
