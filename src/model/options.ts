import type { Location, Options } from "../api.d.ts";
import { FINDING_CODES } from "./report.ts";
import { shardNumbers } from "./shard.ts";
import { ManagerError } from "../base/error.ts";
import { LIMITS } from "../base/limits.ts";
import { didYouMean } from "../base/suggest.ts";

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const isWords = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

export const MINIMUMS = ["lines", "branches", "documented", "mutants"] as const;

function isMinimums(value: unknown): boolean {
  if (typeof value !== "object" || !value || Array.isArray(value)) return false;
  return Object.entries(value).every(
    ([name, least]) => MINIMUMS.includes(name as never) && typeof least === "number" && least >= 0 && least <= 100,
  );
}

function isLinks(value: unknown): boolean {
  if (typeof value !== "object" || !value || Array.isArray(value)) return false;
  return Object.values(value).every(
    (address) => /^(?:https?:\/\/|mailto:)\S+$/i.test(String(address)) && URL.canParse(address),
  );
}

const FORMS = {
  links: ['web addresses by their labels, such as { Changelog: "https://example.com/changes" }', isLinks],
  minimums: [`percentages from 0 to 100, such as lines=90, for any of ${MINIMUMS.join(", ")}`, isMinimums],
  text: ["some text", isText],
  switch: ["true or false", (value) => typeof value === "boolean"],
  time: ["a number of milliseconds above 0", (value) => typeof value === "number" && value > 0 && value < 2 ** 30],
  integer: ["a whole number", Number.isSafeInteger],
  threads: [
    `a whole number from 1 to ${LIMITS.jobs}`,
    (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= LIMITS.jobs,
  ],
  shard: ["a part and the number of parts, such as 1/3", (value) => !!shardNumbers(value)],
  words: ["a list of words", isWords],
  language: ["a language or null", (value) => value === null || isText(value)],
  codes: ["a list of finding codes", (value) => typeof value === "string" || isWords(value)],
} satisfies Record<string, [string, (value: unknown) => boolean]>;

export const OPTION_FORMS: Record<keyof Options, keyof typeof FORMS> = {
  odir: "text",
  bdir: "text",
  user: "text",
  dev: "text",
  title: "text",
  logo: "text",
  links: "links",
  theme: "text",
  highlight: "text",
  spellCheck: "language",
  caseSensitive: "words",
  caseInsensitive: "words",
  debug: "switch",
  timeout: "time",
  filter: "text",
  bench: "switch",
  benchTime: "time",
  coverage: "switch",
  cache: "switch",
  infer: "switch",
  noInfer: "switch",
  noBench: "switch",
  noCoverage: "switch",
  noCache: "switch",
  json: "text",
  junit: "text",
  lcov: "text",
  sourceUrl: "text",
  doctests: "switch",
  typecheck: "switch",
  update: "switch",
  lineComments: "switch",
  markdown: "text",
  seed: "integer",
  jobs: "threads",
  shard: "shard",
  baseline: "text",
  suite: "switch",
  noSuite: "switch",
  preload: "words",
  min: "minimums",
  since: "text",
  mutationReport: "text",
  strict: "switch",
  failOn: "codes",
  quiet: "switch",
  verbose: "switch",
};

export const DEFAULTS = {
  odir: ".",
  bdir: ".",
  user: "MANUAL.html",
  dev: "CHART.html",
  theme: "2026a.css",
  highlight: "ink.css",
  spellCheck: null,
  caseSensitive: [],
  caseInsensitive: [],
  debug: false,
  timeout: 5000,
  bench: true,
  benchTime: 200,
  coverage: true,
  cache: true,
  infer: true,
  doctests: false,
  typecheck: false,
  update: false,
  seed: 1,
  jobs: 1,
  suite: true,
  strict: false,
  quiet: false,
} satisfies Options;

const NEGATED = {
  noBench: "bench",
  noCoverage: "coverage",
  noCache: "cache",
  noInfer: "infer",
  noSuite: "suite",
} as const;

export function checkName(name: string, location?: Location): asserts name is keyof Options {
  if (Object.hasOwn(OPTION_FORMS, name)) return;
  const names = Object.keys(OPTION_FORMS);
  throw new ManagerError(
    `There is no option ${name}.`,
    didYouMean(name, names, `The options are ${names.join(", ")}.`),
    location,
  );
}

/** Refuses what is wrong, drops what is undefined, and turns `noBench` and its like into `bench`. */
export function checkOptions(given: object, location?: Location): Options {
  const options: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given)) {
    checkName(name, location);
    if (value === undefined) continue;
    const [wanted, fits] = FORMS[OPTION_FORMS[name]];
    if (!fits(value))
      throw new ManagerError(`The option ${name} cannot be ${Bun.inspect(value)}.`, `Give it ${wanted}.`, location);
    if (name in NEGATED) options[NEGATED[name as keyof typeof NEGATED]] = !value;
    else options[name] = name === "failOn" ? checkCodes(value, location) : value;
  }
  return options;
}

function checkCodes(given: string | string[], location?: Location): string[] {
  const codes = [given]
    .flat()
    .flatMap((list) => list.split(/[\s,]+/))
    .filter(Boolean);
  const unknown = codes.find((code) => !(FINDING_CODES as string[]).includes(code));
  if (unknown === undefined) return codes;
  const fix = didYouMean(unknown, FINDING_CODES, `The codes are ${FINDING_CODES.join(", ")}.`);
  throw new ManagerError(`There is no finding code ${unknown}.`, fix, location);
}

export function readOption(options: Options, name: keyof Options): unknown {
  return name in NEGATED ? !options[NEGATED[name as keyof typeof NEGATED]] : options[name];
}
