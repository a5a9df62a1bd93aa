// The public types. This file stands alone, so that it needs no compiler option and `manager init` can copy it.

/** A line of a file. */
export interface Location {
  file: string;
  line: number;
}

export type Outcome = "success" | "bug" | "bad-test" | "untestable" | "skipped";
/** `verified`: a stated result or an assertion held. `ran`: there was nothing to compare. */
export type ExampleStatus = "verified" | "ran" | "not-run" | "failed";
export type Visibility = "public" | "protected" | "private" | "unimplemented";
export type Status = "undocumented" | "misplaced" | "hidden" | "moved";
export type FindingCode =
  | "bug"
  | "bad-test"
  | "untestable"
  | "unimplemented"
  | "undocumented"
  | "misplaced"
  | "missing-doc"
  | "missing-test"
  | "bad-doc"
  | "agenda";

/** The codes that only a minimum or `manager mutate` gives. A program that asks for neither need not handle them. */
export type ThresholdCode = "weak-test" | "below-minimum";

/**
 * What `run` gives and `--json` writes. Paths are relative to the base directory.
 * @sealed
 */
export interface Report<Code = FindingCode> {
  format: 1;
  /** Whether any finding fails the run. */
  failed: boolean;
  /** What the run was asked to check, and could not. */
  unchecked: { reason: string; count: number }[];
  features: {
    path: string;
    visibility: Visibility;
    status: Status | null;
    anchor: string;
    location: Location | null;
    /** Every way to import it. A member has none. */
    exports: { from: string; name: string }[];
    /** As the manual shows them. */
    signatures: string[];
    implementations: { name: string }[];
    tests: { outcome: Outcome }[];
    benchmarks: { outcome: Outcome; fastest: string | null; results: { name: string; nsPerCall: number }[] }[];
  }[];
  findings: { code: Code; feature: string | null; message: string; location: Location | null; fails: boolean }[];
  /** With `doctests`: the code blocks of comments and pages. One in a page has no feature. */
  examples: { feature: string | null; location: Location; status: ExampleStatus }[];
  suites: { name: string; passed: number; failed: number; skipped: number }[];
  files: {
    file: string;
    category: "depended" | "specification" | "program";
    /** `covered` and `total` count lines. */
    coverage: { covered: number; total: number; branches: { covered: number; total: number } } | null;
  }[];
  /** Only `manager mutate` makes them. */
  mutants?:
    | {
        feature: string | null;
        location: Location;
        original: string;
        replacement: string;
        status: "killed" | "timeout" | "survived" | "uncovered" | "ignored";
      }[]
    | undefined;
}

/** The command line's options in camel case. */
export interface Options {
  /** Where the pages go. The default is the spec's folder. */
  odir?: string;
  /** The folder that paths in the output are relative to. */
  bdir?: string;
  /** The manual's file name. */
  user?: string;
  /** The chart's file name. */
  dev?: string;
  /** The default is the package's name. */
  title?: string;
  /** An image file, for the pages' header and their icon. */
  logo?: string;
  /** Links for the header, by their labels. They come after those of package.json. */
  links?: Readonly<Record<string, string>>;
  /** A built-in theme's name, or the path of a CSS file. */
  theme?: string;
  /** A built-in highlight design's name, or the path of a CSS file. */
  highlight?: string;
  /** A dictionary's language, such as `"en"`. */
  spellCheck?: string | null;
  /** Words that are right when written exactly so. */
  caseSensitive?: readonly string[];
  /** Words that are right in any case. */
  caseInsensitive?: readonly string[];
  debug?: boolean;
  /** Milliseconds for one test of one implementation. */
  timeout?: number;
  /** Runs only the tests whose feature, section or test header contains this. */
  filter?: string;
  bench?: boolean;
  /** Milliseconds of measuring for one implementation in one benchmark. */
  benchTime?: number;
  coverage?: boolean;
  cache?: boolean;
  /** Whether TypeScript is asked for the types that are not written. */
  infer?: boolean;
  noInfer?: boolean;
  noBench?: boolean;
  noCoverage?: boolean;
  noCache?: boolean;
  json?: string;
  junit?: string;
  lcov?: string;
  /** A URL with `{file}` and `{line}` in it. */
  sourceUrl?: string;
  /** The folder for the manual as Markdown, with `llms.txt`. */
  markdown?: string;
  /** Whether plain `//` comments above a declaration document it. */
  lineComments?: boolean;
  doctests?: boolean;
  /** Has the compiler check examples and tests. */
  typecheck?: boolean;
  /** Rewrites stale or empty results in examples and snapshots. */
  update?: boolean;
  /** The seed of property tests. */
  seed?: number;
  /** How many threads share the tests and examples. Each loads the spec. */
  jobs?: number;
  /** Runs one part of the tests and examples, such as `"1/3"`, and writes no pages. `manager merge` joins the parts. */
  shard?: string;
  /** Files to run before the spec's imports. They are written out in the spec's own call of `config`. */
  preload?: readonly string[];
  /** The file of accepted findings. The default is manager-baseline.json, beside the spec. */
  baseline?: string;
  /** Whether what `suite` names is run. */
  suite?: boolean;
  noSuite?: boolean;
  /** The percentages below which the run fails. Only `manager mutate` checks `mutants`. */
  min?: { lines?: number; branches?: number; documented?: number; mutants?: number };
  /** For `manager mutate`: it mutates only the lines that have changed since this git ref. */
  since?: string;
  /** For `manager mutate`: the file for a report in the format of Stryker's viewer. */
  mutationReport?: string;
  strict?: boolean;
  failOn?: string | readonly FindingCode[];
  quiet?: boolean;
  /** Lists every test and example, with its time. */
  verbose?: boolean;
}

