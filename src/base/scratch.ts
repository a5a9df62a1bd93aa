import { tmpdir } from "node:os";
import { join } from "node:path";
import { OwnFolder } from "./disk.ts";
import { entryType } from "./paths.ts";

/**
 * The environment variable by which one process of Manager tells another where to put its temporary folders. The first
 * process can then remove them, even if it has had to kill the second.
 */
export const SCRATCH_VARIABLE = "MANAGER_SCRATCH";

/** A temporary folder. It is removed at the end of its `using`, or when the process exits before that. */
export class ScratchFolder extends OwnFolder {
  constructor(purpose: string) {
    const given = process.env[SCRATCH_VARIABLE];
    const parent = given && entryType(given) === "folder" ? given : tmpdir();
    super(OwnFolder.unique(join(parent, `manager-${purpose}-`)).path);
    process.on("exit", this.#removeAll);
  }

  [Symbol.dispose](): void {
    process.off("exit", this.#removeAll);
    this.#removeAll();
  }

  readonly #removeAll = (): void => {
    try {
      this.remove(this.path);
    } catch {
      // A program that the tests have left running may still use the folder. That must not change the run's result.
    }
  };
}
