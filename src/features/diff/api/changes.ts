import { messageOf } from "../../../base/error.ts";
import { cut, LIMITS } from "../../../base/limits.ts";
import type { ReleaseChange } from "../../../model/diff.ts";
import { compareApis } from "./compare-exports.ts";
import { startComparison } from "./start.ts";
import { exportsIn } from "./flow.ts";
import { Pairing } from "./pairing.ts";
import { type Compiled, type Line, lineOf, lineText, type Release } from "./release.ts";
import type { Api } from "./shape.ts";
import type { Code, Difference } from "./site.ts";

const SIGNATURE_CHARACTERS = 600;

/** The changes of one package's types. `name` is the package's. */
export async function apiChanges(name: string, before: Release, after: Release): Promise<ReleaseChange[]> {
  if (before.entries.size === 0 || after.entries.size === 0) return [];
  const read = await Promise.allSettled([before.read(), after.read()]);
  const [old, current] = read.map((one) => (one.status === "fulfilled" ? one.value : undefined));
  if (!old || !current) {
    const cause = messageOf(read.find((one) => one.status === "rejected")!.reason).split("\n", 1)[0];
    const message = `The types are not compared, as TypeScript's compiler failed: ${cause}`;
    return [{ from: name, path: "", kind: "changed", level: "unknown", message, location: null }];
  }
  const differences = withoutRepeats(await differencesOf(old, current, after));
  const breaks = differences.filter(({ level }) => level === "major").slice(0, LIMITS.proofs);
  const proofs = await proofsOf(breaks, before, after);
  return differences.map((difference) => changeOf(difference, proofs.get(difference)));
}

async function differencesOf(old: Api, current: Api, today: Release): Promise<Difference[]> {
  const pairing = new Pairing(
    [...current.values()].flatMap((all) => [...exportsIn(all)].flatMap(({ type }) => type ?? [])),
  );
  const questions: Line[] = [];
  const answers = Promise.withResolvers<Compiled[]>();
  const compiles = async (code: Code): Promise<boolean | undefined> => {
    const line = lineOf(code, pairing.forToday);
    const at = line ? questions.push(line) - 1 : -1;
    const answer = (await answers.promise)[at];
    return answer && answer !== "fails" ? answer === "compiles" : undefined;
  };
  const [comparison, found] = startComparison(pairing, compiles);
  compareApis(comparison, old, current);
  // What the compiler has no time for is unknown.
  answers.resolve(today.compile(questions).catch(() => []));
  return Promise.all(found);
}

/** A change of a member is reported once, with the feature that declares it if there is one. */
function withoutRepeats(differences: Difference[]): Difference[] {
  const keyOf = ({ site: { member, from, path, subject }, level, says }: Difference): string => {
    const inner = member?.subject ? subject.slice(0, -member.subject.length).replace(/ of $/, "") : subject;
    return [member?.declaration ?? `${from} ${path}`, inner, level, says].join("\n");
  };
  const isBorrowed = ({ site }: Difference): number => Number(!!site.member?.borrowed);
  const groups = Map.groupBy(differences, keyOf);
  return [...groups.values()].map((all) => all.toSorted((a, b) => isBorrowed(a) - isBorrowed(b))[0]!);
}

/** A break's first witness that compiles only against the base. It is `false` if there are some, and all compile against both. */
async function proofsOf(
  breaks: Difference[],
  before: Release,
  after: Release,
): Promise<Map<Difference, string | false>> {
  const audience = {
    exportOf: ({ exports }) => exports[0],
    counterpart: (parameter) => parameter,
  } satisfies Parameters<typeof lineOf>[1];
  const tried = breaks.flatMap((difference) =>
    [...difference.site.witnesses, ...(difference.witnesses ?? [])].flatMap((code) => {
      const line = lineOf(code, audience);
      return line ? [{ difference, line, text: lineText(line, (from) => from) }] : [];
    }),
  );
  const lines = tried.map(({ line }) => line);
  const [old = [], current = []] = await Promise.all([before.compile(lines), after.compile(lines)]).catch(() => []);
  const proofs = new Map<Difference, string | false>();
  for (const [at, { difference, text }] of tried.entries()) {
    if (old[at] === "compiles" && !proofs.get(difference)) proofs.set(difference, current[at] !== "compiles" && text);
  }
  return proofs;
}

function changeOf(
  { site, kind = "changed", level, says, needsProof }: Difference,
  proof: string | false | undefined,
): ReleaseChange {
  const isRefuted = needsProof && proof === false;
  const subject = site.subject ? site.subject[0]!.toUpperCase() + site.subject.slice(1) : `\`${site.path}\``;
  const [before, after] = site.signatures.map((print) => cut(print(), SIGNATURE_CHARACTERS) || undefined);
  return {
    from: site.from,
    path: site.path,
    kind: site.subject ? "changed" : kind,
    level: isRefuted ? "unknown" : level,
    message: `${subject} ${says}${isRefuted ? " Manager found no code that this breaks." : ""}`,
    location: site.location ?? null,
    ...(before !== after && { before, after }),
    proof: proof && proof.length <= LIMITS.proofCharacters ? proof : undefined,
  };
}