type Class<T = unknown> = abstract new (...args: any) => T;
type Callable = (...args: any) => unknown;
type IsAny<T> = 0 extends 1 & T ? true : false;

/** What `BM(…)` gives. */
export interface Benchmark {
  readonly managerItem: "benchmark";
}

/** An item that needs nothing from its feature: a code block, an image, a page, `teardown`, `coda`. */
export interface Content {
  readonly managerItem: "content";
}

export interface Setup<T> {
  readonly managerItem: "setup";
  /** What `make` gave for the exercise that is running. */
  readonly value: T;
}

/** What `example` and `each` give. */
export interface Tests<P> {
  readonly managerItem: "tests";
  readonly test: (placeholders: P, row: never) => unknown;
}

/** What `value` and `error` give. */
export interface Result {
  readonly managerItem: "result";
}

/** What `spec` gives, for `hide` and `move`. */
export interface Description {
  readonly managerItem: "description";
}

/** A test that runs a verification statement needs none. */
export type Answer = boolean | void | Benchmark | Promise<boolean | void | Benchmark>;
export type Test<P> = (placeholders: P) => Answer;

type Returned = Class | Callable | { readonly prototype: unknown } | string | Result | null | undefined;

/** A method signature, such as `{ "(a, b)": Number }`. */
export interface Signature {
  readonly [parameters: string]: Returned | readonly Returned[];
}

export type Table = readonly (readonly string[])[];
export type Item<P = Untyped> = string | Signature | Table | Content | Setup<unknown> | Tests<P> | Test<P>;

type Arguments<F> = F extends {
  (...args: infer A): unknown;
  (...args: infer B): unknown;
  (...args: infer C): unknown;
  (...args: infer D): unknown;
  (...args: infer E): unknown;
}
  ? A | B | C | D | E
  : F extends abstract new (...args: infer A) => unknown
    ? A
    : never;
type Benchmarker<F> = IsAny<F> extends true ? (...args: any[]) => Benchmark : (...args: Arguments<F>) => Benchmark;
// A type parameter has no argument here, so a result that depends on one is left open.
type Open<T> = unknown extends T ? any : T extends readonly unknown[] ? (unknown extends T[number] ? any[] : T) : T;
type Results<F> = F extends {
  (...args: any): infer A;
  (...args: any): infer B;
  (...args: any): infer C;
  (...args: any): infer D;
  (...args: any): infer E;
}
  ? Fitting<Awaited<A | B | C | D | E>, Awaited<E>>
  : never;
// Which overload was called is not known, so where they differ the result is left open.
type Fitting<All, Last> = [All] extends [Last] ? Last : any;
type Yield<F> =
  IsAny<F> extends true ? any : Open<Awaited<F extends Callable ? Results<F> : F extends Class ? Instance<F> : F>>;
type Instance<O> = O extends { readonly prototype: infer I } ? (IsAny<I> extends true ? Made<O> : I) : Made<O>;
type Made<O> = O extends Class<infer I> ? I : any;
type Key<N> = N extends `[Symbol.${infer S}]` ? (S extends keyof SymbolConstructor ? SymbolConstructor[S] : N) : N;
type Member<O, N> = IsAny<O> extends true ? any : Key<N> extends keyof O ? O[Key<N>] : any;

