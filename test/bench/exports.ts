// Holds Manager's report on a project against what its entry points export: `bun test/bench/exports.ts FOLDER…`.
// The compiler lists the exports. An entry point without types is loaded, so give only code that may run.
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { API, SignatureKind, SymbolFlags } from "typescript/async";
import { fieldsOf } from "../../src/analyze/packages/manifest.ts";
import { manifestIn, publicPackages } from "../../src/analyze/packages/workspace.ts";

const MANAGER = join(import.meta.dir, "../../dist/manager");
const api = new API({ cwd: process.cwd() });

function reportOn(folder) {
  const scratch = mkdtempSync(join(tmpdir(), "manager-exports-"));
  const { exitCode, stderr } = Bun.spawnSync([MANAGER, "check", "--json", join(scratch, "r.json")], { cwd: folder });
  if (exitCode > 1) throw new Error(stderr.toString());
  const report = JSON.parse(readFileSync(join(scratch, "r.json"), "utf8"));
  rmSync(scratch, { recursive: true });
  return report;
}

/** Each import path's file: the compiler's own choice, or where nothing is built, the source that Manager has found. */
async function filesOf({ manifest, name, points }) {
  const { options } = await api.parseJsonConfigFileContent(
    { compilerOptions: { module: "preserve" } },
    { configDirectory: dirname(manifest) },
  );
  const resolver = await api.createModuleResolver(options);
  const exact = Object.entries(Object(fieldsOf(manifest).exports))
    .filter(
      ([key, target]) => key.startsWith(".") && !key.includes("*") && /\.[cm]?[jt]sx?"/.test(JSON.stringify(target)),
    )
    .map(([key]) => name + key.slice(1));
  const files = new Map();
  for (const from of new Set([...exact, ...points.map((point) => point.from)])) {
    const file = (await resolver.resolveModuleName(from, dirname(manifest))).resolvedModule?.resolvedFileName;
    files.set(from, /tsx?$/.test(file ?? "") ? file : points.find((point) => point.from === from)?.file);
  }
  return files;
}

/** Each export's name, and whether the compiler knows a type for it. */
async function exportsIn(checker, file) {
  if (!file) return new Map([["(the entry point)", false]]);
  if (!/tsx?$/.test(file)) {
    const namespace = await import(file);
    const whole = require.cache[file]?.exports ?? namespace;
    const names = [...Object.keys(whole), ...(typeof whole === "function" ? ["default"] : [])];
    return new Map(names.map((name) => [name, false]));
  }
  const module = await checker.getSymbolOfSourceFile(file);
  const assigned = module && (await module.getExports()).has("export=");
  const known = async (symbol) => {
    const real = symbol.flags & SymbolFlags.Alias ? await checker.getAliasedSymbol(symbol) : symbol;
    if (!(real.flags & SymbolFlags.Value)) return false;
    const type = await checker.getTypeOfSymbol(real);
    const [call] = await checker.getSignaturesOfType(type, SignatureKind.Call);
    return !/\bany\b/.test(await checker.typeToString(call ? await call.getReturnType() : type));
  };
  const symbols = module ? await checker.getExportsOfModule(module) : [];
  const all = new Map(await Promise.all(symbols.map(async (symbol) => [symbol.name, await known(symbol)])));
  if (assigned) all.set("default", false).delete("prototype");
  return all;
}

function isTyped({ kind, signatures }) {
  if (kind === "function") return signatures.some((text) => /\): |^\w+ \S+: /.test(text));
  return (
    !["constant", "variable"].includes(kind) ||
    signatures.some((text) => /^function|^\w+ \S+(?::| = (?:["'\d]|true|false))/.test(text))
  );
}

let faults = 0;
for (const folder of process.argv.slice(2).map((path) => realpathSync(path))) {
  const { features, documentation } = reportOn(folder);
  const ours = Map.groupBy(
    features.flatMap((feature) => feature.exports.map((way) => ({ ...way, feature }))),
    ({ from }) => from,
  );
  const paths = new Set(features.flatMap(({ path, aliases }) => [path, ...aliases]));
  const wrong = { missing: [], invented: [], untyped: [] };
  let [points, count] = [0, 0];
  for (const one of publicPackages(manifestIn(folder))) {
    const files = await filesOf(one);
    const tsconfig = join(dirname(one.manifest), "tsconfig.json");
    const json = {
      compilerOptions: { module: "preserve", strict: true },
      extends: (await Bun.file(tsconfig).exists()) ? tsconfig : undefined,
    };
    const { options } = await api.parseJsonConfigFileContent(json, { configDirectory: dirname(one.manifest) });
    const { checker } = (
      await api.createProgram(
        [...files.values()].filter((file) => /tsx?$/.test(file ?? "")),
        options,
      )
    ).getProject();
    for (const [from, file] of files) {
      const theirs = await exportsIn(checker, file);
      const listed = new Map((ours.get(from) ?? []).map(({ name, feature }) => [name, feature]));
      points++;
      count += theirs.size;
      for (const [name, typed] of theirs) {
        // What `module.exports = fn` carries is a member of that function.
        if (!listed.has(name) && !paths.has(`${listed.get("default")?.path}.${name}`))
          wrong.missing.push(`${from} ${name}`);
        else if (typed && listed.has(name) && !isTyped(listed.get(name))) wrong.untyped.push(`${from} ${name}`);
      }
      // A loaded module has no types, and declarations may leave out what the code does export.
      const runtime = one.points.find((point) => point.from === from)?.runtime;
      for (const [name, { kind }] of listed)
        if (
          !theirs.has(name) &&
          !(kind === "type" && !/tsx?$/.test(file)) &&
          !(runtime && name in (await import(runtime)))
        )
          wrong.invented.push(`${from} ${name}`);
    }
  }
  const counts = Object.entries(wrong).map(([what, names]) => `${names.length} ${what}`);
  console.log(
    `${basename(folder)}: ${points} entry points, ${count} exports; ${counts.join(", ")}${documentation.incomplete ? "; reported as incomplete" : ""}`,
  );
  for (const [what, names] of Object.entries(wrong))
    if (names.length > 0) console.log(`  ${what}: ${names.slice(0, 12).join(", ")}`);
  faults += Object.values(wrong).flat().length;
}
await api.close();
process.exit(faults > 0 ? 1 : 0);
