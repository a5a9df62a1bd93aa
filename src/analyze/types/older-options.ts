// Reads a tsconfig.json that was written for TypeScript 5 as that version did.
import { dirname, join } from "node:path";
import { ModuleKind, ModuleResolutionKind } from "typescript/async";
import { tsconfigOf } from "../../syntax/specifier.ts";
import { ownVersion } from "../packages/workspace.ts";

/** The options to add to those that today's compiler has `parsed`. */
export function olderOptions(tsconfig: string, parsed: Record<string, any>): object {
  // Without a version, an option that needs strict null checks shows that the project counts on today's defaults.
  const isStrictByDefault = parsed.noUncheckedIndexedAccess || parsed.exactOptionalPropertyTypes;
  const version = ownVersion(dirname(tsconfig));
  if (version && version >= 6) return {};
  const { baseUrl, paths } = tsconfigOf(tsconfig);
  const isModern = [ModuleResolutionKind.Node16, ModuleResolutionKind.NodeNext].includes(parsed.moduleResolution);
  const isNode = [ModuleKind.Node16, ModuleKind.NodeNext].includes(parsed.module);
  return {
    strict: parsed.strict ?? (!version && !!isStrictByDefault),
    ...(!isModern && !isNode && { module: ModuleKind.Preserve, moduleResolution: ModuleResolutionKind.Bundler }),
    // oxc-resolver returns both as absolute paths.
    ...(baseUrl && { paths: { "*": [join(baseUrl, "*")], ...paths }, baseUrl: undefined }),
  };
}
