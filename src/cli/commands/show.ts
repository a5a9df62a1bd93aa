import { shellOptions, shellWords } from "../../base/shell.ts";
import { readManual } from "../../commands/show.ts";
import { topicName } from "../../model/report.ts";
import { defaultSpec, impliedSpec, specOrFirst } from "../../features/init/spec-file.ts";
import { ManagerError } from "../../base/error.ts";
import { SOURCE_FILE } from "../../syntax/parse.ts";
import { entryType } from "../../base/paths.ts";
import { nearest } from "../../base/suggest.ts";
import { reportError } from "../errors.ts";
import type { Arguments } from "../flags.ts";
import { foreignText, manualOf } from "./show-foreign.ts";
import { Exit } from "../../output/conclusion.ts";
import { isTerminal, stdout } from "../streams.ts";

/** `manager show`. It loads the spec, and runs no test. */
export async function show(words: string[], { options, own }: Arguments): Promise<Exit> {
  const specAlone = words.length === 1 && SOURCE_FILE.test(words[0]!) && entryType(words[0]!) === "file";
  const [name, spec] = specAlone ? [undefined, words[0]] : words;
  const page = (text: string): void => (own.noPager ? stdout.write(text) : paged(text));
  const [cwd, all] = [process.cwd(), !!own.all];
  const elsewhere = (): Promise<string | undefined> =>
    name === undefined || spec || own.list ? Promise.resolve(undefined) : foreignText(name, options, all);
  // The project's own names come first, where it has a spec or the name may well be one of them.
  const looksForeign =
    /^node:|:readme/i.test(name ?? "") ||
    (!entryType(defaultSpec(cwd)) && (/[.#/]/.test(name ?? "") || !impliedSpec(defaultSpec(cwd))?.listed));
  const first = looksForeign && (await elsewhere());
  if (first) {
    page(first);
    return Exit.passed;
  }
  const report = await readManual({ specFile: specOrFirst(spec), options });
  const manual = manualOf(report);
  const last = !looksForeign && Object.values(manual.find(name ?? "")).flat().length === 0 && (await elsewhere());
  if (last) {
    page(last);
    return Exit.passed;
  }
  const names = [...new Set(manual.listed.map(topicName))];
  const textOf = (query: string): string => {
    const { matches, candidates } = manual.find(query);
    if (matches.length > 0) return matches.map((topic) => manual.text(topic, all)).join("\n");
    if (candidates.length > 0)
      throw new ManagerError(
        `More than one name starts with ${query}.`,
        `Choose one: ${candidates.slice(0, 30).join(", ")}${candidates.length > 30 ? ", …" : "."}`,
      );
    const near = nearest(query, [
      ...names,
      ...report.features.filter(({ inManual }) => inManual).map((feature) => feature.name),
    ]).slice(0, 5);
    throw new ManagerError(
      `The manual has nothing named ${query}.`,
      near.length > 0 ? `Did you mean ${near.join(", or ")}?` : "See manager show --list.",
    );
  };

  if (own.list)
    page(`${stdout.paint(names.filter((one) => one.toLowerCase().includes(name?.toLowerCase() ?? "")).join("\n"))}\n`);
  else if (name !== undefined) page(textOf(name));
  else if (isTerminal(0) && stdout.isTerminal) await converse(names, textOf, page);
  else
    throw new ManagerError(
      "There is no name to show, and no terminal to ask on.",
      "Write manager show NAME, or manager show --list.",
    );
  return Exit.passed;
}

function paged(text: string): void {
  const { PAGER = process.platform === "win32" ? "more" : "less", LESS = "FRX" } = process.env;
  if (stdout.isTerminal && PAGER && text.split("\n").length > (process.stdout.rows || 24)) {
    // PAGER is a command line by convention; the text goes in by the pipe alone.
    const command = shellWords(PAGER);
    const { exitCode } = Bun.spawnSync(command, {
      ...shellOptions(command),
      stdin: Buffer.from(text),
      stdout: "inherit",
      stderr: "ignore",
      env: { ...process.env, LESS },
    });
    if (exitCode !== 126 && exitCode !== 127) return;
  }
  stdout.write(text);
}

async function converse(
  names: string[],
  textOf: (query: string) => string,
  page: (text: string) => void,
): Promise<void> {
  // Loaded on demand: only the prompt needs it.
  const { createInterface } = await import("node:readline");
  const completer = (line: string): [string[], string] => [
    names.filter((name) => name.startsWith(line)).map((name) => stdout.paint(name)),
    line,
  ];
  const prompt = createInterface({ input: process.stdin, output: process.stdout, prompt: ">> ", completer });
  stdout.write("Type a name; Tab completes it. An empty line ends.\n");
  prompt.prompt();
  for await (const line of prompt) {
    if (!line.trim()) break;
    try {
      prompt.pause();
      page(textOf(line.trim()));
    } catch (error) {
      reportError(error, false);
    }
    prompt.prompt();
  }
  prompt.close();
}
