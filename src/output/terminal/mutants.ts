import { isUndetected, scoreOf } from "../../model/mutation.ts";
import { placeText, type Report } from "../../model/report.ts";
import { mutantChange } from "../figures.ts";
import type { Relocate } from "./findings.ts";
import type { Paint } from "./style.ts";

/** By feature, a line for each mutant that no test has noticed. Those that no test reaches are only counted. */
export function mutantsText({ mutants = [] }: Report, paint: Paint, relocate: Relocate): string {
  let text = "";
  for (const [name, all] of Map.groupBy(mutants, ({ feature, location }) => feature ?? relocate(location).file)) {
    if (!all.some(isUndetected)) continue;
    const { covered, total } = scoreOf(all);
    text += `${paint(name, "bold")}  ${paint(`${covered} of ${total} killed`, "faint")}\n`;
    for (const mutant of all.filter(({ status }) => status === "survived")) {
      const [before, after] = mutantChange(mutant);
      const place = paint(placeText(relocate(mutant.location)), "faint");
      text += `  ${paint("Survived", "yellow")}  ${place}  ${paint(before, "red")} → ${paint(after, "green")}\n`;
    }
    const unreached = all.filter(({ status }) => status === "uncovered");
    if (unreached.length > 0) {
      const place = paint(placeText(relocate(unreached[0]!.location)), "faint");
      const more = unreached.length > 1 ? `${unreached.length} mutants, from here on` : "1 mutant";
      text += `  ${paint("Uncovered", "yellow")} ${place}  ${more}\n`;
    }
    text += "\n";
  }
  return text;
}
