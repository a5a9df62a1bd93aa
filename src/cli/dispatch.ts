import { dirname, resolve } from "node:path";
import { VERSION } from "../base/build.ts";
import { pointsAtRepository } from "../base/environment.ts";
import { ManagerError } from "../base/error.ts";
import { entryType } from "../base/paths.ts";
import { didYouMean } from "../base/suggest.ts";
import { defaultSpec } from "../features/init/spec-file.ts";
import {
  type Arguments,
  BUILDER_FLAG,
  type Flag,
  LIST_FLAGS,
  MUTATION_REPORT_FLAG,
  readFlags,
  RUN_FLAGS,
  SHARD_FLAG,
} from "./flags.ts";
import { relaunch } from "./relaunch.ts";
import { COMMAND_NAMES, runSpec } from "./commands/run.ts";
import { Exit } from "../output/conclusion.ts";
import { stdout } from "./streams.ts";

interface Command {
  usage: string;
  description: string;
  flags: Flag[];
  action(words: string[], read: Arguments): Promise<Exit>;
}

/** The description of a flag that only Manager passes to itself. */
const INTERNAL = "";

/** The shards have settled these. */
const OF_RUNNING = /^--(?:filter|timeout|doctests|update|seed|jobs|no-suite|no-bench|bench-time|no-coverage|bdir)/;

// Loaded on demand: a plain run needs none of the other commands.
const COMMANDS: Command[] = [
  {
    usage: "[spec]",
    description: "Run everything, and write MANUAL.html and CHART.html",
    flags: [...RUN_FLAGS, SHARD_FLAG, ...LIST_FLAGS],
    action: async (words, { options, own }) =>
      Object.keys(own).length > 0
        ? (await import("./commands/lists.ts")).list(own, words, options)
        : runSpec(words[0], options, { pages: true }),
  },
  {
    usage: "check [spec]",
    description: "Tests and findings only: no pages, and no timing",
    flags: [["--watch", "Run again on each change"], [BUILDER_FLAG, INTERNAL], ...RUN_FLAGS, SHARD_FLAG],
    action: async ([spec], read) =>
      read.own.watch
        ? (await import("./commands/watch.ts")).watch(spec, read)
        : runSpec(spec, read.options, { pages: false }),
  },
  {
    usage: "mutate [spec]",
    description: "Put small bugs into the code, and show those that no test notices",
    flags: [
      ["--filter <text>", "Mutate only the features whose name contains this"],
      ["--since <ref>", "Mutate only the lines that have changed since a git ref"],
      MUTATION_REPORT_FLAG,
      ...RUN_FLAGS.filter(([usage]) => !/^--(?:filter|update|no-bench|bench-time|markdown|user)/.test(usage)),
      SHARD_FLAG,
    ],
    action: async ([spec], { options }) => (await import("./commands/mutate.ts")).mutateCommand(spec, options),
  },
  {
    usage: "diff [base]",
    description: "What has changed since a git ref, a folder, a tarball or npm:VERSION (the latest tag)",
    flags: [
      ["--allow <level>", "The largest change that passes: patch, minor or major (the step between the versions)"],
      ["--no-tests", "Compare only the API, and run no code"],
      ["--bench", "Race the base's benchmarks against today's code"],
      ["--accept", "Record today's changes in the baseline, so that only others fail"],
      ["--notes <file>", "Write the changes as Markdown"],
      ["--json <file>", "Write the changes as JSON"],
      ...RUN_FLAGS.filter(([usage]) =>
        /^--(?:timeout|jobs|baseline|no-suite|bench-time|no-cache|quiet|debug)/.test(usage),
      ),
    ],
    action: async ([base], read) => (await import("./commands/diff.ts")).diffCommand(base, read),
  },
  {
    usage: "accept [spec]",
    description: "Record today's findings, so that only new ones fail",
    flags: RUN_FLAGS.filter(([usage]) => !/^--(?:update|filter|json|junit|lcov|min)/.test(usage)),
    action: async ([spec], { options }) => (await import("./commands/accept.ts")).accept(spec, options),
  },
  {
    usage: "merge [...files]",
    description: "One report, and the pages, from the --json files of a run's shards",
    flags: [...RUN_FLAGS.filter(([usage]) => !OF_RUNNING.test(usage)), MUTATION_REPORT_FLAG],
    action: async (files, { options }) => (await import("./commands/merge.ts")).mergeCommand(files, options),
  },
  {
    usage: "show [name] [spec]",
    description: "Read a feature's documentation in the terminal",
    flags: [
      ["--list", "List every name"],
      ["--no-pager", "Print long text without $PAGER"],
      ["--all", "Show a module with its features"],
      ...RUN_FLAGS.filter(([usage]) => /^--(?:no-cache|no-infer|line-comments|bdir|timeout|debug)/.test(usage)),
    ],
    action: async (words, read) => (await import("./commands/show.ts")).show(words, read),
  },
  {
    usage: "serve [spec]",
    description: "Rebuild on change, with live reload",
    flags: [
      ["--port <number>", "The port (4747, or a free one)"],
      ["--bench", "Time the benchmarks"],
      [BUILDER_FLAG, INTERNAL],
      ...RUN_FLAGS,
    ],
    action: async ([spec], read) => (await import("./commands/serve.ts")).serve(spec, read),
  },
  {
    usage: "init",
    description: "Write a first spec for this project",
    flags: [],
    action: async () => (await import("./commands/init.ts")).init(),
  },
  {
    usage: "hook [install|uninstall|run] [spec]",
    description: "Check staged changes before each commit",
    flags: [
      ["--from <folder>", "The folder to check from (the working directory)"],
      ["--copy-of <spec>", INTERNAL],
      ...RUN_FLAGS,
    ],
    action: async ([verb, spec], read) => (await import("./commands/hook.ts")).hook(verb, spec, read),
  },
];

