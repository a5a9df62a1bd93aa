import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";

export const PEERS = join(import.meta.dir, "node_modules");

export function write(folder: string, files: Record<string, string>) {
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  return folder;
}

/** A copy of a library's source, with a spec that only lists it. */
export function library(root: string, name: string, listed: string) {
  const folder = join(root, name);
  cpSync(join(PEERS, name, "src"), join(folder, "src"), { recursive: true, filter: (file) => !file.endsWith(".json") });
  const compilerOptions = {
    strict: true,
    target: "es2020",
    moduleResolution: "node",
    lib: ["esnext", "dom"],
    types: [],
  };
  return write(folder, {
    "package.json": JSON.stringify({ name }),
    "tsconfig.json": JSON.stringify({ compilerOptions, files: [listed] }),
    "spec.ts": `import { manage } from "manager";\nmanage("${listed}");\n`,
  });
}

const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n)).join("\n");

/** The same assertions as one spec, and as test files for bun test and for Vitest. */
export function generated(root: string, files: number, functions: number, tests: number) {
  const folder = join(root, `generated-${files}-${functions}-${tests}`);
  const result = (k: number, n: number) => (n > 2 ? n * k : n + k);
  const imports = (from: string) => times(files, (m) => `import * as m${m} from "${from}/m${m}.ts";`);
  const cases = (m: number, as: string) =>
    times(functions, (k) =>
      times(tests, (n) => `test("f${m}_${k} ${n}", () => { expect(${as}.f${m}_${k}(${n})).toBe(${result(k, n)}); });`),
    );
  for (let m = 0; m < files; m++) {
    const suite = (from: string) =>
      `import { expect, test } from "${from}";\nimport * as m from "../src/m${m}.ts";\n${cases(m, "m")}`;
    write(folder, {
      [`src/m${m}.ts`]: times(
        functions,
        (k) => `export function f${m}_${k}(n: number): number {\n  if (n > 2) return n * ${k};\n  return n + ${k};\n}`,
      ),
      [`bun/m${m}.test.ts`]: suite("bun:test"),
      [`vitest/m${m}.test.ts`]: suite("vitest"),
    });
  }
  const described = (m: number, k: number) =>
    `spec(m${m}, ".f${m}_${k}",\n  "Works out a number.",\n${times(tests, (n) => `  ({ UT }) => UT(${n}) === ${result(k, n)},`)}\n);`;
  write(folder, {
    "one/all.test.ts": `import { expect, test } from "bun:test";\n${imports("../src")}\n${times(files, (m) => cases(m, `m${m}`))}`,
    "package.json": '{ "type": "module" }',
    "spec.ts": `import { manage, spec } from "manager";\n${imports("./src")}\nmanage("./src");\n${times(files, (m) => times(functions, (k) => described(m, k)))}\n`,
  });
  symlinkSync(PEERS, join(folder, "node_modules"));
  return folder;
}

/** A package with no spec, whose entry points have ten functions each, with so many examples in a comment. */
export function published(root: string, entries: number, examples: number) {
  const folder = join(root, `published-${entries}-${examples}`);
  const code = (m: number, k: number) =>
    `/**\n * Adds ${k}.\n${times(examples, (n) => ` * @example\n * f${m}_${k}(${n}); // => ${n + k}`)}\n */\nexport const f${m}_${k} = (n: number) => n + ${k};`;
  const exports = Object.fromEntries(Array.from({ length: entries }, (_, m) => [`./m${m}`, `./src/m${m}.ts`]));
  for (let m = 0; m < entries; m++) write(folder, { [`src/m${m}.ts`]: times(10, (k) => code(m, k)) });
  return write(folder, { "package.json": JSON.stringify({ name: "published", type: "module", exports }) });
}

