import type { Location, Options } from "../api.d.ts";
import { ManagerError } from "../base/error.ts";
import type { RunnerName, Suite } from "./suite.ts";

/** A loaded spec as plain data. Its functions and values stay in the thread that loaded it, under their ids. */
export interface Spec {
  blocks: SpecBlock[];
  listings: Listing[];
  suites: Suite[];
  packageJson: { file: string; location: Location } | undefined;
  configured: Configured[];
  /** The files that import "manager". */
  specFiles: string[];
  /** The other files that import a test library. */
  helperFiles: string[];
  /** Files that were loaded without access to their private code. */
  plainFiles: string[];
}

export interface Listing {
  /** As written. `null` admits built-in and native code. */
  path: string | null;
  /** Globs, from the file that has the call. */
  exclude: string[];
  /** Whether the files are imported too, for what exists only at run time. */
  load: boolean;
  location: Location;
}

export interface Configured {
  options: Options;
  /** Paths in the options are relative to this file. */
  file: string;
}

/** One call of `spec`. */
export interface SpecBlock {
  owner: SpecOwner;
  label: ParsedLabel;
  mark: "hidden" | "moved" | undefined;
  location: Location;
  items: SpecItem[];
  /** What the owner's value shows of the feature, for code that analysis cannot see. */
  reflection?: Reflection;
}

export type SpecOwner =
  | { form: "main" }
  | { form: "name"; name: string }
  | { form: "file"; file: string }
  /** `reaches` are the places where loaded code holds the value. */
  | { form: "value"; name: string; reaches: FileReach[]; isClass: boolean };

export type ParsedLabel =
  | { form: "feature"; sign: "#" | "." | "::"; name: string }
  | { form: "section"; title: string | null; depth: number };

export interface Reflection {
  kind: "class" | "function" | "accessor" | "value" | undefined;
  /** The name of the ancestor that has the feature, when the owner itself does not. */
  ancestor: string | undefined;
  alternatives: string[];
}

/** A top-level name of a file, or `*` for its exports, and then properties. */
export interface FileReach {
  file: string;
  path: string[];
}

/** The way to a value at run time. Without a file, the path starts at the owner of a block. */
export type ValuePath = FileReach | { block: number; path: string[] };

export type Role = "exercise" | "follow-up" | "benchmark";

export interface SpecTest {
  type: "test";
  id: number;
  role: Role;
  /** The body, with `NAME` and `MEMBER` where placeholders stood. */
  text: string;
  row?: string;
  example?: boolean;
  /** Why it is not run. It is empty if no reason is given. */
  skipped?: string | undefined;
  only?: boolean | undefined;
  /** Whether it has checks of types, and whether it has `only` those and declarations. */
  types?: "some" | "only" | undefined;
  /** Its offsets in its file. */
  range?: [start: number, end: number] | undefined;
}

export type SpecContent =
  | { type: "text"; text: string }
  | { type: "signature"; usages: { parameters: string; results: string[] }[] }
  | { type: "table"; rows: string[][] }
  | { type: "code"; text: string; language: string }
  | { type: "image"; caption: string; path: string; style: [string, string | number][] }
  | { type: "page"; path: string }
  | { type: "setup"; text: string }
  | { type: "teardown" };

export type SpecItem = (SpecContent | SpecTest) & { location: Location; dev?: boolean };

/** Stands for `UT` in a test's text. */
export const NAME = "\u0001";
/** Stands for `.UT` after a receiver. */
export const MEMBER = "\u0002";

export function withName(text: string, name: string): string {
  if (!text.includes(MEMBER)) return text.split(NAME).join(name);
  return text.replaceAll(NAME, () => name).replaceAll(MEMBER, () => memberAccess(name));
}

function memberAccess(name: string): string {
  if (name.startsWith("[")) return name;
  return /^#?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`;
}

/** The name of the main implementation, if this is the name of an alternative. */
export function mainNameOf(name: string): string | undefined {
  const at = name.indexOf("__");
  return at > (name.startsWith("#") ? 1 : 0) && !name.includes("__", at + 2) ? name.slice(0, at) : undefined;
}

export const PREDICATES: ReadonlySet<string> = new Set([
  "eq",
  "raises",
  "throws",
  "succeeds",
  "near",
  "like",
  "snapshot",
]);

export function bothMarks(location: Location): ManagerError {
  return new ManagerError("This is both hidden and moved.", "Keep hide alone: it does all that move does.", location);
}

/** The spec of a folder that has none, which `init` would write. Paths are from that folder. */
export interface FirstSpec {
  title: string;
  listed: string | undefined;
  readme: string | undefined;
  /** What to give to `suite`. */
  runner?: RunnerName | "script" | undefined;
}

/** A value that a loaded module exports, or a property of one. */
export interface Reflected {
  name: string;
  side: "static" | "instance";
  kind: "class" | "function" | "accessor" | "value";
  /** A function's parameters as its text has them, or a value's type. */
  text: string;
  members: Reflected[];
}

/** A spec that lists one path and shows one page, for reading code with no worker. */
export function specOfListing(specFile: string, listed: string | undefined, page: string | undefined): Spec {
  const location = { file: specFile, line: 1 };
  const items: SpecItem[] = page ? [{ type: "page", path: page, location }] : [];
  return {
    blocks: [
      { owner: { form: "main" }, label: { form: "section", title: null, depth: 0 }, mark: undefined, location, items },
    ],
    listings: listed ? [{ path: listed, exclude: [], load: false, location }] : [],
    suites: [],
    packageJson: undefined,
    configured: [],
    specFiles: [],
    helperFiles: [],
    plainFiles: [],
  };
}
