import type { Location } from "../api.d.ts";

/** Why Manager could not run. What is wrong with the user's code or documentation is a finding instead. */
export class ManagerError extends Error {
  override name = "ManagerError";
  readonly fix: string;
  readonly location: Location | undefined;

  constructor(cause: string, fix: string, location?: Location) {
    super(cause);
    this.fix = fix;
    this.location = location;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
