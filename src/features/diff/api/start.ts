import type { TypeComparison } from "./comparison.ts";
import type { Flow } from "./flow.ts";
import type { Pairing } from "./pairing.ts";
import type { Named } from "./shape.ts";
import type { Difference, ChangeVerdict } from "./site.ts";
import { compareTypes } from "./compare-types.ts";

/** A new comparison, and the list that it fills. */
export function startComparison(
  pairing: Pairing,
  compiles: TypeComparison["compiles"],
): [comparison: TypeComparison, found: Promise<Difference>[]] {
  const found: Promise<Difference>[] = [];
  const visits = new Map<Named, { after: Named; flow: Flow }[]>();
  const adding =
    (more: Partial<ChangeVerdict>): TypeComparison["add"] =>
    (site, verdict) =>
      void found.push(Promise.resolve(verdict).then((known) => ({ ...known, ...more, site })));
  const comparison: TypeComparison = {
    pairing,
    compiles,
    types(site, before, after) {
      compareTypes(this, site, before, after);
    },
    add: adding({}),
    doubting: () => ({ ...comparison, add: adding({ needsProof: true }) }),
    isFirstVisit(before, after, flow) {
      const earlier = visits.getOrInsert(before.named, []);
      const isKnown = earlier.some(
        (one) => one.after === after.named && one.flow.gets === flow.gets && one.flow.gives === flow.gives,
      );
      if (!isKnown) earlier.push({ after: after.named, flow });
      // With other arguments, it is another type.
      return !isKnown || pairing.unmatched(before.parts, after.parts).flat().length > 0;
    },
  };
  return [comparison, found];
}
