import { basename, dirname, resolve } from "node:path";
import type { Description, Location, Options } from "../../../api.d.ts";
import { bothMarks, type ParsedLabel } from "../../../model/spec.ts";
import { RUNNERS, type Suite } from "../../../model/suite.ts";
import { ManagerError } from "../../../base/error.ts";
import { didYouMean } from "../../../base/suggest.ts";
import { inspect } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { checkName, checkOptions, DEFAULTS, readOption } from "../../../model/options.ts";
import { type Call, callSite, currentSession, loading, optionsGiven } from "./session.ts";

const LABEL_FORMS = 'A label is "#member", ".function", "::CONSTANT", "=Title" or null.';

function isLabel(first: unknown): boolean {
  return first === null || (typeof first === "string" && /^(?:#|::|=|\.(?!\.?[\\/]))/.test(first));
}

function parseLabel(label: unknown, location: Location): ParsedLabel {
  if (label === null) return { form: "section", title: null, depth: 0 };
  const [, sign, rest] = (typeof label === "string" && /^(#|\.|::|=+)(.*)$/s.exec(label)) || [];
  if (!sign) throw new ManagerError(`${inspect(label)} is not a label.`, LABEL_FORMS, location);
  if (sign === "#" || sign === "." || sign === "::") {
    if (rest) return { form: "feature", sign, name: rest };
    throw new ManagerError(`The label "${sign}" names nothing.`, LABEL_FORMS, location);
  }
  if (rest!.trim() && !rest!.includes("="))
    return { form: "section", title: rest!.trim(), depth: Math.min(sign.length, 5) };
  throw new ManagerError(
    `${inspect(label)} is not a section header.`,
    'Write a title after the "=" signs, with no "=" in it.',
    location,
  );
}

export function spec(...given: unknown[]): Description {
  const [session, location] = loading(spec);
  const [first, second] = given;
  const owned = !isLabel(first);
  if (owned && !isObject(first) && (typeof first !== "string" || first === "")) {
    const fix =
      "Give a class, a module namespace, an object, or a name in quotes. Is it imported under the right name?";
    throw new ManagerError(`The owner is ${inspect(first)}.`, fix, location);
  }
  if (
    owned &&
    typeof first === "string" &&
    second !== null &&
    !(typeof second === "string" && /^(?:[#.=]|::)/.test(second))
  ) {
    throw new ManagerError(`Neither ${inspect(first)} nor what follows it is a label.`, LABEL_FORMS, location);
  }
  const leading = owned ? 2 : 1;
  const call: Call = {
    managerItem: "description",
    owner: owned ? (first as object | string) : undefined,
    label: parseLabel(given[leading - 1], location),
    mark: undefined,
    location,
    items: given.slice(leading),
    leading,
  };
  session.calls.push(call);
  return call;
}

/** Only its type matters. */
export function owner(name: string): string {
  if (typeof name === "string" && name !== "" && !isLabel(name)) return name;
  throw new ManagerError(`${inspect(name)} is no name of a module.`, 'Write owner<Store>("Store").', callSite(owner));
}

function mark(description: Description, as: Call["mark"], location: Location): Description {
  if (description?.managerItem !== "description") {
    throw new ManagerError(
      `${inspect(description)} is not a description.`,
      "Write hide(spec(…)) or move(spec(…)).",
      location,
    );
  }
  const call = description as Call;
  if (call.mark && call.mark !== as) throw bothMarks(location);
  call.mark = as;
  return call;
}

export function hide(description: Description): Description {
  return mark(description, "hidden", callSite(hide));
}

export function move(description: Description): Description {
  return mark(description, "moved", callSite(move));
}

export function manage(path: string | null, options: { exclude?: string | string[]; load?: boolean } = {}): void {
  const [session, location] = loading(manage);
  if (path !== null && (typeof path !== "string" || path === "")) {
    throw new ManagerError(
      `manage was given ${inspect(path)}.`,
      "Give it a file, a directory, a glob or null.",
      location,
    );
  }
  // `paths.forEach(manage)` passes an index.
  const given = typeof options === "number" ? {} : options;
  const usage = 'Write manage(path, { exclude: ["./src/internal/**"], load: true }).';
  if (!isObject(given) || Array.isArray(given))
    throw new ManagerError(`${inspect(given)} is no options of manage.`, usage, location);
  const { exclude = [], load = false, ...rest } = given;
  const [unknown] = Object.keys(rest);
  if (unknown)
    throw new ManagerError(
      `manage has no option ${unknown}.`,
      didYouMean(unknown, ["exclude", "load"], usage),
      location,
    );
  const globs = [exclude].flat();
  if (typeof load !== "boolean" || !globs.every((glob) => typeof glob === "string" && glob))
    throw new ManagerError(`${inspect(given)} does not fit manage.`, usage, location);
  session.listings.push({ path, exclude: globs, load, location });
}

const SUITE_NAMES = ["script", ...RUNNERS];

export function suite(runner: Suite["runner"] | "script"): void {
  const [session, location] = loading(suite);
  if (isSuite(runner)) {
    session.suites.push({ runner: runner === "script" ? { script: "test" } : runner, location });
    return;
  }
  const usage = `Name ${SUITE_NAMES.join(", ")}, or write suite({ script: "test:unit" }) or suite({ command: "npm test", junit: "junit.xml", lcov: "lcov.info" }).`;
  throw new ManagerError(
    `suite was given ${inspect(runner)}.`,
    typeof runner === "string" ? didYouMean(runner, SUITE_NAMES, usage) : usage,
    location,
  );
}

function isSuite(runner: Suite["runner"] | "script"): boolean {
  const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
  if (!isObject(runner)) return SUITE_NAMES.includes(runner);
  const keys = Object.keys(runner);
  if ("script" in runner) return keys.length === 1 && isText(runner.script);
  const words = [runner.command].flat();
  return (
    keys.every((key) => ["command", "junit", "lcov"].includes(key)) &&
    words.length > 0 &&
    [...words, runner.junit, runner.lcov ?? "none"].every(isText)
  );
}

export function packageJson(path: string): void {
  const [session, location] = loading(packageJson);
  if (typeof path !== "string")
    throw new ManagerError(`packageJson was given ${inspect(path)}.`, "Give it a path.", location);
  session.packageJson = { file: resolve(dirname(location.file), path), location };
}

export function config(given: Options | keyof Options): unknown {
  if (isObject(given)) {
    const [session, location] = loading(config);
    session.configured.push({ options: checkOptions(given, location), file: location.file });
    return undefined;
  }
  const location = callSite(config);
  const name = String(given);
  checkName(name, location);
  const title = basename(dirname(location.file));
  return readOption({ ...DEFAULTS, title, ...optionsGiven(currentSession()) }, name);
}
