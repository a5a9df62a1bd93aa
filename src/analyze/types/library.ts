import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deserialize } from "node:v8";
import { embedded } from "../../base/build.ts";
import { unpacked } from "../../base/unpacked.ts";
import { packedCompiler } from "./packed.ts";

/** Where the compiler is, with its `lib.*.d.ts`. The executable has them packed. `cached` allows the cache for that. */
export function libraryFolder(cached: boolean): string {
  if (!embedded) {
    const home = dirname(Bun.resolveSync("typescript/package.json", import.meta.dir));
    return join(
      dirname(Bun.resolveSync(`@typescript/typescript-${process.platform}-${process.arch}/package.json`, home)),
      "lib",
    );
  }
  return unpacked(embedded.compiler, cached, (into) => {
    const files = deserialize(Bun.zstdDecompressSync(readFileSync(packedCompiler!))) as [string, Uint8Array][];
    for (const [name, bytes] of files) into.write(name, bytes, name.startsWith("tsc") ? 0o755 : 0o644);
  });
}
