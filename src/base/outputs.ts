import { type Stats, statSync } from "node:fs";
import { type FileContent, isDevice } from "./disk.ts";
import { ManagerError } from "./error.ts";
import { realPath } from "./paths.ts";
import { expectedKind } from "./earlier-output.ts";

export interface Output extends FileContent {
  /** The option that names it. */
  option: string;
}

/** Refuses an output that would replace an input, a folder, another output, or any file that is not of its kind. */
export function checkOutputs(outputs: Omit<Output, "chunks">[], inputs: ReadonlySet<string>): void {
  const taken = new Map<string, string>();
  for (const { option, path } of outputs) {
    const flag = `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const real = realPath(path);
    const refuse = (clash: string, fix = `Give ${flag} another file name.`): never => {
      throw new ManagerError(`The output ${path} is ${clash}.`, fix);
    };
    const stats = statsOf(real);
    if (stats?.isDirectory()) refuse("a folder");
    if (inputs.has(real)) refuse("one of the inputs");
    if (taken.has(real)) refuse(`also what ${taken.get(real)} names`);
    const expected = stats && !isDevice(path, stats) && expectedKind(option, real);
    if (expected)
      refuse(
        `an existing file that is not ${expected}`,
        `${flag} takes the name of the file to write. Give it another name, or delete that file first.`,
      );
    taken.set(real, flag);
  }
}

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined; // If the path cannot be written either, the write reports that.
  }
}
