// Runs dist/manager on pinned npm packages, and compares the results with expected.json.
//   bun run corpus [name…]            compares
//   bun run corpus --update [name…]   stores today's results, and keeps the labels of failures that are still there
// The packages are installed outside the checkout, without their scripts. Their own test suites are not run, and
// Manager refuses every request that an example makes.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MANAGER = join(import.meta.dir, "../../dist/manager");
const EXPECTED = join(import.meta.dir, "expected.json");
const FOLDER = process.env.MANAGER_CORPUS_DIR ?? join(tmpdir(), "manager-corpus");
const STATES = ["verified", "ran", "not-run", "failed"];

/** Installs a package in a folder of its own, and returns the package's folder. */
function install(name, version) {
  const folder = join(FOLDER, `${name.replace("/", "+")}@${version}`);
  const installed = join(folder, "node_modules", name);
  if (existsSync(installed)) return installed;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ dependencies: { [name]: version } }));
  const { success, stderr } = Bun.spawnSync([process.execPath, "install", "--ignore-scripts"], { cwd: folder });
  if (!success) throw new Error(`${name} cannot be installed:\n${stderr}`);
  return installed;
}

function resultOf(name, { version, failures: labels = {} }) {
  const cwd = install(name, version);
  const file = join(FOLDER, "report.json");
  const { exitCode, stderr } = Bun.spawnSync([MANAGER, "check", "--doctests", "--no-suite", "--json", file], { cwd });
  if (exitCode !== 0 && exitCode !== 1) throw new Error(`Manager cannot run on ${name}:\n${stderr}`);
  const { features, examples, findings } = JSON.parse(readFileSync(file, "utf8"));
  const ways = features.flatMap((feature) => feature.exports);
  const failed = examples.filter(({ status }) => status === "failed");
  const places = failed.map(({ location }) => `${location.file}:${location.line}`);
  return {
    version,
    exports: ways.length,
    mainExports: ways
      .flatMap((way) => (way.from === name ? way.name : []))
      .toSorted()
      .join(" "),
    examples: Object.fromEntries(STATES.map((state) => [state, examples.filter((one) => one.status === state).length])),
    badDocs: findings.filter(({ code }) => code === "bad-doc").length,
    failures: Object.fromEntries(places.toSorted().map((place) => [place, labels[place] ?? "unlabelled"])),
  };
}

function differences(was, now) {
  const lacking = (a, b) => [...new Set(a).difference(new Set(b))];
  const [before, after] = [was, now].map(({ mainExports = "" }) => mainExports.split(" "));
  const [failed, failing] = [was, now].map(({ failures = {} }) => Object.keys(failures));
  return [
    ...["exports", "badDocs"].flatMap((key) => (was[key] === now[key] ? [] : `${key}: ${was[key]} → ${now[key]}`)),
    ...STATES.flatMap((state) => {
      const [a, b] = [was.examples?.[state], now.examples[state]];
      return a === b ? [] : `${state}: ${a} → ${b}`;
    }),
    ...lacking(before, after).map((name) => `no longer exported: ${name}`),
    ...lacking(after, before).map((name) => `newly exported: ${name}`),
    ...lacking(failed, failing).map((place) => `no longer fails: ${place} (${was.failures[place]})`),
    ...lacking(failing, failed).map((place) => `newly fails: ${place}`),
  ];
}

const words = process.argv.slice(2);
const updating = words.includes("--update");
const chosen = words.filter((word) => word !== "--update");
const stored = JSON.parse(readFileSync(EXPECTED, "utf8"));
const unknown = chosen.filter((name) => !stored.packages[name]);
if (unknown.length > 0) throw new Error(`Not in the corpus: ${unknown.join(", ")}. Add its version to expected.json.`);

const labels = [];
let changed = 0;
for (const name of chosen.length > 0 ? chosen : Object.keys(stored.packages)) {
  const now = resultOf(name, stored.packages[name]);
  const found = differences(stored.packages[name], now);
  console.log([`${found.length > 0 ? "CHANGED" : "same   "} ${name}`, ...found.slice(0, 20)].join("\n    "));
  changed += Number(found.length > 0);
  labels.push(...Object.values(now.failures));
  stored.packages[name] = now;
}
const count = (label) => labels.filter((one) => one === label).length;
console.log(
  `${count("true error")} true errors, ${count("false alarm")} false alarms, ${count("unlabelled")} unlabelled`,
);
if (updating) writeFileSync(EXPECTED, `${JSON.stringify(stored, null, 2)}\n`);
process.exit(changed > 0 && !updating ? 1 : 0);
