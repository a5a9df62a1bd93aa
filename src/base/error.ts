import type { Location } from "../api.d.ts";

/** Why Manager could not run. What is wrong with the user's code or documentation is a finding instead. */
export class ManagerError extends Error {
  override name = "ManagerError";
  readonly mend: string;
  readonly location: Location | undefined;

  constructor(cause: string, mend: string, location?: Location) {
    super(cause);
    this.mend = mend;
    this.location = location;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