/** Sixteen tests that each keep a core busy for about a quarter of a second. */
export function busy(root: string) {
  return write(join(root, "busy"), {
    "spec.ts": `import { each, spec } from "manager";
spec(".churn", each(Array(16).keys(), ({ UT }, n) => UT(n + 1) < 1000003));
// __END__
function churn(n: number): number {
  let sum = 0;
  for (let at = 0; at < 5e7; at++) sum = (sum + at * n) % 1000003;
  return sum;
}`,
  });
}

export function installed(root: string, name: string, as = name) {
  cpSync(join(PEERS, name), join(root, as), { recursive: true });
  return join(root, as);
}

/**
 * A package whose examples `deno test --doc` can run. It reads only fenced blocks in the files that run, and stops at
 * the first that does not parse, so the examples of each declaration file are fenced there, less those.
 */
export function fencedForDeno(root: string, name: string) {
  const folder = installed(root, name, `${name}-fenced`);
  const transpiler = new Bun.Transpiler({ loader: "ts" });
  const parses = (code: string) => {
    try {
      return (
        !!transpiler.transformSync(code) && !/^\s*(?:return|export|declare)\b/m.test(code.replace(/\{[^]*\}/g, ""))
      );
    } catch {
      return false;
    }
  };
  const files: string[] = [];
  for (const declared of new Bun.Glob("dist/**/*.d.mts").scanSync(folder)) {
    const file = declared.replace(/\.d\.mts$/, ".mjs");
    const examples = [...readFileSync(join(folder, declared), "utf8").matchAll(/@example([^]*?)(?=\* @|\*\/)/g)]
      .map(([, text]) => text.replace(/^ *\* ?/gm, ""))
      .map((text) => /```\w*\n([^]*?)```/.exec(text)?.[1] ?? text)
      .filter(parses);
    if (examples.length === 0 || !existsSync(join(folder, file))) continue;
    const code = readFileSync(join(folder, file), "utf8").replace(/\/\*\*[^]*?\*\//g, "");
    const comments = examples.map((text) => `/**\n${`\`\`\`ts\n${text}\n\`\`\``.replace(/^/gm, " * ")}\n */\n`);
    files.push(file.replace(/\.mjs$/, "-examples.ts"));
    writeFileSync(join(folder, files.at(-1)!), comments.join("") + code);
  }
  return { folder, files };
}

/** A generated project that StrykerJS can mutate too. With `mocking`, each of its Vitest files needs Vitest itself. */
export function mutable(root: string, files: number, { mocking = false } = {}) {
  const folder = generated(join(root, mocking ? "mocking" : "mutable"), files, mocking ? 2 : 10, 5);
  // Stryker would take a folder of that name for the package.
  renameSync(join(folder, "vitest"), join(folder, "suite"));
  for (const file of mocking ? new Bun.Glob("suite/*").scanSync({ cwd: folder, absolute: true }) : [])
    appendFileSync(file, '\nimport { vi } from "vitest";\nvi.mock("node:os");\n');
  return write(folder, {
    "vitest.config.js": 'export default { test: { include: ["suite/*.test.ts"] } };',
    "stryker.config.json": JSON.stringify({
      testRunner: "vitest",
      inPlace: true,
      mutate: ["src/*.ts"],
      reporters: ["clear-text"],
    }),
    "suite.ts": 'import { manage, suite } from "manager";\nmanage("./src");\nsuite("vitest");\n',
  });
}

/**
 * Copies an npm package, and returns TypeDoc's arguments for the declaration file of each entry point in its `exports`.
 * Those with a wildcard are left out, which spares TypeDoc work that Manager does.
 */
export function forTypeDoc(root: string, name: string) {
  const folder = installed(root, name, `${name}-typedoc`);
  const { exports } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = Object.entries(exports)
    .filter(([path]) => !path.includes("*"))
    .flatMap(([, target]) => target.types ?? target.import?.types ?? []);
  const compilerOptions = { strict: true, target: "es2022", module: "nodenext", skipLibCheck: true, types: [] };
  write(folder, { "typedoc.tsconfig.json": JSON.stringify({ compilerOptions, files }) });
  return { folder, args: ["--tsconfig", "typedoc.tsconfig.json", ...files] };
}
