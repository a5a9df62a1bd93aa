// Runs the test files on all cores, with one executable that they share. Its arguments go to `bun test`.
import { rmSync } from "node:fs";
import { build, SANDBOX } from "./support/project.ts";

try {
  build();
  const command = [process.execPath, "test", "--timeout", "120000", "--parallel", ...process.argv.slice(2)];
  const env = { ...process.env, MANAGER_TEST_SANDBOX: SANDBOX };
  process.exitCode = await Bun.spawn(command, { env, stdio: ["inherit", "inherit", "inherit"] }).exited;
} finally {
  rmSync(SANDBOX, { recursive: true, force: true });
}
