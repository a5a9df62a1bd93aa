const CMD = ["cmd", "/d", "/s", "/c"];

/** The words that run a command line in the system's shell. Start them with `shellOptions`. */
export function shellWords(line: string): string[] {
  return process.platform === "win32" ? [...CMD, `"${line}"`] : ["/bin/sh", "-c", line];
}

/** `cmd` reads its line by its own rules, and would take the usual escapes before quotes as part of it. */
export function shellOptions(words: readonly string[]): { windowsVerbatimArguments: boolean } {
  return { windowsVerbatimArguments: CMD.every((word, at) => words[at] === word) };
}
