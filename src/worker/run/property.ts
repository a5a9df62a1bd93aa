import { dirname } from "node:path";
import type * as FastCheck from "fast-check";
import type { Job } from "../../model/plan.ts";
import type { TrialResult } from "../../model/results.ts";
import { isThenable } from "../../spec/predicates.ts";
import { runningTest } from "../../spec/session.ts";
import { compare } from "../../value/equal.ts";
import { className, inspect } from "../../value/inspect.ts";
import { isObject } from "../../value/privates.ts";
import { Snapshot } from "../../value/snapshot.ts";
import type { LiveTest } from "../load/describe.ts";
import { type ChainState, Placeholders } from "./placeholders.ts";
import type { Trial } from "./trial.ts";

export interface PropertyRun {
  test: LiveTest;
  job: Job;
  /** The main implementation, which `agree` holds the others against. */
  reference: ChainState;
  trial: Trial;
  seed: number;
  timeout: number;
  /** Runs a test once, with its setups, on a trial of its own. */
  attempt(test: LiveTest): Promise<TrialResult | undefined>;
}

type Ending = { gave: unknown } | { threw: unknown };

const { nanoseconds } = Bun;

/** Runs a `forAll` or an `agree` for one implementation, and gives its trial the failure of the smallest input. */
export async function checkProperty(run: PropertyRun): Promise<void> {
  const { test, job, trial, seed } = run;
  const { arbitraries, file, agrees } = test.property!;
  const refuse = (message: string): void => trial.observe({ event: "misused", message });
  if (agrees && job.subject.implementations.length < 2)
    return refuse("agree has no alternative to compare with. Add one, named name__label.");
  if (agrees && job.implementation.name === job.subject.implementations[0]!.name) return;
  let fc: typeof FastCheck;
  try {
    const loaded = await import(Bun.resolveSync("fast-check", dirname(file)));
    fc = loaded.default ?? loaded;
  } catch {
    return refuse("Property tests need fast-check. Install it in this project.");
  }

  let failure: { result: TrialResult; input: string; since: number } | undefined;
  let returned = false;
  // Each implementation gets its own copy, as one may change its arguments.
  const inputs = fc.clone(fc.tuple(...(arbitraries as FastCheck.Arbitrary<unknown>[])), agrees ? 2 : 1);
  const property = fc.asyncProperty(inputs, async ([row = [], copy = []]) => {
    // Shrinking may take long, and only makes the failure easier to read.
    if (failure && (failure.result.outcome !== "bug" || nanoseconds() - failure.since > run.timeout * 1e6)) return true;
    const input = row.map((value) => inspect(value)).join(", ");
    let unfit = false;
    const passOver = (thrown: unknown): never => {
      unfit = fc.PreconditionFailure.isFailure(thrown);
      throw thrown;
    };
    const body = (given: object): unknown => {
      if (agrees) return agreement(run, given, row, copy, () => (returned = true));
      try {
        const answer = test.test(given, ...row);
        return isThenable(answer) ? Promise.resolve(answer).catch(passOver) : answer;
      } catch (thrown) {
        return passOver(thrown);
      }
    };
    // fast-check shrinks the very values that it has handed out.
    const fresh = new Snapshot([row, copy]);
    const result = await run.attempt({ ...test, test: body, row: [] });
    fresh.restore();
    fc.pre(!unfit);
    trial.offSignature ??= result?.offSignature;
    if (!result || result.outcome === "success") return true;
    failure = { result, input, since: failure?.since ?? nanoseconds() };
    return false;
  });
  let broken: unknown;
  await fc.assert(property, { seed }).catch((thrown: unknown) => (broken = thrown));
  if (failure)
    trial.adopt({
      ...failure.result,
      message: `${failure.result.message}\n  input: ${failure.input}\n  seed: ${seed}`,
    });
  else if (broken) refuse(`fast-check gave up: ${inspect(broken).split("\n", 1)[0]}`);
  else if (agrees && !returned) refuse("Every input made them throw, so no result was compared.");
}

async function agreement(
  run: PropertyRun,
  given: object,
  row: unknown[],
  copy: unknown[],
  onResult: () => void,
): Promise<boolean> {
  const { subject, implementation } = run.job;
  const call = async (placeholders: any, args: unknown[]): Promise<Ending> => {
    try {
      if (subject.side === "instance") return { gave: await placeholders.on(args[0]).UT(...args.slice(1)) };
      const made = subject.kind === "class" || subject.kind === "constructor";
      return { gave: await (made ? new placeholders.UT(...args) : placeholders.UT(...args)) };
    } catch (threw) {
      return { threw };
    }
  };
  const running = runningTest() as Trial;
  const main = await call(Placeholders.for(new Placeholders(run.reference, running, run.test.source)), copy);
  const own = await call(given, row);
  if ("gave" in main) onResult();
  const kindOf = (thrown: unknown): unknown => (isObject(thrown) ? className(thrown) : thrown);
  if ("threw" in main && "threw" in own && kindOf(main.threw) === kindOf(own.threw)) return true;
  if ("gave" in main && "gave" in own) {
    // What a method does to its receiver is part of its result.
    const sides = (result: unknown, [receiver]: unknown[]): unknown[] => [
      result,
      subject.side === "instance" && receiver,
    ];
    const comparison = compare(sides(main.gave, copy), sides(own.gave, row));
    if (comparison.verdict === "unknown") running.reject(`agree cannot see the whole state of ${comparison.type}.`);
    if (comparison.verdict === "equal") return true;
  }
  const told = (name: string, ending: Ending, [receiver]: unknown[]): string =>
    `\n  ${name} ${"gave" in ending ? `gave ${inspect(ending.gave)}` : `threw ${inspect(ending.threw)}`}${subject.side === "instance" ? `, and left ${inspect(receiver)}` : ""}`;
  running.explain(
    `They disagree.${told(subject.implementations[0]!.name, main, copy)}${told(implementation.name, own, row)}`,
  );
  return false;
}
