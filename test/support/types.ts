import { join } from "node:path";
import { CHECKOUT } from "./project.ts";

/** What tsc says of a project's file under `strict`. */
export async function typeErrors(project, file = "spec.ts") {
  const options = [
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--allowImportingTsExtensions",
    "--target",
    "esnext",
    "--module",
    "preserve",
  ];
  const { status, output } = await project.exec([join(CHECKOUT, "node_modules/.bin/tsc"), ...options, file]);
  return status === 0 ? output : output || `tsc ended with ${status}`;
}
