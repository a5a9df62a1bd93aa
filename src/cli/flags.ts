import type { Options } from "../api.d.ts";
import { ManagerError } from "../base/error.ts";
import { didYouMean } from "../base/suggest.ts";
import { checkOptions, OPTION_FORMS } from "../model/options.ts";

/** A flag as the help shows it, and what it does. */
export type Flag = [usage: string, description: string];

export const RUN_FLAGS: Flag[] = [
  ["--filter <text>", "Run only the tests whose feature, section or test header contains this"],
  ["--timeout <ms>", "Time for one test of one implementation (5000)"],
  ["--doctests", "Run @example blocks and the TypeScript blocks of pages as tests"],
  ["--typecheck", "Have the compiler check examples and tests"],
  ["--update", "Write the true values into stale or empty results of examples and snapshots"],
  ["--seed <number>", "The seed of property tests (1)"],
  ["--jobs <number>", "Share the tests and examples among so many threads (1)"],
  ["--strict", "Fail on undocumented, misplaced, missing-doc, missing-test, weak-test and bad-doc too"],
  ["--min <percentages>", "Fail below any of these, as in lines=90,branches=80,documented=100,mutants=70"],
  ["--fail-on <codes>", "Fail on these findings instead of bug,bad-test,untestable,unimplemented"],
  ["--baseline <file>", "The accepted findings (manager-baseline.json, beside the spec)"],
  ["--no-suite", "Do not run the project's own suite"],
  ["--no-bench", "Call each benchmark once, untimed"],
  ["--bench-time <ms>", "Time for measuring one implementation in one benchmark (200)"],
  ["--no-coverage", "Do not count lines"],
  ["--no-infer", "Show types only as they are written"],
  ["--no-cache", "Neither read nor write the cache"],
  ["--json <file>", "Write the report as JSON"],
  ["--junit <file>", "Write the results as JUnit XML"],
  ["--lcov <file>", "Write the coverage as LCOV"],
  ["--markdown <folder>", "Write the manual as Markdown, with llms.txt"],
  ["--line-comments", "Let plain // comments above a declaration document it"],
  ["--odir <folder>", "Where the pages go, from the spec's folder"],
  ["--bdir <folder>", "What paths in the output are relative to, from the spec's folder"],
  ["--user <file>", "The manual's file name (MANUAL.html)"],
  ["--dev <file>", "The chart's file name (CHART.html)"],
  ["--title <text>", "The pages' title (the package's name)"],
  ["--logo <file>", "An image for the pages' header and their icon"],
  ["--source-url <template>", "The address of source lines, with {file} and {line}"],
  ["--theme <name>", "A theme's name or a CSS file (2026a.css)"],
  ["--highlight <name>", "A highlight design's name or a CSS file (ink.css)"],
  ["--spell-check <language>", "Check the spelling"],
  ["--case-sensitive <words>", "Words that are right when written exactly so"],
  ["--case-insensitive <words>", "Words that are right in any case"],
  ["--quiet", "Print only what fails"],
  ["--verbose", "List every test and example, with its time"],
  ["--debug", "Show Manager's own frames, and let tests print"],
];

export const SHARD_FLAG: Flag = ["--shard <I/N>", "Run the Ith of N parts, for manager merge, and write no pages"];

export const MUTATION_REPORT_FLAG: Flag = ["--mutation-report <file>", "Write the mutants for Stryker's viewer"];

/** A watching process gives this flag to the process that runs its builds. */
export const BUILDER_FLAG = "--builder";

export const LIST_FLAGS: Flag[] = [
  ["--theme-list", "List the themes and highlight designs"],
  ["--highlight-list", "List the highlight designs and the languages of code blocks"],
  ["--spell-check-list", "List the dictionaries"],
  ["--spell-check-filter <language>", "Print those of the words after it that the dictionary lacks"],
];

export interface Arguments {
  words: string[];
  /** The flags as they were written. */
  flags: [flag: string, value: string | true][];
  options: Options;
  /** The flags that are no options of a run, in camel case. */
  own: Record<string, string | true | undefined>;
}

/** Takes the flags out of a command line. Their values are read here because cac would turn `--title 1.0` into 1. */
export function readFlags(argv: string[], known: Flag[]): Arguments {
  const takesValue = new Map(known.map(([usage]) => [usage.split(" ", 1)[0]!, usage.includes("<")]));
  const read: Arguments = { words: [], flags: [], options: {}, own: {} };
  const options: Record<string, unknown> = {};
  for (let at = 0; at < argv.length; at++) {
    const argument = argv[at]!;
    if (argument === "--") {
      read.words.push(...argv.slice(at + 1));
      break;
    }
    if (!argument.startsWith("-") || /^(?:-[hv]|--help|--version)$/.test(argument)) read.words.push(argument);
    else {
      const [, flag = "", attached] = /^([^=]*)(?:=(.*))?$/s.exec(argument)!;
      if (!takesValue.has(flag))
        throw new ManagerError(
          `There is no option ${flag}.`,
          didYouMean(flag.replace(/^-+/, "--"), [...takesValue.keys(), "--help", "--version"], "See manager --help."),
        );
      if (!takesValue.get(flag) && attached !== undefined)
        throw new ManagerError(`${flag} takes no value.`, `Write ${flag} alone.`);
      const value = takesValue.get(flag)
        ? (attached ?? (argv[at + 1]?.startsWith("--") ? undefined : argv[++at]))
        : true;
      if (!value)
        throw new ManagerError(
          `${flag} lacks its value.`,
          `Write ${known.find(([usage]) => usage.startsWith(`${flag} `))![0]}.`,
        );
      const name = flag.slice(2).replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
      const form = OPTION_FORMS[name as keyof Options] as string | undefined;
      read.flags.push([flag, value]);
      if (form) options[name] = optionValue(form, value, options[name]);
      else read.own[name] = value;
    }
  }
  read.options = checkOptions(options);
  return read;
}

/** What the text of a flag means. Lists add to what the same flag has given before. */
function optionValue(form: string, value: string | true, earlier: unknown): unknown {
  const words = String(value)
    .split(/[\s,]+/)
    .filter(Boolean);
  const asNumber = (text: string | true): unknown => (text === "" || Number.isNaN(Number(text)) ? text : Number(text));
  if (form === "words" || form === "codes") return [...((earlier as string[] | undefined) ?? []), ...words];
  if (form === "minimums") {
    const pairs = words.map((word) => word.replace(/%$/, "").split("="));
    return Object.assign({}, earlier, Object.fromEntries(pairs.map(([name, least = ""]) => [name, asNumber(least)])));
  }
  return ["time", "integer", "threads"].includes(form) ? asNumber(value) : value;
}
