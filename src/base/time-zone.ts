// The zone is one for all threads of the process.

export function currentTimeZone(): string {
  return new Intl.DateTimeFormat().resolvedOptions().timeZone;
}

export function changeTimeZone(zone: string): void {
  try {
    // Loaded on demand: most tests leave the zone alone.
    (require("bun:jsc") as typeof import("bun:jsc")).setTimeZone(zone);
  } catch {
    // Bun too passes over a zone that it does not know.
  }
}
