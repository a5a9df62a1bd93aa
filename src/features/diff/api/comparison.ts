import type { Flow } from "./flow.ts";
import type { Pairing } from "./pairing.ts";
import type { Shape } from "./shape.ts";
import type { Code, ApiSite, ChangeVerdict } from "./site.ts";

/** What the parts of a comparison share. The walk never waits, so that the compiler gets all its questions at once. */
export interface TypeComparison {
  pairing: Pairing;
  /** Asks whether some code compiles against today's release. The answer is undefined if that cannot be told. */
  compiles(code: Code): Promise<boolean | undefined>;
  /** Compares the types at a site. */
  types(site: ApiSite, before: Shape, after: Shape): void;
  add(site: ApiSite, verdict: ChangeVerdict | Promise<ChangeVerdict>): void;
  /** Whether two unexported types are compared for the first time with this flow. They may hold themselves. */
  isFirstVisit(before: Shape & { kind: "named" }, after: Shape & { kind: "named" }, flow: Flow): boolean;
  /** The same comparison, in which every break needs proof. */
  doubting(): TypeComparison;
}
