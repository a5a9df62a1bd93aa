import { dirname, join } from "node:path";
import type { RunnerName } from "../model/suite.ts";
import { entryType, findUp, readManifest, relativePath } from "../source/paths.ts";
import { readText } from "../source/text.ts";

export interface Wanted {
  /** Where it runs. */
  folder: string;
  /** An empty folder for its reports. */
  out: string;
  coverage: boolean;
  /** Manager's own specs, which are not its to run. */
  specFiles: string[];
}

export interface Invocation {
  command: string[];
  env?: Record<string, string>;
  /** JUnit XML, or Jest's JSON. */
  results: string;
  lcov: string | undefined;
  note?: string | undefined;
}

/** How to start a runner so that it writes its reports, or what to do as it is not there. */
export function invocationOf(runner: RunnerName, wanted: Wanted): Invocation | string {
  const { folder, out, coverage, specFiles } = wanted;
  const [junit, lcov] = [join(out, "junit.xml"), coverage ? join(out, "coverage/lcov.info") : undefined];
  const specs = specFiles.map((file) => relativePath(folder, file).replace(/[*?[\]{}()!]/g, "\\$&"));
  const node = Bun.which("node", { PATH: process.env.PATH ?? "" });
  if (runner === "bun") {
    const ignored = [...ignoredByBunfig(folder), ...specs].map((glob) => `--path-ignore-patterns=${glob}`);
    const counting = lcov ? ["--coverage", "--coverage-reporter=lcov", `--coverage-dir=${dirname(lcov)}`] : [];
    const command = [
      process.execPath,
      "test",
      "--reporter=junit",
      `--reporter-outfile=${junit}`,
      ...ignored,
      ...counting,
    ];
    return { command, env: { BUN_BE_BUN: "1" }, results: junit, lcov };
  }
  if (!node) return "It needs Node, which is not on the PATH. Install that.";
  if (runner === "node") {
    const own = lcov && join(out, "lcov.info");
    const reporter = (name: string, file: string): string[] => [
      `--test-reporter=${name}`,
      `--test-reporter-destination=${file}`,
    ];
    const counting = own ? ["--experimental-test-coverage", ...reporter("lcov", own)] : [];
    return { command: [node, "--test", ...reporter("junit", junit), ...counting], results: junit, lcov: own };
  }
  const script = scriptOf(runner, folder);
  if (!script)
    return `It is not installed. Install the project's packages, or run \`npm install --save-dev ${runner}\`.`;
  if (runner === "jest") {
    const results = join(out, "jest.json");
    const counting = lcov ? ["--coverage", "--coverageReporters=lcovonly", `--coverageDirectory=${dirname(lcov)}`] : [];
    const command = [node, script, "--ci", "--json", "--testLocationInResults", `--outputFile=${results}`, ...counting];
    return { command, results, lcov };
  }
  const provider = ["v8", "istanbul"].find((name) =>
    findUp(folder, `node_modules/@vitest/coverage-${name}/package.json`),
  );
  const counting =
    lcov && provider
      ? ["enabled", "reportOnFailure", `provider=${provider}`, "reporter=lcovonly", `reportsDirectory=${dirname(lcov)}`]
      : ["enabled=false"];
  return {
    command: [
      node,
      script,
      "run",
      "--reporter=junit",
      `--outputFile.junit=${junit}`,
      ...specs.map((glob) => `--exclude=${glob}`),
      ...counting.map((option) => `--coverage.${option}`),
    ],
    results: junit,
    lcov: provider && lcov,
    note:
      lcov && !provider ? "The coverage of vitest is not counted. For that, install @vitest/coverage-v8." : undefined,
  };
}

function scriptOf(name: string, folder: string): string | undefined {
  const manifest = findUp(folder, `node_modules/${name}/package.json`);
  const bin: unknown = manifest && readManifest(manifest).bin;
  const path: unknown = typeof bin === "object" && bin ? Reflect.get(bin, name) : bin;
  return typeof path === "string" ? join(dirname(manifest!), path) : undefined;
}

/** The flag would replace these. */
function ignoredByBunfig(folder: string): string[] {
  const file = join(folder, "bunfig.toml");
  try {
    const settings = (entryType(file) ? Bun.TOML.parse(readText(file)) : {}) as {
      test?: { pathIgnorePatterns?: string[] };
    };
    return [settings.test?.pathIgnorePatterns ?? []].flat();
  } catch {
    return []; // Bun says what is wrong with it.
  }
}
