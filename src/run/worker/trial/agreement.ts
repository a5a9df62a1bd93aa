import { LIMITS } from "../../../base/limits.ts";
import type { Job } from "../../../model/plan.ts";
import { runningTest } from "../spec/session.ts";
import { copyOf } from "../value/copy.ts";
import { compare } from "../value/equal.ts";
import { className, inspect } from "../value/inspect.ts";
import { isObject } from "../value/privates.ts";
import { Snapshot } from "../value/snapshot.ts";
import type { TestSource } from "../instrument/tests/test-source.ts";
import { type ChainState, TrialPlaceholders } from "./placeholders.ts";
import type { Trial } from "./trial.ts";

type Ending = { gave: unknown } | { threw: unknown };

/** One call of one implementation. */
interface Call {
  name: string;
  ending: Ending;
  /** The receiver, if there is one, and the arguments, as the call has left them. */
  values: unknown[];
}

/** Compares one alternative with the main implementation, input by input. */
export class Agreement {
  /** What the main implementation has returned, as text, for up to two different results. */
  readonly results = new Set<string>();
  /** How many parameters the main implementation declares at run time. */
  arity = 0;
  readonly #job: Job;
  readonly #reference: ChainState;
  readonly #source: TestSource;

  constructor(job: Job, reference: ChainState, source: TestSource) {
    this.#job = job;
    this.#reference = reference;
    this.#source = source;
  }

  /** `row` and `copy` are equal inputs. `given` are the alternative's placeholders. */
  async holds(given: object, row: unknown[], copy: unknown[]): Promise<boolean> {
    const { subject, implementation } = this.#job;
    const running = runningTest() as Trial;
    const { main, changed } = await this.#callMain(running, row, copy);
    const own = await this.#call(implementation.name, given, row);
    if ("gave" in main.ending && this.results.size < 2) this.results.add(inspect(main.ending.gave));

    // What a method does to its receiver is part of its result. So are the arguments, if the feature works in place.
    const inPlace = changed || ("gave" in main.ending && main.ending.gave === undefined);
    const receivers = subject.side === "instance" ? 1 : 0;
    const left = ({ values }: Call): unknown[] => (inPlace ? values : values.slice(0, receivers));
    if ("threw" in main.ending && "threw" in own.ending && kindOf(main.ending.threw) === kindOf(own.ending.threw))
      return true;
    if ("gave" in main.ending && "gave" in own.ending) {
      const comparison = compare([main.ending.gave, left(main)], [own.ending.gave, left(own)]);
      if (comparison.verdict === "unknown") running.reject(`agree cannot see the whole state of ${comparison.type}.`);
      if (comparison.verdict === "equal") return true;
    }
    const told = (call: Call): string => {
      const { name, ending } = call;
      const result = "gave" in ending ? `gave ${inspect(ending.gave)}` : `threw ${inspect(ending.threw)}`;
      const values = left(call).map((value) => inspect(value));
      return `\n  ${name} ${result}${values.length > 0 ? `, and left ${values.join(", ")}` : ""}`;
    };
    running.explain(`They disagree.${told(main)}${told(own)}`);
    return false;
  }

  /** The two inputs may share an object, as those of `fc.constant` do. The alternative must get that unchanged. */
  async #callMain(running: Trial, row: unknown[], copy: unknown[]): Promise<{ main: Call; changed: boolean }> {
    const { name } = this.#job.subject.implementations[0]!;
    const placeholders = (): object =>
      TrialPlaceholders.for(new TrialPlaceholders(this.#reference, running, this.#source));
    const [before, alternatives] = [new Snapshot(copy), new Snapshot(row)];
    const receivers = this.#job.subject.side === "instance" ? 1 : 0;
    const args = new Snapshot(copy.slice(receivers));
    let main = await this.#call(name, placeholders(), copy);
    const changed = !args.intact;
    if (alternatives.intact) return { main, changed };
    before.restore();
    main = await this.#call(name, placeholders(), copyOf(copy) as unknown[]);
    if (!alternatives.intact)
      running.reject(
        `${name} changes an object that all inputs share, and that cannot be copied. Make a new one for each input, with map.`,
      );
    return { main, changed };
  }

  async #call(name: string, placeholders: any, values: unknown[]): Promise<Call> {
    const { side, kind } = this.#job.subject;
    try {
      const [holder, args] =
        side === "instance" ? [placeholders.on(values[0]), values.slice(1)] : [placeholders, values];
      this.arity = Math.max(this.arity, holder.UT.length + values.length - args.length);
      const result = kind === "class" || kind === "constructor" ? new holder.UT(...args) : holder.UT(...args);
      return { name, values, ending: { gave: await itemsOf(await result) } };
    } catch (threw) {
      return { name, values, ending: { threw } };
    }
  }
}

/** An iterator cannot be compared, but its items can. Any other value stays as it is. */
async function itemsOf(value: unknown): Promise<unknown> {
  const isAsync = Object.prototype.toString.call(value) === "[object AsyncGenerator]";
  if (!isAsync && !(value instanceof Iterator)) return value;
  const iterator = value as AsyncIterator<unknown>;
  const yields: unknown[] = [];
  while (yields.length < LIMITS.iteratedItems) {
    const step = isAsync ? await iterator.next() : (value as Iterator<unknown>).next();
    if (step.done) return step.value === undefined ? { yields } : { yields, returns: step.value };
    yields.push(step.value);
  }
  await iterator.return?.();
  (runningTest() as Trial).limit = `agree has compared only the first ${LIMITS.iteratedItems} items of an iterator.`;
  return { yields };
}

function kindOf(thrown: unknown): unknown {
  return isObject(thrown) ? className(thrown) : thrown;
}
