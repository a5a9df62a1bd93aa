import { join } from "node:path";
import * as api from "../index.ts";
import { Cache } from "../base/cache.ts";
import { pointsAtRepository, withoutRepository } from "../base/environment.ts";
import { passOn } from "../run/worker/isolate/children.ts";
import { preloadsOf } from "../run/worker/load/preload.ts";
import { Runtime } from "../run/worker/runtime.ts";
import { NativeTests } from "./native-tests.ts";

const AT_END = "$m_register";

if (pointsAtRepository(process.env)) {
  const clean = withoutRepository(process.env);
  for (const name of Object.keys(process.env)) if (!(name in clean)) delete process.env[name];
  passOn(clean);
}

// A test file's last statement hands over what it and its imports have described.
const runtime = new Runtime(
  {
    specFile: join(process.cwd(), "spec.ts"),
    commandLine: {},
    cache: new Cache("load", undefined),
    operands: true,
    onFile: (file, code, spec): string => {
      const first = spec ? preloadsOf(file).map((path) => `import ${JSON.stringify(path)};`) : [];
      return first.join("") + code + (file === Bun.main ? `\n;globalThis.${AT_END}(${JSON.stringify(file)});` : "");
    },
  },
  api,
);
const tests = new NativeTests(runtime);
Object.defineProperty(globalThis, AT_END, { value: (file: string) => tests.register(file) });
