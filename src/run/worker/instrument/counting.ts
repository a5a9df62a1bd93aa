import type MagicString from "magic-string";
import { armCounter } from "../../../model/counts.ts";
import type { Decision, Span } from "../../../syntax/branches.ts";
import type { Counted } from "../../../syntax/counted.ts";

/** Text to put around a span. Without `after`, it is a statement to put at its start. */
interface Wrapping extends Span {
  before: string;
  after?: string;
}

/** Puts a counter at each place and each arm, and returns how many there are. `counters` names their global. */
export function addCounters(
  { places, decisions }: { places: Counted[]; decisions: Decision[] },
  counters: string,
  edit: MagicString,
): number {
  const raise = (index: number | string): string => `typeof ${counters}=="object"&&${counters}[${index}]++`;
  const wrappings = places.map((place, index) => aroundPlace(place, raise(index)));
  let next = armCounter(places.length, 0);
  for (const decision of decisions) {
    wrappings.push(...aroundArms(decision, next, raise));
    next += decision.arms.length;
  }
  // Edits at one place nest in the order in which they are made.
  for (const { start, end, before, after } of wrappings.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (after === undefined) edit.appendLeft(start, before);
    else edit.appendRight(start, before).prependLeft(end, after);
  }
  return next;
}

function aroundPlace({ form, start, end }: Counted, count: string): Wrapping {
  if (form === "entry") return { start, end, before: `;${count};` };
  if (form === "statement") return { start, end, before: `;${count};`, after: "" };
  if (form === "body") return { start, end, before: `{${count};`, after: "}" };
  return { start, end, before: `(${count},`, after: ")" };
}

function aroundArms(
  { form, arms, names }: Decision,
  first: number,
  raise: (index: number | string) => string,
): Wrapping[] {
  const around = ({ start, end }: Span, before: string, after?: string): Wrapping => ({ start, end, before, after });
  if (form === "cases") return arms.map((arm, at) => around(arm, `;${raise(first + at)};`));
  if (form === "condition") return [around(arms[0]!, "(", `)?(${raise(first)},true):(${raise(first + 1)},false)`)];
  if (form === "optional")
    return [around(arms[0]!, `(($c_)=>(${raise(`$c_==null?${first + 1}:${first}`)},$c_))((`, "))")];
  // A function that is a property's value is named after the property.
  if (names) return [around(arms[0]!, `(${raise(first)},{["${names}"]:`, `}["${names}"])`)];
  return arms.map((arm, at) => around(arm, `(${raise(first + at)},`, ")"));
}