/** The placeholders of a function, a static member, a class or a constant. */
export interface StaticPlaceholders<F, O> {
  /** Stands where the feature's name would stand. */
  readonly UT: F;
  /** Return `BM(…)` to benchmark every implementation with these arguments. */
  readonly BM: Benchmarker<F>;
  /** What the last exercise gave, awaited. */
  readonly RETURN: Yield<F>;
  readonly RECEIVER: O;
  /** What the last exercise printed. */
  readonly OUTPUT: string;
}

/** The placeholders of an instance member. */
export interface InstancePlaceholders<I, N> {
  /** Names the receiver: `on(stack).UT(1)`. */
  readonly on: <R extends I>(receiver: R) => { UT: Member<R, N>; readonly BM: Benchmarker<Member<R, N>> };
  /** What the last exercise gave, awaited. */
  readonly RETURN: Yield<Member<I, N>>;
  /** The receiver of the last exercise. */
  readonly RECEIVER: I;
  /** What the last exercise printed. */
  readonly OUTPUT: string;
}

/** The placeholders where the owner is only named, so that nothing is known of its types. */
export interface Untyped extends StaticPlaceholders<any, any> {
  readonly on: (receiver: any) => { UT: any; readonly BM: Benchmarker<any> };
}

/** What `owner` gives. */
export interface Owner<T> {
  readonly managerItem: "owner";
  readonly prototype: T;
}

export type Placeholders<O, L> =
  O extends Owner<infer T> ? PlaceholdersOf<L extends `#${string}` ? O : T, L> : PlaceholdersOf<O, L>;
type PlaceholdersOf<O, L> = L extends `#${infer N}`
  ? InstancePlaceholders<Instance<O>, N>
  : L extends ".new"
    ? StaticPlaceholders<O extends Class ? O : any, O>
    : L extends `.${infer N}` | `::${infer N}`
      ? StaticPlaceholders<Member<O, N>, O>
      : Untyped;

export type Label = `#${string}` | `.${string}` | `::${string}` | `=${string}` | null;

/** Describes a feature or a section of a class, a module namespace or an object. Tests are typed from the owner. */
export function spec<O extends object, const L extends string | null>(
  owner: O,
  label: L,
  ...items: NoInfer<Item<Placeholders<O, L>>>[]
): Description;
/** Describes a top-level feature, a section of the whole software or, after a module's name or path, a part of that. */
export function spec(labelOrOwner: string | null, ...items: [first?: Item | null, ...rest: Item[]]): Description;

/** The module of that name, with tests typed from `T`: for an interface, or what a factory returns. */
export function owner<T>(name: string): Owner<T>;

/**
 * Lists program code: every entry point of a package.json, or a file, a directory, a glob or an installed package.
 * `null` admits built-in and native code.
 */
export function manage(path: string | null): void;
/** `exclude` leaves files out. `load` imports the code too, and lists what exists only at run time. */
export function manage(path: string, options: { exclude?: readonly string[]; load?: boolean }): void;
/**
 * Runs the project's other tests, and counts their results and coverage.
 * `"script"` runs the `test` script of package.json, as `npm test` does.
 */
export function suite(
  runner:
    | "script"
    | "vitest"
    | "bun"
    | "jest"
    | "node"
    | { script: string }
    | { command: string | readonly string[]; junit: string; lcov?: string },
): void;
/** Names the package.json that the chart describes. The default is the nearest one. */
export function packageJson(path: string): void;

/** Sets options. The command line wins over them. */
export function config(options: Options): void;
/** Reads an option. */
export function config<K extends keyof Options>(name: K): Options[K];

/** Keeps a feature or a section out of the manual. */
export function hide(description: Description): Description;
/** Says that a feature is meant to be implemented elsewhere than where it is described. */
export function move(description: Description): Description;

/** A test that the manual shows too. */
export function example<P = Untyped>(test: Test<P> | Tests<P>): Tests<P>;
/** One test for each row. */
export function each<R extends readonly unknown[] | [] | {} | null | undefined, P = Untyped>(
  rows: Iterable<R>,
  test: (placeholders: P, row: R) => Answer,
): Tests<P>;
/** A test that is counted, and not run. */
export function skip<P = Untyped>(test: Test<P> | Tests<P>, why?: string): Tests<P>;
/** A test that is yet to be written. */
export function todo(text: string): Content;
/** Runs just the tests that it marks. It fails a run in CI or in the hook. */
export function only<P = Untyped>(test: Test<P> | Tests<P>): Tests<P>;

