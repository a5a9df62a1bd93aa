// Changes the stated results of a seeded sample of verified examples, in a copy of a project, and counts those that
// still pass: `bun test/bench/falsify.ts FOLDER`. It runs the project's examples. It also counts the examples whose
// comments seem to state a literal, by a pattern of its own, and how many of those were compared.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";

const SAMPLE = 200;
const STATED =
  /(?<![^\s;)])\/\/\s*(?:(?:=>|->|→|(?:returns?|outputs?|results?|logs?)\b(?: will be| is)?:?|[\w.]+ (?:will be|is))\s*)?(?=[-\d'"[{]|true\b|false\b|null\b|undefined\b|NaN\b|(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) )/i;
const CHANGES = [
  [
    /(?<![\w.])\d+(?=n?(?![\w.]))|(?<=\.)\d/,
    (digits) =>
      String(Number(digits) + 1)
        .slice(-digits.length)
        .padStart(digits.length, "0"),
  ],
  [/\btrue\b|\bfalse\b/, (word) => String(word !== "true")],
  [/\b(?:null|undefined|NaN|Infinity)\b/, () => "7"],
  [/['"]/, (quote) => `${quote}q`],
  [/\[/, () => "[7, "],
  [/\{/, () => "{ q: 7, "],
];

const source = resolve(process.argv[2]);
const folder = mkdtempSync(join(tmpdir(), "manager-falsify-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
cpSync(source, folder, { recursive: true, filter: (path) => ![".git", "node_modules"].includes(basename(path)) });
if (existsSync(join(source, "node_modules"))) symlinkSync(join(source, "node_modules"), join(folder, "node_modules"));

function run() {
  Bun.spawnSync(
    [join(import.meta.dir, "../../dist/manager"), "check", "--doctests", "--no-infer", "--json", "r.json"],
    { cwd: folder },
  );
  return JSON.parse(readFileSync(join(folder, "r.json"), "utf8"));
}

const before = run();
const tests = [...before.features, ...before.sections].flatMap((topic) => topic.tests);
const linesOf = (file) => readFileSync(join(folder, file), "utf8").split("\n");
const textOf = ({ file, line }) =>
  tests.find(({ location }) => location.file === file && location.line === line)?.expression ?? "";
const stating = before.examples.filter(({ location }) => STATED.test(textOf(location)));
const uncompared = stating.filter(({ status, reason }) => status === "ran" && !reason?.includes("clock"));
const unsteady = stating.filter(({ reason }) => reason?.includes("clock"));

const rank = ({ location }) => Bun.hash(JSON.stringify(location), 7);
const sample = stating
  .filter(({ status }) => status === "verified")
  .toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1))
  .slice(0, SAMPLE);
for (const { location } of sample) {
  const lines = linesOf(location.file);
  for (let at = location.line - 1; at < location.line - 1 + textOf(location).split("\n").length; at++) {
    const found = STATED.exec(lines[at]);
    const from = found && found.index + found[0].length;
    const change = found && CHANGES.find(([pattern]) => pattern.test(lines[at].slice(from)));
    if (change) lines[at] = lines[at].slice(0, from) + lines[at].slice(from).replace(...change);
  }
  writeFileSync(join(folder, location.file), lines.join("\n"));
}
const after = run().examples;
const survivors = sample.filter((example) => after[before.examples.indexOf(example)].status !== "failed");

const count = (wanted) => `${before.examples.filter(({ status }) => status === wanted).length} ${wanted}`;
console.log(`${basename(source)}: ${["verified", "ran", "not-run", "failed"].map(count).join(", ")}`);
console.log(
  `  of ${stating.length} that ran and seem to state a literal, ${uncompared.length} were not compared, and ${unsteady.length} rest on the clock or chance`,
);
console.log(`  of ${sample.length} falsified, ${survivors.length} did not fail`);
for (const [what, all] of Object.entries({ uncompared, survivors }))
  for (const { location } of all.slice(0, 30)) console.log(`  ${what}: ${location.file}:${location.line}`);
process.exit(survivors.length > 0 ? 1 : 0);
