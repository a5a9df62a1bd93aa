import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { once } from "./once.ts";

export const CHECKOUT = join(import.meta.dir, "../..");
/** test/main.ts makes one sandbox for all its processes, with the executable in it. A plain `bun test` makes its own. */
const SHARED_SANDBOX = process.env.MANAGER_TEST_SANDBOX;
export const SANDBOX = SHARED_SANDBOX ?? realpathSync(mkdtempSync(join(tmpdir(), "manager-test-")));
export const BINARY = join(SANDBOX, "manager");

if (!SHARED_SANDBOX) globalThis.sandbox = SANDBOX;

/** The executable is built outside the checkout, when a test first starts a command. */
export const build = once(() => {
  if (SHARED_SANDBOX) return;
  const { success, stderr } = Bun.spawnSync([process.execPath, join(CHECKOUT, "build.ts"), "--outdir", SANDBOX]);
  if (!success) throw new Error(`The executable cannot be built:\n${stderr}`);
});

/** Every command is killed past these. They catch a hang or a leak, and measure no speed. */
const TIME_CAP_MS = 90_000;
const MEMORY_CAP = 1500 * 2 ** 20;

const API =
  "spec, manage, config, example, each, setup, teardown, eq, raises, throws, succeeds, expr, error, value, code, image, page, dev, hide, move, coda, packageJson";

/** A spec's text, with all of the API imported on its first line. */
export const specOf = (body) => `import { ${API} } from "manager"; ${body}`;

export const ENVIRONMENT = {
  PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
  HOME: SANDBOX,
  TMPDIR: SANDBOX,
  MANAGER_CACHE_DIR: join(SANDBOX, "cache"),
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.com",
};

/** On Linux a child's own figure at exit is never below its parent's, so there it is read while the child runs. */
function peakBytes(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) * 1024;
  } catch {
    return 0;
  }
}

/** A scratch project in a folder of its own. */
export class Project {
  constructor(files = {}, name = "project") {
    this.folder = join(mkdtempSync(join(SANDBOX, "p-")), name);
    mkdirSync(this.folder);
    this.write(files);
  }

  path(file) {
    return join(this.folder, file);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(file)), { recursive: true });
      writeFileSync(this.path(file), content);
    }
    return this;
  }

  /** Copies a file or a folder of the checkout. */
  copy(from, to = ".") {
    cpSync(join(CHECKOUT, from), this.path(to), {
      recursive: true,
      dereference: true,
      filter: (file) => !/(MANUAL|CHART)\.html$/.test(file),
    });
    return this;
  }

  /** Gives the project the checkout's packages. */
  linkPackages() {
    symlinkSync(join(CHECKOUT, "node_modules"), this.path("node_modules"));
    return this;
  }

  read(file) {
    return readFileSync(this.path(file), "utf8");
  }

  has(file) {
    return existsSync(this.path(file));
  }

  /** Starts a command. `until` waits for a text in its output, and `done` for its end. */
  start(command, { env = {}, cwd = ".", terminal = false } = {}) {
    build();
    const seen = { stdout: "", stderr: "" };
    const streams = terminal
      ? { terminal: { cols: 60, rows: 12, data: (_, bytes) => (seen.stdout += Buffer.from(bytes)) } }
      : { stdout: "pipe", stderr: "pipe" };
    const child = Bun.spawn(command, {
      cwd: this.path(cwd),
      env: { ...ENVIRONMENT, ...env },
      timeout: TIME_CAP_MS,
      killSignal: "SIGKILL",
      ...streams,
    });
    let peak = 0;
    const guard = setInterval(() => {
      peak = Math.max(peak, peakBytes(child.pid));
      if (peak > MEMORY_CAP) child.kill("SIGKILL");
    }, 20);
    const collect = async (name) => {
      for await (const text of child[name].pipeThrough(new TextDecoderStream())) seen[name] += text;
    };
    const done = Promise.all([
      child.exited,
      ...(terminal ? [child.exited.then(() => Bun.sleep(100))] : [collect("stdout"), collect("stderr")]),
    ]).then(() => {
      clearInterval(guard);
      return {
        status: child.exitCode,
        ...seen,
        output: seen.stdout + seen.stderr,
        memory: peak || child.resourceUsage().maxRSS,
      };
    });
    const until = async (wanted) => {
      for (;;) {
        const ended = Bun.peek.status(done) !== "pending";
        const found = typeof wanted === "function" ? wanted() : (seen.stdout + seen.stderr).match(wanted);
        if (found) return found;
        if (ended) throw new Error(`It ended without ${wanted}:\n${seen.stdout}${seen.stderr}`);
        await Bun.sleep(10);
      }
    };
    return { child, done, until };
  }

  exec(command, options) {
    return this.start(command, options).done;
  }

  manager(...args) {
    return this.exec([BINARY, ...args]);
  }

  /** Runs the command, and gives its report with it. */
  async report(...args) {
    const result = await this.manager(...args, "--json", "report.json");
    if (result.status !== 0 && result.status !== 1)
      throw new Error(`Manager ended with ${result.status}:\n${result.output}`);
    return { ...readableReport(JSON.parse(this.read("report.json"))), ...result };
  }
}

/** A report, with functions that look things up in it. */
export function readableReport(report) {
  const feature = (path) => report.features.find((one) => one.path === path);
  return {
    ...report,
    feature,
    outcomes: (path) => feature(path).tests.map(({ outcome }) => outcome),
    found: (code) => report.findings.filter((finding) => finding.code === code),
    paths: (visibility = "public") =>
      report.features
        .filter((one) => one.visibility === visibility)
        .map(({ path }) => path)
        .toSorted(),
  };
}

/** The report of `manager check` on a spec and its files. */
export function check(body, files = {}, ...args) {
  return new Project({ "spec.ts": specOf(body), ...files }).report("check", ...args);
}

/** The report of a spec that only lists the first of the files. */
export function listing(files) {
  return check(`manage("./${Object.keys(files)[0]}");`, files);
}
