// Builds the executable once, outside the checkout. Most tests run it as a user would.
import { afterAll } from "bun:test";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { CHECKOUT, SANDBOX } from "./project.ts";

await Bun.$`${process.execPath} ${join(CHECKOUT, "build.ts")} --outdir ${SANDBOX}`.quiet();
afterAll(() => rmSync(SANDBOX, { recursive: true, force: true }));
