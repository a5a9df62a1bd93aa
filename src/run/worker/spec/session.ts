import type { Location, Options } from "../../../api.d.ts";
import type { SnapshotCall } from "../../../model/results.ts";
import type { Configured, FirstSpec, ParsedLabel, Listing } from "../../../model/spec.ts";
import type { Suite } from "../../../model/suite.ts";
import { ManagerError } from "../../../base/error.ts";

/** What a call of `spec` was given. */
export interface Call {
  managerItem: "description";
  owner: object | string | undefined;
  label: ParsedLabel;
  mark: "hidden" | "moved" | undefined;
  location: Location;
  items: unknown[];
  /** How many arguments come before the items. */
  leading: number;
}

/** The running test, as the predicates see it. */
export interface RunningTest {
  /** Makes it a Bad test, whatever it goes on to answer. */
  reject(message: string): never;
  /** Counts a predicate that is true. */
  confirm(): void;
  /** Says that a predicate has expected this error, which may be that of a failed assertion. */
  expectedError(thrown: unknown): void;
  /** Notes an advance of the clock that the test has to await. `begun` settles when time starts to move. */
  advancing(advance: Promise<void>, begun: Promise<void>): Promise<void>;
  /** Whether a fake clock is running. */
  hasClock: boolean;
  /** Says why a predicate is false, in case the test fails. */
  explain(message: string, evidence?: { thrown: unknown } | { actual: unknown; expected: unknown }): void;
  /** Notes an answer that the test has to await. */
  expect(answer: Promise<boolean>): Promise<boolean>;
  /** Counts a verification, and ends the test unless the condition is `true`. */
  verify(condition: unknown): void;
  /** Adds a clean-up, which runs after its follow-ups. */
  defer(cleanUp: () => void): void;
  readonly snapshots: SnapshotCall[];
  /** The values of the active setups. */
  readonly setups: ReadonlyMap<object, unknown>;
}

/** What a spec's calls collect. The loader opens one for each thread that loads a spec. */
export interface Session {
  readonly commandLine: Options;
  readonly calls: Call[];
  readonly listings: Listing[];
  readonly suites: Suite[];
  readonly configured: Configured[];
  packageJson: { file: string; location: Location } | undefined;
  /** Set once the spec has loaded. */
  closed: boolean;
  /** The error of the first call that came after that. The code that made it may have caught it. */
  late?: ManagerError | undefined;
  /** The place of the call of `spec` or `snapshot` that is about to be made, if the loader knows it. A stack trace takes far longer. */
  site?: Location | undefined;
  running(): RunningTest | undefined;
}

// A global key, so that a spec reaches the session through any copy of this package.
const KEY = Symbol.for("manager.session");
const holder = globalThis as { [KEY]?: Session };

export function openSession(commandLine: Options, running: Session["running"]): Session {
  const session = {
    commandLine,
    calls: [],
    listings: [],
    suites: [],
    configured: [],
    packageJson: undefined,
    closed: false,
    running,
  };
  holder[KEY] = session;
  return session;
}

/** Empties a session, so that its spec can be loaded again. */
export function reopenSession(session: Session): void {
  for (const list of [session.calls, session.listings, session.suites, session.configured]) list.length = 0;
  Object.assign(session, { packageJson: undefined, closed: false, late: undefined });
}

export function currentSession(): Session {
  if (holder[KEY]) return holder[KEY];
  throw new Error(
    'This spec was loaded without Manager, so none of its tests would run. Run it with `manager FILE`, or for `bun test` add `preload = ["manager/bun-test"]` under `[test]` in bunfig.toml.',
  );
}

export function runningTest(): RunningTest | undefined {
  return holder[KEY]?.running();
}

/** A late call whose error a predicate has looked at was made on purpose. */
export function forgiveLate(thrown: unknown): void {
  const session = holder[KEY];
  if (session && session.late === thrown) session.late = undefined;
}

/** The session and the place of a call that is allowed only while the spec loads. */
export function loading(callee: Function): [Session, Location] {
  const session = currentSession();
  const location = takeSite() ?? callSite(callee);
  if (!session.closed) return [session, location];
  const late = new ManagerError(
    "This call came after the spec had loaded.",
    "Move it to the top level, or await what leads to it.",
    location,
  );
  session.late ??= late;
  throw late;
}

export function takeSite(): Location | undefined {
  const session = holder[KEY];
  const site = session?.site;
  if (session) session.site = undefined;
  return site;
}

export function callSite(callee: Function): Location {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: Location } = {};
  Error.stackTraceLimit = 3;
  Error.prepareStackTrace = (_, sites): Location => {
    const site = sites.find((frame) => !frame.isNative() && frame.getFileName());
    return { file: site?.getFileName() ?? "", line: site?.getLineNumber() ?? 1 };
  };
  Error.captureStackTrace(trace, callee);
  const location = trace.stack!;
  Error.prepareStackTrace = prepareStackTrace;
  Error.stackTraceLimit = stackTraceLimit;
  return location;
}

/** What the spec has set so far, under the command line. Paths are as they were written. */
export function optionsGiven({ configured, commandLine }: Session): Options {
  return Object.assign({}, ...configured.map(({ options }) => options), commandLine);
}

/** Fills a session as if the first spec had been written to `file`, and had run. */
export function callAsWritten(session: Session, { title, listed, readme, runner }: FirstSpec, file: string): void {
  const location = { file, line: 1 };
  session.configured.push({ options: { title }, file });
  if (listed) session.listings.push({ path: listed, exclude: [], load: false, location });
  if (runner)
    session.suites.push({ runner: runner === "script" ? { script: "test" } : runner, location, implied: true });
  if (!readme) return;
  const items = [{ managerItem: "content", content: { type: "page", path: readme }, location }];
  const label = { form: "section", title: null, depth: 0 } as const;
  session.calls.push({
    managerItem: "description",
    owner: undefined,
    label,
    mark: undefined,
    location,
    items,
    leading: 1,
  });
}
