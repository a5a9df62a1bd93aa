import { expect, test } from "bun:test";
import { chmodSync, lstatSync, readdirSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { evict } from "../../src/base/cache.ts";
import { BINARY, Project, SANDBOX, specOf } from "../support/project.ts";

const FILES = {
  "spec.ts": specOf('manage("./a.ts"); spec(".f", page("./a.md"), code`f()`, ({ UT }) => UT() === 1);'),
  "a.ts": "export function f(): number { return 1; }",
  "a.md": "Text.",
  "package.json": "{}",
};
const OLD_PAGE = '<meta name="generator" content="Manager">earlier';
const EARLIER = { "MANUAL.html": OLD_PAGE, "CHART.html": OLD_PAGE };

function expectUntouched(project) {
  expect(project.read("MANUAL.html")).toEqual(OLD_PAGE);
  expect(project.read("CHART.html")).toEqual(OLD_PAGE);
  expect(readdirSync(project.folder).toSorted()).toEqual(Object.keys({ ...FILES, ...EARLIER }).toSorted());
}

test("a write that runs out of room leaves the earlier pages and no other file", async () => {
  const project = new Project({ ...FILES, ...EARLIER });
  const { status, stderr } = await project.exec([
    "bash",
    "-c",
    'trap "" XFSZ; ulimit -f 20; exec "$0" --no-cache --json /dev/null',
    BINARY,
  ]);
  expect(status).toBe(2);
  expect(stderr).toContain("Cannot write");
  expectUntouched(project);
});

test.skipIf(process.platform !== "linux")("a full disk under the last output keeps all the earlier ones", async () => {
  const project = new Project({ ...FILES, ...EARLIER });
  const { status, stderr } = await project.manager("--lcov", "/dev/full");
  expect(status).toBe(2);
  expect(stderr).toContain("no space left");
  expectUntouched(project);
});

test("an unwritable folder is an error", async () => {
  const project = new Project({ ...FILES, ...EARLIER });
  for (const folder of [SANDBOX, dirname(project.folder)]) chmodSync(folder, 0o755);
  chmodSync(project.folder, 0o555);
  const unprivileged = process.getuid() === 0 ? ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] : [];
  const { status, stderr } = await project.exec([...unprivileged, BINARY], { env: { TMPDIR: "/tmp" } });
  chmodSync(project.folder, 0o755);
  expect(status).toBe(2);
  expect(stderr).toMatch(/Cannot write MANUAL.html.*permission denied/);
  expectUntouched(project);
});

test("a kill while the pages are written leaves each one whole", async () => {
  const many = Array.from({ length: 8000 }, (_, n) => `export function f${n}() {}`).join("\n");
  const project = new Project({ ...FILES, ...EARLIER, "a.ts": many });
  const { child, until, done } = project.start([BINARY]);
  await until(
    () => readdirSync(project.folder).some((name) => name.endsWith(".tmp")) || project.read("CHART.html") !== OLD_PAGE,
  );
  child.kill("SIGKILL");
  await done;
  for (const page of Object.keys(EARLIER)) expect(project.read(page)).toMatch(/>earlier$|<\/html>\n$/);
});

test("a spec error leaves the earlier pages", async () => {
  const project = new Project({ ...FILES, ...EARLIER, "a.ts": "export function (" });
  expect((await project.manager()).status).toBe(2);
  expectUntouched(project);
});

test.each([
  ["--user", "spec.ts"],
  ["--dev", "a.ts"],
  ["--json", "package.json"],
  ["--junit", "a.md"],
  ["--lcov", "link"],
  ["--user", "CHART.html"],
  ["--json", "."],
])("%s %s is refused", async (flag, path) => {
  const project = new Project({ ...FILES, ...EARLIER });
  symlinkSync("a.ts", project.path("link"));
  const { status, stderr } = await project.manager(flag, path);
  expect(status).toBe(2);
  expect(stderr).toContain("The output");
  for (const [file, text] of Object.entries({ ...FILES, ...EARLIER })) expect(project.read(file)).toBe(text);
});

test("an output that is a link is written through it", async () => {
  const project = new Project({ ...FILES, "site/index.html": OLD_PAGE });
  symlinkSync("site/index.html", project.path("MANUAL.html"));
  await project.manager();
  expect(lstatSync(project.path("MANUAL.html")).isSymbolicLink()).toBe(true);
  expect(project.read("site/index.html")).toContain("</html>");
});

test("the cache follows content, keeps no outcome, and is harmless when shared, corrupt or unwritable", async () => {
  const project = new Project(FILES);
  const cache = project.path("../cache");
  const run = async (folder = cache, ...args) =>
    (await project.exec([BINARY, ...args], { env: { MANAGER_CACHE_DIR: folder } })).status;
  expect(await run(cache, "--no-cache")).toBe(0);
  expect(project.has("../cache")).toBe(false);
  const manual = project.read("MANUAL.html");
  expect(await Promise.all([run(), run(), run(), run()])).toEqual([0, 0, 0, 0]);
  expect(await run()).toBe(0);
  expect(project.read("MANUAL.html")).toEqual(manual);
  expect(readdirSync(cache).length).toBe(3);
  for (const name of readdirSync(cache))
    writeFileSync(join(cache, name), project.read(`../cache/${name}`).replaceAll("f", "g"));
  expect(await run()).toBe(0);
  expect(await run(project.path("a.md/cache"))).toBe(0);
  expect(project.read("MANUAL.html")).toEqual(manual);
  project.write({ "a.ts": FILES["a.ts"].replace("1", "2") });
  expect(await run()).toBe(1);
});

test("the cache drops its oldest packs, and nothing that is not its own", () => {
  const project = new Project({ "a.load.pack": "", "b.load.pack": "", "notes.txt": "" });
  utimesSync(project.path("a.load.pack"), 1, 1);
  evict(project.folder, 300_000);
  expect(readdirSync(project.folder).toSorted()).toEqual(["b.load.pack", "notes.txt"]);
});
