import { afterAll } from "bun:test";
import { rmSync } from "node:fs";

// project.ts makes the sandbox, if any test needs one.
afterAll(() => globalThis.sandbox && rmSync(globalThis.sandbox, { recursive: true, force: true }));
