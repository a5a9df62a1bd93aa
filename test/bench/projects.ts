import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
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
  for (let m = 0; m < files; m++) {
    const suite = (from: string) =>
      `import { expect, test } from "${from}";\nimport * as m from "../src/m${m}.ts";\n` +
      times(functions, (k) =>
        times(tests, (n) => `test("f${m}_${k} ${n}", () => { expect(m.f${m}_${k}(${n})).toBe(${result(k, n)}); });`),
      );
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
    "package.json": '{ "type": "module" }',
    "spec.ts": `import { manage, spec } from "manager";\n${times(files, (m) => `import * as m${m} from "./src/m${m}.ts";`)}\nmanage("./src");\n${times(files, (m) => times(functions, (k) => described(m, k)))}\n`,
  });
  symlinkSync(PEERS, join(folder, "node_modules"));
  return folder;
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
