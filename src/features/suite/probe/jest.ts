import Module from "node:module";
import { join, relative } from "node:path";
import { FILES, filesLeftOut, Recording, type ProbeRequest } from "./record.ts";

/** The fields of Jest's resolved configuration that the probe reads. */
interface GlobalConfig {
  reporters?: unknown[];
  collectCoverage: boolean;
  coverageDirectory: string;
  coverageReporters: unknown[];
  rootDir: string;
}

interface Configs {
  globalConfig: GlobalConfig;
  configs: { testPathIgnorePatterns?: string[] }[];
}

type Load = (request: string, parent: { filename?: string } | null, ...rest: unknown[]) => object;

/** Waits for Jest's core to read its configuration. That happens whichever command has started Jest. */
export function joinJestWhenItStarts(request: ProbeRequest): void {
  const loader = Module as unknown as { _load: Load };
  const load = loader._load;
  let joined = false;
  loader._load = function (this: unknown, name, parent, ...rest): object {
    const loaded = load.call(this, name, parent, ...rest);
    if (name !== "jest-config" || !/@jest[\\/]core[\\/]/.test(parent?.filename ?? "")) return loaded;
    const original = (loaded as { readConfigs(...args: unknown[]): Promise<Configs> }).readConfigs;
    const readConfigs = async (...args: unknown[]): Promise<Configs> => {
      const configs = await original(...args);
      if (joined) return configs;
      joined = true;
      return withRecording(configs, request);
    };
    return { ...loaded, readConfigs };
  };
}

function withRecording({ globalConfig, configs, ...rest }: Configs, request: ProbeRequest): Configs {
  const recording = new Recording(request, "jest");
  recording.record.folder = globalConfig.rootDir;
  const ownReporter = [join(request.home, FILES.jestReporter), { file: recording.path("cases") }];
  const coverage = request.coverage ? coverageOptions(globalConfig, recording) : {};
  const inProjects = recording.record.addedCoverage ? { collectCoverage: true, coverageProvider: "v8" } : {};
  const leftOut = filesLeftOut(request).map((file) => `^${file.replace(/[^\w/]/g, "\\$&")}$`);
  return {
    ...rest,
    configs: configs.map(({ testPathIgnorePatterns = [], ...project }) =>
      Object.freeze({ ...project, ...inProjects, testPathIgnorePatterns: [...testPathIgnorePatterns, ...leftOut] }),
    ),
    globalConfig: Object.freeze({
      ...globalConfig,
      ...coverage,
      ...(leftOut.length > 0 && { coverageThreshold: undefined }),
      reporters: [...(globalConfig.reporters ?? [["default", {}]]), ownReporter],
      watch: false,
      watchAll: false,
    }),
  };
}

function coverageOptions(config: GlobalConfig, recording: Recording): object {
  if (config.collectCoverage) {
    const file = relative(config.coverageDirectory, recording.path("lcov"));
    return { coverageReporters: [...config.coverageReporters, ["lcovonly", { file }]] };
  }
  recording.record.addedCoverage = true;
  return {
    collectCoverage: true,
    // V8 counts without changing the code, so a test that reads a function's text still passes.
    coverageProvider: "v8",
    collectCoverageFrom: [],
    coverageDirectory: recording.folder.path,
    coverageReporters: ["lcovonly"],
    coverageThreshold: undefined,
  };
}