export async function dispatch(argv: string[]): Promise<Exit> {
  const read = readFlags(
    argv,
    COMMANDS.flatMap(({ flags }) => flags),
  );
  const named = COMMANDS.slice(1).find(({ usage }) => usage.split(" ", 1)[0] === read.words[0]);
  if (read.words.some((word) => /^(?:-h|--help)$/.test(word))) {
    await printHelp(read.words);
    return Exit.passed;
  }
  if (read.words.some((word) => /^(?:-v|--version)$/.test(word))) {
    stdout.write(`manager ${VERSION}\n`);
    return Exit.passed;
  }

  const { usage, flags, action } = named ?? COMMANDS[0]!;
  const name = named && read.words[0];
  const words = read.words.slice(named ? 1 : 0);
  const foreign = read.flags.find(([flag]) => !flags.some(([own]) => own.split(" ", 1)[0] === flag))?.[0];
  if (foreign === "--watch")
    throw new ManagerError(
      `manager ${usage} does not watch.`,
      "Run `manager check --watch` for the tests, or `manager serve` for the pages.",
    );
  if (!named && read.words[0] === "test" && !isSpecPath("test"))
    throw new ManagerError(
      "There is no command test.",
      "Run `manager check` for the tests, or `manager check --watch` to run them on each change.",
    );
  if (foreign)
    throw new ManagerError(
      `manager ${usage} has no option ${foreign}.`,
      `See ${["manager", name, "--help"].filter(Boolean).join(" ")}.`,
    );
  const surplus = read.own.spellCheckFilter || usage.includes("...") ? undefined : words[usage.split("[").length - 1];
  if (surplus !== undefined) {
    const fix = name
      ? `Write manager ${usage}.`
      : didYouMean(words[0]!, COMMAND_NAMES, "Give one spec. It may import others.");
    throw new ManagerError(`${surplus} is one argument too many.`, fix);
  }
  // Any command may be called from a hook. `hook` itself needs the variables, and starts afresh later.
  if (name !== "hook" && pointsAtRepository(process.env)) return relaunch(argv, process.cwd());
  return action(words, read);
}

/** Whether a word names a folder with a spec of its own. */
function isSpecPath(word: string): boolean {
  const folder = resolve(word);
  return !!entryType(defaultSpec(folder)) && dirname(defaultSpec(folder)) === folder;
}

async function printHelp(words: string[]): Promise<void> {
  // Loaded on demand: only the help needs cac.
  const cli = (await import("cac")).cac("manager").usage("[command] [spec] [options]");
  for (const { usage, description, flags } of COMMANDS) {
    const command = cli.command(usage, description);
    // Without this, the help would call each `--no-…` true by default.
    for (const flag of flags) if (flag[1] !== INTERNAL) delete command.option(...flag).options.at(-1)!.config.default;
  }
  cli
    .help((sections) => sections.filter(({ title }) => !title?.startsWith("For more")))
    .option("-v, --version", "Display the version");
  cli.parse(["", "", ...words], { run: false });
}