/** An arbitrary of fast-check. */
export interface Arbitrary<T = unknown> {
  generate(...args: any): { value: T };
}
/** A test of values that the project's fast-check makes. A failing input is shrunk. */
export function forAll<A extends readonly Arbitrary[] | [], P = Untyped>(
  arbitraries: A,
  test: (placeholders: P, ...values: { [K in keyof A]: A[K] extends Arbitrary<infer T> ? T : never }) => Answer,
): Tests<P>;
/** All implementations give equal results, or throw alike. For an instance member, the first value is the receiver. */
export function agree(arbitraries: readonly Arbitrary[]): Content;
/** From here until `teardown`, `make` runs before every exercise and `cleanUp` after its follow-ups. */
export function setup<T>(make: () => T, cleanUp?: (value: Awaited<T>) => unknown): Setup<Awaited<T>>;
/** Ends all the setups before it. */
export const teardown: Content;
/** An optional last item. */
export const coda: Content;

/** A TypeScript code block, dedented. */
export function code(text: TemplateStringsArray, ...values: unknown[]): Content;
/** A code block in any language that shiki knows. */
export function code(text: string, language?: string): Content;
/** An image. A local file is inlined. */
export function image(caption: string, path: string, style?: Readonly<Record<string, string | number>>): Content;
/** A Markdown file, whose headings become sections. */
export function page(path: string): Content;
/** Shows an item in the chart only. */
export function dev(item: string | Signature | Table | Content): Content;
/** In a signature: exactly this value. */
export function value(result: unknown): Result;
/** In a signature: an error of this class is thrown. */
export function error(type: Class, options?: { message?: string | RegExp }): Result;

type Verdict<T> =
  IsAny<T> extends true
    ? any
    : [T] extends [never]
      ? boolean
      : T extends PromiseLike<unknown>
        ? Promise<boolean>
        : boolean;

/** Structural equality, `#private` fields included. */
export function eq(actual: unknown, expected: unknown): boolean;
/** Whether `fn` throws an error of a class: with `exact`, not of a subclass. */
export function raises<T>(
  fn: () => T,
  type?: Class,
  options?: { message?: string | RegExp; exact?: boolean },
): Verdict<T>;
/** Whether `fn` throws something equal to `thrown`. */
export function throws<T>(fn: () => T, thrown: unknown): Verdict<T>;
/** Whether `fn` ends without throwing. */
export function succeeds<T>(fn: () => T): Verdict<T>;
/** Whether numbers, or structures of them, agree. Without a tolerance, to nine digits. */
export function near(actual: unknown, expected: unknown, tolerance?: number): boolean;
/** Whether `actual` has what the pattern has. There, a class matches its instances or primitives, and a RegExp text. */
export function like(actual: unknown, pattern: unknown): boolean;
/** Whether the value prints as this text, which `--update` writes. */
export function snapshot(value: unknown, text?: string): boolean;
/** Ends the test as a Bug unless the condition is `true`. */
export function verify(condition: boolean): asserts condition;

// After `verify(calls.length === 0)`, a plain number would stay narrowed to 0.
type Growing<T> = T[] & { length: number & { readonly growing?: never } };
export type Spy<F extends (...args: any) => any = (...args: any[]) => any> = F & {
  /** The arguments of each call. */
  readonly calls: Growing<Parameters<F>>;
  /** What each call returned or threw. */
  readonly results: Growing<ReturnType<F>>;
};
/** A function that records its calls. */
export function spy<F extends (...args: any) => any = (...args: any[]) => any>(fn?: F): Spy<F>;
/** Replaces a method until the test ends. Without `fn`, the method is still called. */
export function spy<O extends object, K extends keyof O>(object: O, key: K, fn?: O[K]): Spy<Extract<O[K], Callable>>;

export interface Clock {
  advance(milliseconds: number): void;
  /** Lets promises settle between the timers. */
  advanceAsync(milliseconds: number): Promise<void>;
  runAll(): void;
}
/** Fakes timers and dates until the test ends. It starts at 0, in 1970, unless told otherwise. */
export function clock(start?: number | string | Date): Clock;
/** Evaluates source text with the properties of the active setups' values in scope. */
export function expr<T = any>(source: string): T;

/** Runs a spec as the command does and gives the report. With `pages: false` it is `manager check`. */
export function run(
  file: string,
  options: Options & { pages?: boolean; min: object },
): Promise<Report<FindingCode | ThresholdCode>>;
export function run(file: string, options?: Options & { pages?: boolean }): Promise<Report>;

// oxlint-disable-next-line unicorn/require-module-specifiers -- Without it, every type above would be exported.
export {};
