import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { serialize } from "node:v8";
import manifest from "./package.json" with { type: "json" };
import { browserScript, themeFiles } from "./src/output/html/themes.ts";
import { type Embedded, fingerprint } from "./src/base/build.ts";
import { probeFiles } from "./src/features/suite/install-probe.ts";

/** For each target: the npm packages with Bun's runtime and with oxc's native bindings. TypeScript's is named like those. */
const TARGETS: Record<string, { runtime: string; binding: string }> = {
  "linux-x64": { runtime: "linux-x64", binding: "linux-x64-gnu" },
  "linux-x64-musl": { runtime: "linux-x64-musl", binding: "linux-x64-musl" },
  "linux-arm64": { runtime: "linux-aarch64", binding: "linux-arm64-gnu" },
  "darwin-x64": { runtime: "darwin-x64", binding: "darwin-x64" },
  "darwin-arm64": { runtime: "darwin-aarch64", binding: "darwin-arm64" },
  "windows-x64": { runtime: "windows-x64", binding: "win32-x64-msvc" },
  "windows-arm64": { runtime: "windows-aarch64", binding: "win32-arm64-msvc" },
};
const ROOT = import.meta.dir;
const scratch = mkdtempSync(join(tmpdir(), "manager-build-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Some dependencies find their files at run time, which an executable has no node_modules for. */
function embedding(packages: string, platform: string, compiler: string): Bun.BunPlugin {
  const text = (file: string): string => readFileSync(file, "utf8");
  return {
    name: "embed",
    setup(build): void {
      build.onLoad({ filter: /oxc-parser[\\/]src-js[\\/]index\.js$/ }, () => ({
        loader: "js",
        contents: `import { wrap } from "./wrap.js";
          export { default as visitorKeys } from "./generated/visit/keys.js";
          const binding = require(${JSON.stringify(bindingIn(packages, "parser", platform))});
          export const parseSync = (file, text, options) => wrap(binding.parseSync(file, text, options));`,
      }));
      build.onLoad({ filter: /oxc-resolver[\\/]index\.js$/ }, () => ({
        loader: "js",
        contents: `module.exports = require(${JSON.stringify(bindingIn(packages, "resolver", platform))});`,
      }));
      build.onLoad({ filter: /src[\\/]analyze[\\/]types[\\/]packed\.ts$/ }, () => ({
        loader: "js",
        contents: `import path from ${JSON.stringify(compiler)} with { type: "file" }; export const packedCompiler = path;`,
      }));
      build.onLoad({ filter: /dictionary-en[\\/]index\.js$/ }, ({ path }) => {
        const part = (name: string): string =>
          `${name}: Buffer.from(${JSON.stringify(text(join(dirname(path), `index.${name}`)))})`;
        return { loader: "js", contents: `export default { ${part("aff")}, ${part("dic")} };` };
      });
    },
  };
}

/** `linux-x64` of `linux-x64-gnu`. */
function systemOf(platform: string): string {
  return platform.split("-", 2).join("-");
}

/** Packs TypeScript's native compiler with its `lib.*.d.ts` and its licence, and gives the file. */
function packCompiler(packages: string, system: string): string {
  const home = join(packages, `node_modules/@typescript/typescript-${system}`);
  const paths = [
    ...readdirSync(join(home, "lib"))
      .toSorted()
      .map((name) => `lib/${name}`),
    "LICENSE",
    "NOTICE.txt",
  ];
  const files = paths.map((path) => [basename(path), readFileSync(join(home, path))]);
  const file = join(scratch, `typescript-${system}.pack`);
  writeFileSync(file, Bun.zstdCompressSync(serialize(files), { level: 6 }));
  return file;
}

/** `packages` is the folder whose node_modules has the native packages for `platform`. */
async function compile(
  outfile: string,
  packages: string,
  platform: string,
  cross?: { target: string; executablePath: string },
): Promise<void> {
  const system = systemOf(platform);
  const embedded: Embedded = {
    compiler: `typescript-${manifest.dependencies.typescript}-${system}`,
    fingerprint: fingerprint(),
    worker: "./worker/main.ts",
    assets: {
      script: await browserScript(),
      probe: await probeFiles(),
      themes: themeFiles(),
      types: readFileSync(join(ROOT, "src/api.d.ts"), "utf8"),
    },
  };
  await Bun.build({
    entrypoints: [join(ROOT, "src/cli/main.ts"), join(ROOT, "src/worker/main.ts")],
    root: join(ROOT, "src"),
    format: "esm",
    bytecode: true,
    splitting: true,
    minify: true,
    define: { MANAGER_EMBEDDED: JSON.stringify(embedded) },
    plugins: [embedding(packages, platform, packCompiler(packages, system))],
    // The user's tsconfig paths and package exports hold. A preload in their bunfig.toml must not run,
    // and their tests get the .env files that `bun test` would read.
    compile: {
      outfile,
      autoloadTsconfig: true,
      autoloadPackageJson: true,
      autoloadBunfig: false,
      autoloadDotenv: false,
      // Without .env files, Bun would put "development" in place of these in every file that it loads.
      execArgv: ["NODE_ENV", "BUN_ENV"].map((name) => `--define=process.env.${name}:process.env.${name}`),
      ...(cross as object),
    },
  });
  console.log(`Built ${outfile}`);
}

/** The file of an installed binding package. */
function bindingIn(packages: string, tool: "parser" | "resolver", platform: string): string {
  return join(packages, `node_modules/@oxc-${tool}/binding-${platform}/${tool}.${platform}.node`);
}

function ownPlatform(): string {
  const found = ["", "-gnu", "-musl", "-msvc"]
    .map((libc) => `${process.platform}-${process.arch}${libc}`)
    .find((platform) => existsSync(bindingIn(ROOT, "parser", platform)));
  return found ?? fail("oxc's binding for this machine is not installed. Run bun install.");
}

async function release(names: string[], folder: string): Promise<void> {
  const sums: string[] = [];
  const packages = names.flatMap((name) => [
    `@typescript/typescript-${systemOf(TARGETS[name]!.binding)}@${manifest.dependencies.typescript}`,
    `@oven/bun-${TARGETS[name]!.runtime}@${Bun.version}`,
    ...(["oxc-parser", "oxc-resolver"] as const).map(
      (tool) => `@${tool}/binding-${TARGETS[name]!.binding}@${manifest.dependencies[tool]}`,
    ),
  ]);
  writeFileSync(join(scratch, "package.json"), "{}");
  await Bun.$`${process.execPath} add ${["--os=*", "--cpu=*"]} --ignore-scripts ${[...new Set(packages)]}`
    .cwd(scratch)
    .quiet();
  for (const name of names) {
    const { runtime, binding } = TARGETS[name]!;
    const extension = name.startsWith("windows") ? ".exe" : "";
    const outfile = join(folder, `manager-${name}${extension}`);
    await compile(outfile, scratch, binding, {
      target: `bun-${name}`,
      executablePath: join(scratch, `node_modules/@oven/bun-${runtime}/bin/bun${extension}`),
    });
    chmodSync(outfile, 0o755);
    sums.push(`${Bun.CryptoHasher.hash("sha256", readFileSync(outfile), "hex")}  ${basename(outfile)}\n`);
  }
  writeFileSync(join(folder, "SHA256SUMS"), sums.join(""));
}

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

const { values } = parseArgs({
  options: {
    target: { type: "string", multiple: true, default: [] },
    outdir: { type: "string", default: join(ROOT, "dist") },
  },
});
const wanted = values.target
  .flatMap((list) => list.split(","))
  .flatMap((name) => (name === "all" ? Object.keys(TARGETS) : [name.replace(/^bun-/, "")]));
const unknown = wanted.find((name) => !Object.hasOwn(TARGETS, name));
if (unknown !== undefined)
  fail(`There is no target ${unknown}. The targets are ${Object.keys(TARGETS).join(", ")} and all.`);
const folder = resolve(values.outdir);
mkdirSync(folder, { recursive: true });
await (wanted.length > 0 ? release(wanted, folder) : compile(join(folder, "manager"), ROOT, ownPlatform()));
