import { dirname } from "node:path";
import type * as FastCheck from "fast-check";
import type { Job } from "../../../model/plan.ts";
import type { TrialResult } from "../../../model/results.ts";
import { plural } from "../../../base/text.ts";
import { isThenable } from "../spec/predicates.ts";
import { inspect } from "../value/inspect.ts";
import { Snapshot } from "../value/snapshot.ts";
import type { LiveTest } from "../load/describe.ts";
import { Agreement } from "./agreement.ts";
import type { ChainState } from "./placeholders.ts";
import type { Trial } from "./trial.ts";

export interface PropertyRun {
  test: LiveTest;
  job: Job;
  /** The main implementation, which `agree` compares the others with. */
  reference: ChainState;
  trial: Trial;
  seed: number;
  timeout: number;
  /** Runs a test once, with its setups, on a trial of its own. */
  attempt(test: LiveTest): Promise<Trial>;
}

interface Failure {
  result: TrialResult;
  input: string;
  /** When the first failing input was found, in nanoseconds. */
  since: number;
}

const { nanoseconds } = Bun;

/** Runs a `forAll` or an `agree` for one implementation, and gives its trial the failure of the smallest input. */
export async function checkProperty(run: PropertyRun): Promise<void> {
  const { test, job, trial, seed } = run;
  const { arbitraries, file, agrees } = test.property!;
  const { implementations, required = 0 } = job.subject;
  const refuse = (message: string): void => trial.observe({ event: "misused", message });
  const tooFew = (needed: number): void =>
    refuse(`It needs ${plural(needed, "value")}, and has an arbitrary for ${arbitraries.length}. Give one for each.`);
  if (agrees && implementations.length < 2)
    return refuse("agree has no alternative to compare with. Add one, named name__label.");
  if (agrees && job.implementation.name === implementations[0]!.name) return;
  const needed = agrees ? required : test.test.length - 1;
  if (needed > arbitraries.length) return tooFew(needed);
  const fc = await fastCheckOf(file);
  if (!fc) return refuse("Property tests need fast-check. Install it in this project.");

  const agreement = agrees ? new Agreement(job, run.reference, test.source) : undefined;
  const { failure, idle, broken } = await tryInputs(run, fc, agreement);
  if (failure) {
    const message = `${failure.result.message}\n  input: ${failure.input}\n  seed: ${seed}`;
    trial.adopt({ ...failure.result, message });
  } else if (broken) refuse(`fast-check gave up: ${inspect(broken).split("\n", 1)[0]}`);
  else if (idle) trial.adopt(idle);
  else if (agreement?.results.size === 0) refuse("Every input made them throw, so no result was compared.");
  // JavaScript does not say which parameters are optional. One is missing if no input has any effect on the result.
  else if (agreement?.results.size === 1 && agreement.arity > arbitraries.length && job.subject.required === undefined)
    tooFew(agreement.arity);
}

async function fastCheckOf(file: string): Promise<typeof FastCheck | undefined> {
  try {
    const loaded = await import(Bun.resolveSync("fast-check", dirname(file)));
    return loaded.default ?? loaded;
  } catch {
    return undefined;
  }
}

/** `idle` is the result of an input for which the test checked nothing, if that was so for all inputs. */
async function tryInputs(
  run: PropertyRun,
  fc: typeof FastCheck,
  agreement: Agreement | undefined,
): Promise<{ failure: Failure | undefined; idle: TrialResult | undefined; broken: unknown }> {
  const { test, trial, seed } = run;
  let failure: Failure | undefined;
  let idle: TrialResult | undefined;
  let anyChecked = false;
  // Each implementation gets its own copy, as one may change its arguments.
  const inputs = fc.clone(
    fc.tuple(...(test.property!.arbitraries as FastCheck.Arbitrary<unknown>[])),
    agreement ? 2 : 1,
  );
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
      if (agreement) return agreement.holds(given, row, copy);
      try {
        const answer = test.test(given, ...row);
        return isThenable(answer) ? Promise.resolve(answer).catch(passOver) : answer;
      } catch (thrown) {
        return passOver(thrown);
      }
    };
    // fast-check shrinks the very values that it has handed out.
    const fresh = new Snapshot([row, copy]);
    const attempt = await run.attempt({ ...test, test: body, row: [] });
    fresh.restore();
    fc.pre(!unfit);
    const result = attempt.result();
    trial.offSignature ??= result?.offSignature;
    if (attempt.checkedNothing) idle ??= result;
    else anyChecked = true;
    if (!result || result.outcome === "success" || attempt.checkedNothing) return true;
    failure = { result, input, since: failure?.since ?? nanoseconds() };
    return false;
  });
  const broken = await fc.assert(property, { seed }).catch((thrown: unknown) => thrown);
  return { failure, idle: anyChecked ? undefined : idle, broken };
}
