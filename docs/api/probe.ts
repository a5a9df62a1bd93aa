import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives `use` the path of a spec with this body, in a folder that lasts as long as the call. */
export async function withSpec<T>(body: string, use: (file: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "manager-api-"));
  try {
    writeFileSync(join(folder, "spec.ts"), `import { hide, manage, move, spec } from "manager";\n${body}`);
    writeFileSync(join(folder, "lib.ts"), "export function one(): number { return 1; }\nexport const alias = one;");
    return await use(join(folder, "spec.ts"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
